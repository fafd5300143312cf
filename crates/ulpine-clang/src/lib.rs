//! From C files and their builds to the IR.
//!
//! Each step uses only those before it:
//!
//! 1. `listing` finds the files, and a `compilation` for each.
//! 2. `clang` gives a file's `tree`, and the `arithmetic` of its build.
//! 3. `symbols` says which file's definition each name means.
//! 4. `lower` turns the trees into one program, with the help of `types`.
//!
//! `configure` takes the files through the last three, with the user's assumptions and macros.

#![allow(missing_docs, reason = "the crate is not a released interface")]

mod arithmetic;
mod build;
pub mod clang;
pub mod compilation;
pub mod configure;
pub mod listing;
pub mod lower;
mod param;
mod symbols;
pub mod tree;
mod types;
mod words;

pub use build::Build;
pub use param::Param;
