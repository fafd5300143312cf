//! Every circuit against the evaluator.

mod bounds;
mod circuits;
mod clauses;
#[cfg(feature = "fpgen")]
mod fpgen;
mod lemmas;
mod limits;
mod samples;
mod simulate;
mod traces;
