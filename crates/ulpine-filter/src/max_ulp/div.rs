//! Filtering by maximum ULP on division: section 4.7 of the paper.
//!
//! Neither operand of a finite, non-zero quotient is above `fmax`, the greatest finite value. So a
//! small quotient bounds the dividend, and a large one bounds the divisor.

use super::one_signed;
use crate::Interval;
use crate::Rounding::{self, NearestEven};
use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;
use crate::span::Span;

/// The greatest magnitude of a dividend whose quotient, rounded to nearest-even, is at most `z`
/// and not zero.
///
/// `None` if `z` is above 1.
#[inline]
pub fn dividend_bound<A: Arithmetic>(a: A, z: &A::Ordinal) -> Option<A::Ordinal> {
    if !a.is_ordinary(z) || *z > a.power_of_two(0) {
        return None;
    }
    let product = a.product(NearestEven, z, &a.greatest());
    if *z >= a.least_normal() {
        return Some(product);
    }
    // A subnormal quotient may have been rounded down by `fmin / 2`, which is `2^q` once scaled.
    let q = a.format().least_exponent() + a.format().emax();
    let bound = a.sum(NearestEven, &product, &a.power_of_two(q));
    // That sum is one float too high for a power of two below `fnorm / 2`. It is also too high
    // when the product is subnormal, which takes a precision above `emax + 1`.
    let is_power_of_two = z.low_zeros() + 1 == z.differing_bits(&0.into());
    let is_small_power = is_power_of_two && z.shifted_left(1) < a.least_normal();
    Some(if is_small_power || product < a.least_normal() { bound.previous_float() } else { bound })
}

/// A bound, in every mode, on the magnitude of a divisor whose quotient is finite and at least `z`.
///
/// It can be a few floats too wide: the exact one would need a wider format.
#[inline]
pub fn divisor_bound<A: Arithmetic>(a: A, z: &A::Ordinal) -> Option<A::Ordinal> {
    a.is_ordinary(z).then(|| {
        if *z > a.power_of_two(0).next_float() {
            a.quotient(NearestEven, &a.greatest(), &z.previous_float().previous_float())
        } else {
            a.greatest()
        }
    })
}

/// The intervals that hold `x` and `y` in `z = x / y`.
///
/// When `rm` rounds `z` toward zero, `x` is only known to be finite.
#[inline]
#[expect(clippy::type_complexity, reason = "a pair of intervals reads better than an alias")]
pub fn div_operands<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
) -> Option<(Interval<A::Ordinal>, Interval<A::Ordinal>)> {
    let (magnitudes, negative) = one_signed(a, z)?;
    let dividend = dividend_bound(a, &magnitudes.hi).filter(|_| !rm.truncates(negative));
    let divisor = divisor_bound(a, &magnitudes.lo)?;
    let within = |bound| Interval::new(Some(Span::within(bound)), false);
    Some((within(dividend.unwrap_or_else(|| a.greatest())), within(divisor)))
}
