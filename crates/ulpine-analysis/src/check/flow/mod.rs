//! What a function's code shows without being run, for the checks that are not about one event.

mod body;
mod counter;
mod function;
mod summary;
mod traits;

pub(super) use body::{Body, Test};
pub(super) use counter::{Comparison, Counter, Relation, Step};
pub(super) use function::{Flow, Point};
pub(super) use summary::Summaries;
pub(super) use traits::Traits;
