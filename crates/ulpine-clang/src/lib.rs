//! From C files and their builds to the IR.
//!
//! `compilation` lists the files and their flags, `clang` and `configure` give a syntax tree for
//! each, and `lower` turns those into one program, linked as `symbols` says.

#![allow(missing_docs, reason = "the crate is not a released interface")]

mod arithmetic;
mod build;
pub mod clang;
pub mod compilation;
pub mod configure;
pub mod lower;
mod param;
mod symbols;
mod types;

pub use build::Build;
pub use param::Param;
