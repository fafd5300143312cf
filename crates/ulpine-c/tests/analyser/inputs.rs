//! Saying what the inputs are: ranges, the functions to start from, statics and a project's assert.

mod patterns;
mod ranges;
