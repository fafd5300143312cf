//! `z = x`, rounded to another format.

use super::boundary::Boundary;
use super::search::unary_preimage;
use crate::Interval;
use crate::Rounding::{self, NearestEven};
use crate::arithmetic::{Arithmetic, Encoding};
use crate::span::Span;

/// The values of `x` in the format of `to`.
#[inline]
pub fn convert<A: Arithmetic, B: Arithmetic>(
    from: A,
    to: B,
    rm: Rounding,
    x: &Interval<A::Ordinal>,
) -> Interval<B::Ordinal> {
    let round = |x| converted(from, to, rm, &x);
    Interval::new(x.span().map(|xs| Span { lo: round(xs.lo), hi: round(xs.hi) }), x.nan)
}

/// Narrows `x` where `z` is `x` in the format of `to`.
#[inline]
pub fn convert_operand<A: Arithmetic, B: Arithmetic>(
    from: A,
    to: B,
    rm: Rounding,
    z: &Interval<B::Ordinal>,
    x: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let guess = |z: &B::Ordinal| {
        Boundary::below(to, rm, z).affine(from, |z| converted(to, from, NearestEven, z))
    };
    let narrow = |(zs, xs)| unary_preimage(&zs, &xs, |x| converted(from, to, rm, x), guess);
    Interval::new(z.span().zip(x.span()).and_then(narrow), z.nan && x.nan)
}

#[inline]
fn converted<A: Arithmetic, B: Arithmetic>(
    from: A,
    to: B,
    rm: Rounding,
    x: &A::Ordinal,
) -> B::Ordinal {
    match from.widened(x) {
        Some(x) => to.narrowed(rm, x),
        None => to.encode(&from.decode(x).convert(to.format(), rm)),
    }
}
