//! `z = x * x`, which unlike a product of two variables is never negative.

use super::abs_operand;
use super::boundary::Boundary;
use super::search::unary_preimage;
use crate::Interval;
use crate::Rounding::{self, NearestEven};
use crate::arithmetic::{Arithmetic, Encoding};
use crate::span::Span;

/// The values of `x * x`.
#[inline]
pub fn square<A: Arithmetic>(a: A, rm: Rounding, x: &Interval<A::Ordinal>) -> Interval<A::Ordinal> {
    let squares = x.span().map(|xs| {
        let Span { lo, hi } = xs.magnitudes();
        Span { lo: a.product(rm, &lo, &lo), hi: a.product(rm, &hi, &hi) }
    });
    Interval::new(squares, x.nan)
}

/// Narrows `x` in `z = x * x`.
#[inline]
pub fn square_operand<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let root = |z: &A::Ordinal| a.root(NearestEven, z);
    let guess = |z: &A::Ordinal| {
        let z = Boundary::below(a, rm, z);
        match z.doubled_if_tiny(a) {
            Some(doubled) => a.quotient(NearestEven, &root(&doubled), &root(&a.power_of_two(1))),
            None => root(z.nearby()),
        }
    };
    let magnitudes = z.span().zip(x.span()).and_then(|(zs, xs)| {
        unary_preimage(&zs.half(false)?, &xs.magnitudes(), |x| a.product(rm, x, x), guess)
    });
    abs_operand(&Interval::new(magnitudes, z.nan), x)
}
