//! Sorts, values and terms, with their evaluator and rewriter, for the solver and the analyser.
//!
//! The `ulpine` crate re-exports the types at this root. Their `#[doc(hidden)]` members are for
//! Ulpine's own crates.

#![allow(missing_docs, reason = "the crate is not a released interface")]

mod error;
pub mod eval;
pub mod expr;
pub mod expr_store;
pub mod model;
mod op;
pub mod print;
pub mod rewrite;
mod signature;
mod sort;
pub mod term;
pub mod testing;
mod value;

use ulpine_filter::{Class, Float, Format, IBig, Rounding, UBig};

pub use error::Error;
pub use model::Model;
pub use op::Op;
pub use sort::Sort;
pub use value::{Array, BitVec, Value};
