//! What follows from the layout of a format. On the hardware formats the landmarks are constants.

use super::Arithmetic;
use crate::Float;
use crate::ordinal::Ordinal;

pub(crate) trait Encoding: Arithmetic {
    /// The first ordinal whose exponent field is `field`.
    #[inline]
    fn binade(self, field: i64) -> Self::Ordinal {
        Self::Ordinal::from(field).shifted_left(self.format().fraction_bits())
    }

    #[inline]
    fn least_normal(self) -> Self::Ordinal {
        self.binade(1)
    }

    #[inline]
    fn greatest(self) -> Self::Ordinal {
        self.infinity().previous_float()
    }

    #[inline]
    fn infinity(self) -> Self::Ordinal {
        self.binade(2 * self.format().emax() + 1)
    }

    #[inline]
    fn is_nan(self, x: &Self::Ordinal) -> bool {
        *x > self.infinity() || *x < self.infinity().negated()
    }

    /// Whether `x` is positive, finite and not zero.
    #[inline]
    fn is_ordinary(self, x: &Self::Ordinal) -> bool {
        *x > 0.into() && *x < self.infinity()
    }

    /// `2^exponent`, or infinity if that is too large. It must not be too small.
    #[inline]
    fn power_of_two(self, exponent: i64) -> Self::Ordinal {
        self.compose(&1.into(), exponent)
    }

    /// The ordinal of `significand · 2^exponent`, which must be positive and need no rounding,
    /// or infinity if it is too large.
    #[inline]
    fn compose(self, significand: &Self::Ordinal, exponent: i64) -> Self::Ordinal {
        let format = self.format();
        let top = exponent + significand.differing_bits(&0.into()) as i64 - 1;
        if top > format.emax() {
            return self.infinity();
        }
        let field = (top - format.emin()).max(0);
        let shift = exponent - format.least_exponent() - field;
        self.binade(field).plus(&significand.shifted_left(shift as usize))
    }

    /// A positive finite float as `significand · 2^exponent`, the exponent being its last place.
    #[inline]
    fn decompose(self, x: &Self::Ordinal) -> (Self::Ordinal, i64) {
        let field = (x.shifted_right(self.format().fraction_bits()).to_small() - 1).max(0);
        (x.minus(&self.binade(field)), self.format().least_exponent() + field)
    }

    fn decode(self, x: &Self::Ordinal) -> Float {
        Float::from_ordinal(self.format(), &x.clone().into())
    }

    fn encode(self, x: &Float) -> Self::Ordinal {
        x.ordinal().map_or_else(|| self.infinity().next_float(), Ordinal::from_big)
    }
}

impl<A: Arithmetic> Encoding for A {}
