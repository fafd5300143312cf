//! A program: its types, layouts, instructions, source places and float environment.

#![allow(missing_docs, reason = "the crate is not a released interface")]

mod choice;
mod code;
mod error;
pub mod gap;
mod harness;
mod id;
pub mod libm;
mod program;
pub mod range;
pub mod source;
mod target;
pub mod types;
mod undefined;

pub use choice::{Contract, Subnormals};
pub use code::*;
pub use error::Error;
pub use harness::Harness;
pub use id::*;
pub use program::*;
pub use target::Target;
pub use types::Shape;
pub use undefined::Undefined;
