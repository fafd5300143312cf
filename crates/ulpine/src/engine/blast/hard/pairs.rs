//! What two uses of one hard function say of each other.
//!
//! That equal operands give equal products, or a greater operand no lesser one, takes a SAT solver
//! exponential time to see in two multipliers. As a lemma it takes a few comparisons.

use std::iter::zip;
use std::mem::{Discriminant, discriminant};

use smallvec::{SmallVec, smallvec};

use super::Hard;
use crate::UBig;
use crate::engine::blast::circuit::{Bit, Circuit};
use crate::engine::blast::word::{self, Word};

/// Functions of one shape can be related.
type Shape = (Discriminant<Hard>, SmallVec<[usize; 3]>);

type Operands<'a> = SmallVec<[&'a Word; 3]>;

impl Hard {
    pub(crate) fn operands(&self) -> Operands<'_> {
        match self {
            Hard::Root(a) => smallvec![a],
            Hard::Product(a, b) | Hard::Quotient(a, b) => smallvec![a, b],
            Hard::WrappingProduct(a, b) | Hard::Division(a, b) => smallvec![a, b],
            Hard::Modulo { value, shift, modulus } => smallvec![value, shift, modulus],
        }
    }

    pub(crate) fn shape(&self) -> Shape {
        let mut widths: SmallVec<_> = self.operands().iter().map(|word| word.len()).collect();
        if let Hard::Product(..) = self {
            widths.sort_unstable();
        }
        (discriminant(self), widths)
    }

    /// The ways to line up the operands of two functions of one shape, so that the first result is
    /// at most the second if in each pair the first operand is at most the second.
    fn alignments<'a>(&'a self, other: &'a Hard) -> Vec<[Operands<'a>; 2]> {
        let (mine, theirs) = (self.operands(), other.operands());
        let mut all = match self {
            Hard::Quotient(..) => {
                vec![[smallvec![mine[0], theirs[1]], smallvec![theirs[0], mine[1]]]]
            }
            Hard::Product(a, b) | Hard::WrappingProduct(a, b) => {
                vec![[mine, theirs.clone()], [smallvec![b, a], theirs]]
            }
            _ => vec![[mine, theirs]],
        };
        all.retain(|[mine, theirs]| mine[0].len() == theirs[0].len());
        all
    }

    fn is_monotone(&self) -> bool {
        matches!(self, Hard::Product(..) | Hard::Quotient(..) | Hard::Root(_))
    }

    /// Requires that the results of two functions of one shape agree with their operands.
    pub(crate) fn relate(&self, g: &Circuit, other: &Hard, [result, other_result]: [&[Bit]; 2]) {
        for [mine, theirs] in self.alignments(other) {
            let carry_over = |holds: &dyn Fn(&[Bit], &[Bit]) -> Bit| {
                let of_operands = g.all(zip(&mine, &theirs).map(|(a, b)| holds(a, b)));
                g.require_if(of_operands, holds(result, other_result));
            };
            carry_over(&|a, b| g.equal(a, b));
            if self.is_monotone() {
                carry_over(&|a, b| !g.less(b, a));
                carry_over(&|a, b| !g.less(a, b));
            }
        }
    }

    /// Whether [`Self::relate`] would rule out these values.
    pub(crate) fn clashes(
        &self,
        other: &Hard,
        results: [&[Bit]; 2],
        value: impl Fn(Bit) -> bool,
    ) -> bool {
        let order =
            |a: &[Bit], b: &[Bit]| UBig::cmp(&word::read(a, &value), &word::read(b, &value));
        let found = order(results[0], results[1]);
        let cannot_explain =
            |given: std::cmp::Ordering| given.is_eq() || self.is_monotone() && given != found;
        found.is_ne()
            && self
                .alignments(other)
                .iter()
                .any(|[mine, theirs]| zip(mine, theirs).all(|(a, b)| cannot_explain(order(a, b))))
    }
}
