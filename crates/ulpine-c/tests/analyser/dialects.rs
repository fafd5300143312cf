//! The build's compiler, target and flags.
