//! Comparisons and classes.

use super::Unpacked;
use crate::Class;
use crate::engine::blast::circuit::{Bit, Circuit};

impl Unpacked {
    pub(crate) fn is(&self, g: &Circuit, class: Class) -> Bit {
        let tiny = || self.exponent.below(g, self.format.emin());
        match class {
            Class::Normal => g.all([!self.nan, !self.infinite, !tiny()]),
            Class::Subnormal => g.and(!self.zero, tiny()),
            Class::Zero => self.zero,
            Class::Infinite => self.infinite,
            Class::Nan => self.nan,
            Class::Negative => self.negative,
            Class::Positive => g.and(!self.negative, !self.nan),
        }
    }

    /// SMT-LIB's `=`.
    pub(crate) fn identical(&self, g: &Circuit, y: &Unpacked) -> Bit {
        let flags = |x: &Unpacked| [x.nan, x.negative];
        g.and(self.same_magnitude(g, y), g.equal(&flags(self), &flags(y)))
    }

    pub(crate) fn eq(&self, g: &Circuit, y: &Unpacked) -> Bit {
        let signs_agree = g.or(g.same(self.negative, y.negative), g.and(self.zero, y.zero));
        g.all([self.same_magnitude(g, y), signs_agree, !self.nan, !y.nan])
    }

    pub(crate) fn lt(&self, g: &Circuit, y: &Unpacked) -> Bit {
        g.all([self.precedes(g, y), !self.nan, !y.nan])
    }

    pub(crate) fn leq(&self, g: &Circuit, y: &Unpacked) -> Bit {
        g.all([!y.precedes(g, self), !self.nan, !y.nan])
    }

    /// `self < y`, if neither is NaN.
    fn precedes(&self, g: &Circuit, y: &Unpacked) -> Bit {
        let x = self;
        let if_negative = g.ite(y.negative, y.smaller(g, x), !g.and(x.zero, y.zero));
        g.ite(x.negative, if_negative, g.and(!y.negative, x.smaller(g, y)))
    }

    /// `|self| < |y|`, if neither is NaN.
    pub(crate) fn smaller(&self, g: &Circuit, y: &Unpacked) -> Bit {
        self.exponent.less_or(g, &y.exponent, g.less(&self.fraction, &y.fraction))
    }

    /// NaN counts as infinite here.
    fn same_magnitude(&self, g: &Circuit, y: &Unpacked) -> Bit {
        // The exponents imply that the zero flags agree, but only after a search.
        g.all([
            g.equal(&self.fraction, &y.fraction),
            self.exponent.equals(g, &y.exponent),
            g.same(self.zero, y.zero),
        ])
    }
}
