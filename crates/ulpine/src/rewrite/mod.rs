//! Builds core terms, simplified as they are made.
//!
//! Core terms are over Booleans, rounding modes, bit-vectors and floats, with the total
//! meaning of [`eval::apply`]. They never use the operations that [`sugar`] defines away, and
//! no operation in them has only constant arguments.

mod sugar;

use smallvec::SmallVec;

use crate::term::{TermId, Terms};
use crate::{Op, Sort, Value, eval};

#[derive(Default)]
pub(crate) struct Rewriter {
    terms: Terms,
}

impl std::ops::Deref for Rewriter {
    type Target = Terms;

    fn deref(&self) -> &Terms {
        &self.terms
    }
}

impl Rewriter {
    pub(crate) fn constant(&mut self, value: impl Into<Value>) -> TermId {
        self.terms.constant(value)
    }

    pub(crate) fn variable(&mut self, sort: Sort) -> TermId {
        self.terms.variable(sort)
    }

    /// A core term that means `op` on `args`, which must be of the sorts that it takes.
    pub(crate) fn make(&mut self, op: Op, args: &[TermId]) -> TermId {
        let values: Option<SmallVec<[&Value; 4]>> = args.iter().map(|&a| self.value(a)).collect();
        if let Some(value) = values.map(|values| eval::apply(op, &values)) {
            return self.constant(value);
        }
        sugar::expand(self, op, args)
            .unwrap_or_else(|| self.terms.apply(op, args).expect("rules keep sorts"))
    }

    pub(crate) fn not(&mut self, term: TermId) -> TermId {
        self.make(Op::Not, &[term])
    }
}
