//! Filtering by maximum ULP on multiplication: section 4.6 of the paper.
//!
//! Neither factor of a non-zero product is below `fmin`, the least subnormal. So the other is at
//! most the greatest float that `fmin` scales down to `z`.

use super::one_signed;
use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;
use crate::span::Span;
use crate::{Interval, Rounding};

/// The greatest magnitude of a factor whose product, rounded to nearest-even, is `z`.
///
/// `None` if `z / fmin` is beyond the greatest finite value.
#[inline]
pub fn mul_bound<A: Arithmetic>(a: A, z: &A::Ordinal) -> Option<A::Ordinal> {
    if !a.is_ordinary(z) {
        return None;
    }
    // Dividing by `fmin` only moves the exponent, and many processors are slow on subnormals.
    let (significand, last_place) = a.decompose(z);
    let quotient = a.compose(&significand, last_place - a.format().least_exponent());
    if quotient == a.infinity() {
        return None;
    } else if *z >= a.least_normal() {
        return Some(quotient);
    }
    // A subnormal product is rounded to a whole number of `fmin`, which allows half a unit more.
    // That is a tie, and only an even `z` wins it.
    let tie = a.compose(&significand.shifted_left(1).next_float(), -1);
    Some(if z.low_zeros() > 0 { tie } else { tie.previous_float() })
}

/// The interval that holds both `x` and `y` in `z = x * y`.
///
/// It does not apply when `rm` rounds `z` toward zero, which lets in larger factors.
#[inline]
pub fn mul_operands<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
) -> Option<Interval<A::Ordinal>> {
    let (magnitudes, _) = one_signed(a, z).filter(|&(_, negative)| !rm.truncates(negative))?;
    Some(Interval::new(Some(Span::within(mul_bound(a, &magnitudes.hi)?)), false))
}
