//! Filtering by maximum ULP on addition and subtraction: section 4.5 of the paper.
//!
//! Let the lowest set bit of a positive `z` weigh `w`. Every float above `alpha = (2^p - 1) w` is a
//! multiple of `2w`, and so is any rounded sum of two of them, which therefore is not `z`. So the
//! negative term is at least `-alpha`, and the positive one at most `beta = alpha + z`. Both bounds
//! are attained, since `beta - alpha = z` exactly.
//!
//! Over an interval, the widest bounds are those of `mu`, the member with the greatest `w`.
//! Nothing here depends on the direction of rounding.

use super::one_signed;
use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;
use crate::project::neg;
use crate::span::Span;
use crate::{Interval, Rounding};

/// The float from `lo` to `hi` whose lowest set bit weighs most.
///
/// ```
/// use ulpine_filter::{Binary32, max_ulp::mu};
///
/// let ordinal = |x: f32| i64::from(x.to_bits());
/// assert_eq!(mu(Binary32, &ordinal(9.0), &ordinal(15.0)), Some(ordinal(12.0)));
/// assert_eq!(mu(Binary32, &ordinal(8.0), &ordinal(15.0)), Some(ordinal(8.0)));
/// ```
#[inline]
pub fn mu<A: Arithmetic>(a: A, lo: &A::Ordinal, hi: &A::Ordinal) -> Option<A::Ordinal> {
    if !(a.is_ordinary(lo) && a.is_ordinary(hi) && lo <= hi) {
        return None;
    }
    let hi_without = |low_bits| hi.shifted_right(low_bits).shifted_left(low_bits);
    let (differing, fraction) = (lo.differing_bits(hi), a.format().fraction_bits());
    Some(if differing > fraction {
        // The exponents differ, so the power of two that opens the binade of `hi` is a member.
        hi_without(fraction)
    } else if hi_without(differing) == *lo {
        // The common prefix is itself a member. This is the paper's correction of Marre and
        // Michel, whose rule always sets the next bit, and so loses solutions here.
        lo.clone()
    } else {
        hi_without(differing - 1)
    })
}

/// `(alpha, beta)` such that `x + y = z` puts `x` and `y` in `[-alpha, beta]`, in every mode.
///
/// `None` if `beta` is beyond the greatest finite value.
#[inline]
pub fn add_bounds<A: Arithmetic>(a: A, z: &A::Ordinal) -> Option<(A::Ordinal, A::Ordinal)> {
    if !a.is_ordinary(z) {
        return None;
    }
    let (significand, last_place) = a.decompose(z);
    let log_w = last_place + significand.low_zeros() as i64;
    let all_ones = a.binade(2).previous_float();
    let alpha = a.compose(&all_ones, log_w);
    // Both terms are odd multiples of `w`, so the sum has a bit to spare and is exact.
    let beta = a.sum(Rounding::NearestEven, &alpha, z);
    (beta < a.infinity()).then_some((alpha, beta))
}

/// The interval that holds both `x` and `y` in `z = x + y`. It is the same in every mode.
#[inline]
pub fn add_operands<A: Arithmetic>(
    a: A,
    _rm: Rounding,
    z: &Interval<A::Ordinal>,
) -> Option<Interval<A::Ordinal>> {
    let (magnitudes, negative) = one_signed(a, z)?;
    let (alpha, beta) = add_bounds(a, &mu(a, &magnitudes.lo, &magnitudes.hi)?)?;
    Some(Interval::new(Some(Span { lo: alpha.negated(), hi: beta }.negated_if(negative)), false))
}

/// The intervals that hold `x` and `y` in `z = x - y`, which is `x + (-y)`.
#[inline]
#[expect(clippy::type_complexity, reason = "a pair of intervals reads better than an alias")]
pub fn sub_operands<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
) -> Option<(Interval<A::Ordinal>, Interval<A::Ordinal>)> {
    let terms = add_operands(a, rm, z)?;
    let subtrahend = neg(&terms);
    Some((terms, subtrahend))
}
