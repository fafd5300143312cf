//! What the terms of a script stand for, and their sorts.

use std::fmt;

use crate::{Sort, Term};

/// A real or an integer, by its place among those that the theory has built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NumberId(pub(super) u32);

/// What a term of the script stands for. The solver has no sorts for numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operand {
    Term(Term),
    Number(NumberId),
}

/// The sort of an [`Operand`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Type {
    Term(Sort),
    Int,
    Real,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Term(sort) => sort.fmt(f),
            Type::Int => f.write_str("Int"),
            Type::Real => f.write_str("Real"),
        }
    }
}
