//! `z = sqrt(x)`: increasing from `-0`, whose root is `-0`, and NaN below that.

use super::search::unary_preimage;
use crate::Rounding::{self, NearestEven};
use crate::span::Span;
use crate::{Arithmetic, Interval};

const MINUS_ZERO: i64 = -1;

/// The values of `sqrt(x)`.
#[inline]
pub fn sqrt<A: Arithmetic>(a: A, rm: Rounding, x: &Interval<A::Ordinal>) -> Interval<A::Ordinal> {
    let Some(xs) = x.span() else { return x.clone() };
    let roots = xs
        .at_least(MINUS_ZERO.into())
        .map(|xs| Span { lo: a.root(rm, &xs.lo), hi: a.root(rm, &xs.hi) });
    Interval::new(roots, x.nan || xs.lo < MINUS_ZERO.into())
}

/// Narrows `x` in `z = sqrt(x)`.
#[inline]
pub fn sqrt_operand<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let from_zero = |x: &Interval<A::Ordinal>| x.span()?.at_least(MINUS_ZERO.into());
    let squares = from_zero(z).zip(from_zero(x)).and_then(|(zs, xs)| {
        unary_preimage(&zs, &xs, |x| a.root(rm, x), |z| a.product(NearestEven, z, z))
    });
    let mut kept = Interval::new(squares, z.nan && x.nan);
    if z.nan {
        kept.include(x.span().and_then(|xs| xs.at_most((MINUS_ZERO - 1).into())));
    }
    kept
}
