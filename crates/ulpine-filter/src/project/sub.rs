//! `z = x - y`, which IEEE 754 defines as `x + (-y)`, down to the sign of a zero.

use super::{add, add_operand, neg};
use crate::{Arithmetic, Interval, Rounding};

/// The values of `x - y`.
#[inline]
pub fn sub<A: Arithmetic>(
    a: A,
    rm: Rounding,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    add(a, rm, x, &neg(y))
}

/// Narrows `x` in `z = x - y`.
#[inline]
pub fn sub_left<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    add_operand(a, rm, z, x, &neg(y))
}

/// Narrows `y` in `z = x - y`.
#[inline]
pub fn sub_right<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    neg(&add_operand(a, rm, z, &neg(y), x))
}
