//! The math functions of each C library.
