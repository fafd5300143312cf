//! Linear algebra for the numeric engines: affine forms, and a small LP solver.

mod form;
mod simplex;

pub(crate) use form::{Form, ball, inflate, two_product, two_sum};
pub(crate) use simplex::{Solution, deepest_point};
