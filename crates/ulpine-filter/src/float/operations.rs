//! The IEEE operations: special cases here, finite ones on [`Dyadic`].

use super::Value::{self, Finite, Infinite, Nan};
use super::{Dyadic, Float};
use crate::{Class, Format, Rounding};

impl Float {
    /// `-self`.
    #[must_use]
    pub fn neg(&self) -> Self {
        Self { negative: self.is(Class::Positive), ..self.clone() }
    }

    /// `|self|`.
    #[must_use]
    pub fn abs(&self) -> Self {
        Self { negative: false, ..self.clone() }
    }

    /// `self + other`.
    #[must_use]
    pub fn add(&self, other: &Self, rm: Rounding) -> Self {
        self.value().rounded_sum(other.value(), self.format, rm)
    }

    /// `self - other`.
    #[must_use]
    pub fn sub(&self, other: &Self, rm: Rounding) -> Self {
        self.add(&other.neg(), rm)
    }

    /// `self * other`.
    #[must_use]
    pub fn mul(&self, other: &Self, rm: Rounding) -> Self {
        self.exact_product(other).round(self.format, rm)
    }

    /// `self / other`.
    #[must_use]
    pub fn div(&self, other: &Self, rm: Rounding) -> Self {
        let (format, negative) = (self.format, self.negative != other.negative);
        match (self.value(), other.value()) {
            (Nan, _) | (_, Nan) | (Infinite { .. }, Infinite { .. }) => Self::nan(format),
            (Infinite { .. }, _) => Self::infinity(format, negative),
            (_, Infinite { .. }) => Self::zero(format, negative),
            (Finite(x), Finite(y)) => match (x.is_zero(), y.is_zero()) {
                (true, true) => Self::nan(format),
                (false, true) => Self::infinity(format, negative),
                (_, false) => x.quotient(y, format.precision()).round(format, rm),
            },
        }
    }

    /// `self * y + z`, rounded once.
    #[must_use]
    pub fn fma(&self, y: &Self, z: &Self, rm: Rounding) -> Self {
        self.exact_product(y).rounded_sum(z.value(), self.format, rm)
    }

    /// The square root. That of `-0` is `-0`.
    #[must_use]
    pub fn sqrt(&self, rm: Rounding) -> Self {
        match self.value() {
            _ if self.negative && !self.is(Class::Zero) => Self::nan(self.format),
            Finite(x) => x.root(self.format.precision()).round(self.format, rm),
            Nan | Infinite { .. } => self.clone(),
        }
    }

    /// The IEEE remainder `self - n * other`, where `n` is the integer nearest to the quotient,
    /// and even on a tie. It is exact when both operands have the same format.
    #[must_use]
    pub fn rem(&self, other: &Self) -> Self {
        match (self.value(), other.value()) {
            (Finite(_), Infinite { .. }) => self.clone(),
            (Finite(x), Finite(y)) if !y.is_zero() => {
                x.remainder(y).round(self.format, Rounding::NearestEven)
            }
            _ => Self::nan(self.format),
        }
    }

    /// The integer that this mode picks, with the sign of `self`.
    ///
    /// In a format whose greatest value is not an integer, rounding up from it gives infinity.
    #[must_use]
    pub fn round_to_integral(&self, rm: Rounding) -> Self {
        match self.value() {
            Finite(x) if x.exponent < 0 => {
                Dyadic { negative: x.negative, significand: x.in_units(0, rm), exponent: 0 }
                    .round(self.format, rm)
            }
            _ => self.clone(),
        }
    }

    fn exact_product(&self, other: &Self) -> Value {
        match (self.value(), other.value()) {
            (Nan, _) | (_, Nan) => Nan,
            (Finite(x), Finite(y)) => Finite(x.product(y)),
            _ if self.is(Class::Zero) || other.is(Class::Zero) => Nan,
            _ => Infinite { negative: self.negative != other.negative },
        }
    }
}

impl Value {
    pub(super) fn round(self, format: Format, rm: Rounding) -> Float {
        match self {
            Nan => Float::nan(format),
            Infinite { negative } => Float::infinity(format, negative),
            Finite(x) => x.round(format, rm),
        }
    }

    fn rounded_sum(self, other: Self, format: Format, rm: Rounding) -> Float {
        let sum = match (self, other) {
            (Nan, _) | (_, Nan) => Nan,
            (Infinite { negative: x }, Infinite { negative: y }) if x != y => Nan,
            (Infinite { negative }, _) | (_, Infinite { negative }) => Infinite { negative },
            (Finite(x), Finite(y)) => Finite(x.sum(y, format.precision(), rm)),
        };
        sum.round(format, rm)
    }
}
