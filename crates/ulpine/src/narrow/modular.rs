//! Intervals of integers that stand for words, modulo a power of two.

use super::{EMPTY, range};
use crate::graph::{Domain, Key, Space};

pub(super) type Span = (Key, Key);

/// Moves each end of `target` inward to the first key that is congruent to one in `source`.
pub(super) fn meet(target: &Domain, (first, last): Span, width: u32) -> Domain {
    let Some((lo, hi)) = target.range.filter(|_| first <= last) else { return EMPTY };
    let mask = (1 << width) - 1;
    let length = last.saturating_sub(first);
    let offset = |key: Key| key.wrapping_sub(first) & mask;
    let lo = if offset(lo) > length { lo + (mask + 1 - offset(lo)) } else { lo };
    let hi = if offset(hi) > length { hi - (offset(hi) - length) } else { hi };
    range(lo, hi)
}

/// The ends of a span of words when they are read as signed or as unsigned.
pub(super) fn read(span: Span, width: u32, signed: bool) -> Span {
    let all = Space::Word { width, signed }.all();
    meet(&all, span, width).range.expect("every word has a reading")
}

/// The least and greatest of `op` at the corners, if none overflows.
pub(super) fn corners(x: Span, y: Span, op: impl Fn(Key, Key) -> Option<Key>) -> Option<Span> {
    let [a, b, c, d] = [op(x.0, y.0)?, op(x.0, y.1)?, op(x.1, y.0)?, op(x.1, y.1)?];
    Some((a.min(b).min(c).min(d), a.max(b).max(c).max(d)))
}

/// The integers whose product with one in `factor` can lie in `product`, unless `factor` holds
/// zero. Its ends may cross.
pub(super) fn quotients(product: Span, factor: Span) -> Option<Span> {
    let (product, factor) = match factor {
        (1.., _) => (product, factor),
        (_, ..0) => ((product.1.checked_neg()?, product.0.checked_neg()?), (-factor.1, -factor.0)),
        _ => return None,
    };
    let ceiling = |a: Key, b: Key| a.div_euclid(b) + Key::from(a.rem_euclid(b) != 0);
    let least = ceiling(product.0, factor.0).min(ceiling(product.0, factor.1));
    Some((least, product.1.div_euclid(factor.0).max(product.1.div_euclid(factor.1))))
}
