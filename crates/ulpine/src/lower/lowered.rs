//! The handles of lowered terms.

use crate::term::TermId;

/// An array's place in the abstraction, which is after those that it is made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ArrayId(pub(super) u32);

/// What a term of the user's has become.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Lowered {
    Scalar(TermId),
    Array(ArrayId),
}

impl Lowered {
    pub(super) fn is_scalar(self) -> bool {
        matches!(self, Lowered::Scalar(_))
    }

    pub(super) fn scalar(self) -> TermId {
        match self {
            Lowered::Scalar(term) => term,
            Lowered::Array(_) => unreachable!("a well-sorted term has no array here"),
        }
    }

    pub(super) fn array(self) -> ArrayId {
        match self {
            Lowered::Array(array) => array,
            Lowered::Scalar(_) => unreachable!("a well-sorted term has an array here"),
        }
    }
}
