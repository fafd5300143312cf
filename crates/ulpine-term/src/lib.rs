//! Sorts, values and terms, for the solver and the analyser.

pub mod expr;
