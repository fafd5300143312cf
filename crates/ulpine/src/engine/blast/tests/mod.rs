//! Every circuit against the evaluator.

mod circuits;
mod clauses;
mod samples;
mod simulate;
