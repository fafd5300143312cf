//! Handlers, volatile objects, library calls and other ordinary firmware.
