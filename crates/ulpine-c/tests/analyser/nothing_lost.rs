//! Files that must not be replaced, and warnings that must not be missed.
