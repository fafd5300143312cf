//! `z = x / y`.
//!
//! As in multiplication, the other operand is split at its zeros and infinities, and gaps are left.

use super::boundary::Boundary;
use super::scaling::Role::{Divisor, Factor};
use super::scaling::{image, operand};
use crate::Rounding::{self, NearestEven};
use crate::{Arithmetic, Interval};

/// The values of `x / y`.
#[inline]
pub fn div<A: Arithmetic>(
    a: A,
    rm: Rounding,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    image(a, rm, x, (y, Divisor), |rm, x, y| a.quotient(rm, x, y))
}

/// Narrows `x` in `z = x / y`.
#[inline]
pub fn div_dividend<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let guess = |rm, z: &A::Ordinal, y: &A::Ordinal| {
        Boundary::below(a, rm, z).linear(a, |z| a.product(NearestEven, z, y))
    };
    operand(a, rm, z, (x, Factor), (y, Divisor), |rm, x, y| a.quotient(rm, x, y), guess)
}

/// Narrows `y` in `z = x / y`.
#[inline]
pub fn div_divisor<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let guess = |rm, z: &A::Ordinal, x: &A::Ordinal| {
        let z = Boundary::below(a, rm, z);
        match z.doubled_if_tiny(a) {
            Some(doubled) => a.quotient(NearestEven, &a.sum(NearestEven, x, x), &doubled),
            None => a.quotient(NearestEven, x, z.nearby()),
        }
    };
    operand(a, rm, z, (y, Divisor), (x, Factor), |rm, y, x| a.quotient(rm, x, y), guess)
}
