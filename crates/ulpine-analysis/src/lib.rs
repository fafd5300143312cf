//! Decides the goals of a program.
//!
//! `plan` splits them into tasks. For each, the `machine` runs the IR to give a `formula` for each
//! goal, and `decide` settles them.

#![allow(missing_docs, reason = "the crate is not a released interface")]

pub mod analysis;
mod budget;
pub mod check;
pub mod decide;
pub mod formula;
pub mod machine;
pub mod number;
pub mod plan;
pub mod progress;
mod settings;
pub mod state;
mod timings;

pub use budget::{Budget, Work};
pub use settings::Settings;
pub use timings::Timings;
