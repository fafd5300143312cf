//! binary64 on the hardware.
//!
//! Outside nearest-even, the result is corrected by its residual. Near underflow the residual
//! itself can be lost, so [`Float`] takes over, on integers short enough to need no allocation.

use super::residual::{correct, integral, two_sum};
use super::{Arithmetic, Encoding, Operations};
use crate::Rounding::{self, NearestAway, NearestEven};
use crate::float::Dyadic;
use crate::{Float, Format};

/// `2^-916`. A residual's lowest bit is at most 106 places below the product that it belongs to,
/// so from here up it is a normal number or zero.
const RESIDUAL_IS_EXACT: f64 = f64::MIN_POSITIVE * (1u128 << 106) as f64;

/// The [`Arithmetic`] of `f64`. It runs on the hardware and never allocates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binary64;

impl Arithmetic for Binary64 {
    type Ordinal = i64;

    #[inline]
    fn format(self) -> Format {
        Format::BINARY64
    }
}

impl Operations<i64> for Binary64 {
    #[inline]
    fn sum(self, rm: Rounding, &x: &i64, &y: &i64) -> i64 {
        let (x, y) = (value(x), value(y));
        if rm == NearestEven { ordinal(x + y) } else { add(rm, x, y) }
    }

    #[inline]
    fn product(self, rm: Rounding, &x: &i64, &y: &i64) -> i64 {
        let (x, y) = (value(x), value(y));
        if rm == NearestEven { ordinal(x * y) } else { multiply(rm, x, y) }
    }

    #[inline]
    fn quotient(self, rm: Rounding, &x: &i64, &y: &i64) -> i64 {
        let (x, y) = (value(x), value(y));
        if rm == NearestEven { ordinal(x / y) } else { divide(rm, x, y) }
    }

    #[inline]
    fn fused(self, rm: Rounding, &x: &i64, &y: &i64, &w: &i64) -> i64 {
        let (x, y, w) = (value(x), value(y), value(w));
        if rm == NearestEven { ordinal(x.mul_add(y, w)) } else { multiply_add(rm, x, y, w) }
    }

    #[inline]
    fn root(self, rm: Rounding, &x: &i64) -> i64 {
        // No square root lies midway between two floats.
        let x = value(x);
        if matches!(rm, NearestEven | NearestAway) { ordinal(x.sqrt()) } else { sqrt(rm, x) }
    }

    #[inline]
    fn integral(self, rm: Rounding, &x: &i64) -> i64 {
        ordinal(integral(rm, value(x)))
    }

    #[inline]
    fn widened(self, &x: &i64) -> Option<f64> {
        Some(value(x))
    }

    #[inline]
    fn narrowed(self, _: Rounding, x: f64) -> i64 {
        ordinal(x)
    }
}

fn add(rm: Rounding, x: f64, y: f64) -> i64 {
    let (sum, error) = two_sum(rm, x, y);
    correct(rm, ordinal(sum), error, value)
}

fn multiply(rm: Rounding, x: f64, y: f64) -> i64 {
    let product = x * y;
    if product.abs() < RESIDUAL_IS_EXACT && x != 0.0 && y != 0.0 {
        return Binary64.encode(&Float::from(x).mul(&y.into(), rm));
    }
    correct(rm, ordinal(product), x.mul_add(y, -product), value)
}

fn divide(rm: Rounding, x: f64, y: f64) -> i64 {
    let quotient = x / y;
    if x.abs().min(quotient.abs()) < RESIDUAL_IS_EXACT && x != 0.0 {
        return Binary64.encode(&Float::from(x).div(&y.into(), rm));
    }
    // Only a subnormal quotient can lie midway between two floats.
    let rm = if rm == NearestAway { NearestEven } else { rm };
    correct(rm, ordinal(quotient), quotient.mul_add(-y, x) * y.signum(), value)
}

fn sqrt(rm: Rounding, x: f64) -> i64 {
    if 0.0 < x && x < RESIDUAL_IS_EXACT {
        return Binary64.encode(&Float::from(x).sqrt(rm));
    }
    let root = x.sqrt();
    correct(rm, ordinal(root), root.mul_add(-root, x), value)
}

/// The residual of a fused operation is not one float, so this one adds in 128 bits.
fn multiply_add(rm: Rounding, x: f64, y: f64, w: f64) -> i64 {
    if !(x.is_finite() && y.is_finite() && w.is_finite()) {
        return ordinal(x.mul_add(y, w));
    } else if x == 0.0 || y == 0.0 {
        return add(rm, x * y, w);
    } else if w == 0.0 {
        return multiply(rm, x, y);
    }
    let term = |x: f64, y: f64| {
        let [(mx, ex), (my, ey)] = [x, y].map(|factor| Binary64.decompose(&ordinal(factor.abs())));
        let product = i128::from(mx) * i128::from(my);
        let shift = product.leading_zeros() - 2;
        let sign = if (x < 0.0) == (y < 0.0) { 1 } else { -1 };
        (ex + ey - i64::from(shift), sign * (product << shift))
    };
    let (product, addend) = (term(x, y), term(w, 1.0));
    let ((exponent, large), (small_exponent, small)) = (product.max(addend), product.min(addend));
    // Bits fall off only when the terms are too far apart to cancel, and then a sticky bit will do.
    let gap = (exponent - small_exponent).min(127) as u32;
    let sum = large + ((small >> gap) | i128::from(small.trailing_zeros() < gap));
    let negative = sum < 0 || (sum == 0 && rm == Rounding::Down);
    let sum = Dyadic { negative, significand: sum.unsigned_abs().into(), exponent };
    Binary64.encode(&sum.round(Format::BINARY64, rm))
}

/// Turns an encoding into an ordinal and back: a negative one has its other bits inverted.
#[inline]
fn reflect(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

#[inline]
fn ordinal(x: f64) -> i64 {
    reflect(x.to_bits() as i64)
}

#[inline]
fn value(ordinal: i64) -> f64 {
    f64::from_bits(reflect(ordinal) as u64)
}
