//! `z = x + y`.
//!
//! A sum never decreases as a term grows, signed zeros included, so only the infinities need cases
//! of their own. When both terms are wide these projections prune little, since nearly any `x` is
//! almost cancelled by some `y`: that is left to [`max_ulp`](crate::max_ulp).

use super::boundary::Boundary;
use super::search::{between_corners, preimage, unary_preimage};
use crate::Interval;
use crate::Rounding::{self, NearestEven};
use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;
use crate::span::Span;

/// The values of `x + y`.
#[inline]
pub fn add<A: Arithmetic>(
    a: A,
    rm: Rounding,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let (Some(xs), Some(ys)) = (x.span(), y.span()) else {
        return Interval::new(None, !x.is_empty() && !y.is_empty());
    };
    let opposed = |lo: &A::Ordinal, hi| lo.negated() == a.infinity() && a.infinity().eq(hi);
    let nan = x.nan || y.nan || opposed(&xs.lo, &ys.hi) || opposed(&ys.lo, &xs.hi);
    Interval::new(between_corners(a, a.sum(rm, &xs.lo, &ys.lo), a.sum(rm, &xs.hi, &ys.hi)), nan)
}

/// Narrows `x` in `z = x + y`. To narrow `y`, swap the two.
#[inline]
pub fn add_operand<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    if z.nan && y.nan {
        return x.clone();
    }
    let mut kept = Interval::new(None, x.nan && z.nan && !y.is_empty());
    let (Some(xs), Some(ys)) = (x.span(), y.span()) else { return kept };
    if let (Some(zs), Some(finite)) = (z.span(), ys.meet(&Span::within(a.greatest()))) {
        let guess = |z: &A::Ordinal, y: &A::Ordinal| {
            Boundary::below(a, rm, z).affine(a, |z| a.sum(NearestEven, z, &y.negated()))
        };
        kept.include(preimage(&zs, &xs, &finite, |x, y| a.sum(rm, x, y), guess));
    }
    // An infinite `y` absorbs every `x` but its opposite, with which it makes NaN.
    let mut add_infinity = |infinity: A::Ordinal, absorbed| {
        if z.contains(&infinity) {
            kept.include(absorbed);
        }
        if z.nan {
            kept.include(xs.meet(&Span::point(infinity.negated())));
        }
    };
    if ys.hi == a.infinity() {
        add_infinity(ys.hi, xs.at_least(a.greatest().negated()));
    }
    if ys.lo == a.infinity().negated() {
        add_infinity(ys.lo, xs.at_most(a.greatest()));
    }
    kept
}

/// Narrows `x` in `z = x + x`.
#[inline]
pub fn double_operand<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let guess = |z: &A::Ordinal| {
        a.product(NearestEven, Boundary::below(a, rm, z).nearby(), &a.power_of_two(-1))
    };
    let narrow = |(zs, xs)| unary_preimage(&zs, &xs, |x| a.sum(rm, x, x), guess);
    Interval::new(z.span().zip(x.span()).and_then(narrow), z.nan && x.nan)
}
