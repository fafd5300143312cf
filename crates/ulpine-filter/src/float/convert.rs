//! Conversions between formats, and to and from integers, ratios and hardware floats.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, Sign, UBig};

use super::{Dyadic, Float, Value};
use crate::{Format, Rounding};

impl Float {
    /// This value rounded to another format.
    #[must_use]
    pub fn convert(&self, format: Format, rm: Rounding) -> Self {
        self.value().round(format, rm)
    }

    /// An integer, rounded. Zero gives `+0`.
    pub fn from_integer(format: Format, integer: &IBig, rm: Rounding) -> Self {
        Dyadic::from(integer).round(format, rm)
    }

    /// `numerator / denominator`, rounded once. A zero numerator gives `+0`, and a zero
    /// denominator gives what a division by `+0` does.
    ///
    /// ```
    /// use ulpine_filter::{Float, Format, Rounding};
    ///
    /// let tenth = Float::from_ratio(Format::BINARY64, &1.into(), &10u8.into(), Rounding::NearestEven);
    /// assert_eq!(tenth, Float::from(0.1));
    /// ```
    pub fn from_ratio(format: Format, numerator: &IBig, denominator: &UBig, rm: Rounding) -> Self {
        let x = Dyadic::from(numerator);
        let y = Dyadic { negative: false, significand: denominator.clone(), exponent: 0 };
        match (x.is_zero(), y.is_zero()) {
            (true, true) => Self::nan(format),
            (false, true) => Self::infinity(format, x.negative),
            (_, false) => x.quotient(y, format.precision()).round(format, rm),
        }
    }

    /// The integer that this mode picks, or `None` for NaN and the infinities.
    ///
    /// The result has as many bits as the [`exponent`](Self::exponent) says, so look at that first
    /// when only small integers are of use.
    pub fn to_integer(&self, rm: Rounding) -> Option<IBig> {
        let Value::Finite(x) = self.value() else { return None };
        Some(IBig::from_parts(Sign::from(x.negative), x.in_units(0, rm)))
    }

    /// The nearest `f32`.
    pub fn to_f32(&self) -> f32 {
        let bits = self.convert(Format::BINARY32, Rounding::NearestEven).to_bits();
        f32::from_bits(bits.try_into().expect("binary32 has 32 bits"))
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        let bits = self.convert(Format::BINARY64, Rounding::NearestEven).to_bits();
        f64::from_bits(bits.try_into().expect("binary64 has 64 bits"))
    }
}

impl From<f32> for Float {
    fn from(x: f32) -> Self {
        Self::from_bits(Format::BINARY32, &x.to_bits().into())
    }
}

impl From<f64> for Float {
    fn from(x: f64) -> Self {
        Self::from_bits(Format::BINARY64, &x.to_bits().into())
    }
}

impl From<&IBig> for Dyadic {
    fn from(integer: &IBig) -> Self {
        Self { negative: *integer < IBig::ZERO, significand: integer.unsigned_abs(), exponent: 0 }
    }
}
