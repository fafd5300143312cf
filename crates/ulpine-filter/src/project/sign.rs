//! `z = -x` and `z = |x|`, which are exact and the same in every format.

use crate::Interval;
use crate::ordinal::Ordinal;

/// The values of `-x`. Negation is its own inverse, so this serves in both directions.
#[inline]
pub fn neg<O: Ordinal>(x: &Interval<O>) -> Interval<O> {
    Interval::new(x.span().map(|xs| xs.negated()), x.nan)
}

/// The values of `|x|`.
#[inline]
pub fn abs<O: Ordinal>(x: &Interval<O>) -> Interval<O> {
    Interval::new(x.span().map(|xs| xs.magnitudes()), x.nan)
}

/// Narrows `x` in `z = |x|`.
#[inline]
pub fn abs_operand<O: Ordinal>(z: &Interval<O>, x: &Interval<O>) -> Interval<O> {
    let mut kept = Interval::new(None, z.nan && x.nan);
    if let (Some(zs), Some(xs)) = (z.span().and_then(|zs| zs.half(false)), x.span()) {
        kept.include(xs.meet(&zs));
        kept.include(xs.meet(&zs.negated()));
    }
    kept
}
