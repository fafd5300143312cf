//! `z = x * y`.
//!
//! The other factor is split at its zeros and infinities, so `x` is bounded even when `y` is not.
//! Gaps are left: a kept `x` may step over a narrow `z` as `y` moves from one float to the next.

use super::boundary::Boundary;
use super::scaling::{self, Role::Factor};
use crate::Rounding::{self, NearestEven};
use crate::{Arithmetic, Interval};

/// The values of `x * y`.
#[inline]
pub fn mul<A: Arithmetic>(
    a: A,
    rm: Rounding,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    scaling::image(a, rm, x, (y, Factor), |rm, x, y| a.product(rm, x, y))
}

/// Narrows `x` in `z = x * y`. To narrow `y`, swap the two.
#[inline]
pub fn mul_operand<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let guess = |rm, z: &A::Ordinal, y: &A::Ordinal| {
        Boundary::below(a, rm, z).linear(a, |z| a.quotient(NearestEven, z, y))
    };
    scaling::operand(a, rm, z, (x, Factor), (y, Factor), |rm, x, y| a.product(rm, x, y), guess)
}
