//! A program: its types, layouts, instructions, source places and float environment.

#![allow(missing_docs, reason = "the crate is not a released interface")]

mod choice;
mod error;
pub mod gap;
mod kind;
pub mod libm;
mod program;
pub mod source;
mod target;
pub mod types;

pub use choice::{Contract, Subnormals};
pub use error::Error;
pub use kind::Kind;
pub use program::*;
pub use target::Target;
pub use types::Shape;
