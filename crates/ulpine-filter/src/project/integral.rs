//! `z = roundToIntegral(x)`: a staircase over the whole order, since a zero keeps the sign of `x`.

use super::boundary::Boundary;
use super::search::unary_preimage;
use crate::ordinal::Ordinal;
use crate::span::Span;
use crate::{Arithmetic, Interval, Rounding};

/// The values of `x` rounded to an integer.
#[inline]
pub fn round_to_integral<A: Arithmetic>(
    a: A,
    rm: Rounding,
    x: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let zs = x.span().map(|xs| Span { lo: a.integral(rm, &xs.lo), hi: a.integral(rm, &xs.hi) });
    Interval::new(zs, x.nan)
}

/// Narrows `x` in `z = roundToIntegral(x)`.
#[inline]
pub fn round_to_integral_operand<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let guess = |z: &A::Ordinal| {
        let lower = a.integral(Rounding::Down, &z.previous_float());
        Boundary::between(rm, lower, a.integral(Rounding::Up, z)).affine(a, Clone::clone)
    };
    let narrow = |(zs, xs)| unary_preimage(&zs, &xs, |x| a.integral(rm, x), guess);
    Interval::new(z.span().zip(x.span()).and_then(narrow), z.nan && x.nan)
}
