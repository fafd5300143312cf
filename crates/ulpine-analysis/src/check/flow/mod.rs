//! What a function's code shows without being run, for the checks that are not about one event.

mod body;
mod comparison;
mod counter;
mod function;
mod summary;
mod traits;

pub(super) use body::{Body, Test};
pub(super) use comparison::{Comparison, Relation};
pub(super) use counter::{Counter, Step};
pub(super) use function::{Flow, Point};
pub(super) use summary::Summaries;
pub(super) use traits::Traits;
