//! Saying what the inputs are: ranges, the functions to start from, statics and a project's assert.

mod alignment;
mod failures;
mod patterns;
mod public;
mod ranges;
mod statics;
