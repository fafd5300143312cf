//! `z = x * y + w`, rounded once.
//!
//! The factors are cut at their signs, zeros and infinities, and the addend at its infinities. On
//! each of the resulting cells the operation is either NaN throughout or monotone throughout.

use super::boundary::Boundary;
use super::search::preimage;
use crate::Interval;
use crate::Rounding::{self, NearestEven};
use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;
use crate::span::Span;

/// The values of `x * y + w`.
pub fn fma<A: Arithmetic>(
    a: A,
    rm: Rounding,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
    w: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    if x.is_empty() || y.is_empty() || w.is_empty() {
        return Interval::EMPTY;
    }
    let mut z = Interval::new(None, x.nan || y.nan || w.nan);
    for_each_cell(a, x, y, w, |cell| {
        if cell.is_nan {
            z.nan = true;
        } else {
            let lo = a.fused(rm, &cell.x.lo, &cell.y.lo, &cell.w.lo);
            z.include(Some(Span { lo, hi: a.fused(rm, &cell.x.hi, &cell.y.hi, &cell.w.hi) }));
        }
    });
    z
}

/// Narrows `x` in `z = x * y + w`. To narrow `y`, swap the two.
pub fn fma_factor<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
    w: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    if y.is_empty() || w.is_empty() {
        return Interval::EMPTY;
    } else if z.nan && (y.nan || w.nan) {
        return x.clone();
    }
    let mut kept = Interval::new(None, z.nan && x.nan);
    for_each_cell(a, x, y, w, |Cell { x, y, w, negated, is_nan }| {
        let others = Span { lo: (y.lo, w.lo), hi: (y.hi, w.hi) };
        let guess = |z: &A::Ordinal, (y, w): &(A::Ordinal, A::Ordinal)| {
            let factor = |z: &_| a.quotient(NearestEven, &a.sum(NearestEven, z, &w.negated()), y);
            Boundary::below(a, rm, z).affine(a, factor)
        };
        let narrow = |zs| preimage(&zs, &x, &others, |x, (y, w)| a.fused(rm, x, y, w), guess);
        let xs = if is_nan { z.nan.then_some(x) } else { z.span().and_then(narrow) };
        kept.include(xs.map(|xs| xs.negated_if(negated)));
    });
    kept
}

/// Narrows `w` in `z = x * y + w`.
pub fn fma_addend<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
    w: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    if x.is_empty() || y.is_empty() {
        return Interval::EMPTY;
    } else if z.nan && (x.nan || y.nan) {
        return w.clone();
    }
    let mut kept = Interval::new(None, z.nan && w.nan);
    for_each_cell(a, x, y, w, |Cell { x, y, w, is_nan, .. }| {
        let factors = Span { lo: (x.lo, y.lo), hi: (x.hi, y.hi) };
        let guess = |z: &A::Ordinal, (x, y): &(A::Ordinal, A::Ordinal)| {
            Boundary::below(a, rm, z).affine(a, |z| a.fused(NearestEven, &x.negated(), y, z))
        };
        let narrow = |zs| preimage(&zs, &w, &factors, |w, (x, y)| a.fused(rm, x, y, w), guess);
        kept.include(if is_nan { z.nan.then_some(w) } else { z.span().and_then(narrow) });
    });
    kept
}

/// A box of operands whose least result comes from the three `lo` and greatest from the three `hi`.
struct Cell<O> {
    x: Span<O>,
    /// Positive, and backwards when `x` is negative.
    y: Span<O>,
    w: Span<O>,
    /// Whether both factors were negated to make `y` positive.
    negated: bool,
    is_nan: bool,
}

fn for_each_cell<A: Arithmetic>(
    a: A,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
    w: &Interval<A::Ordinal>,
    mut visit: impl FnMut(Cell<A::Ordinal>),
) {
    let (Some(x), Some(y), Some(w)) = (x.span(), y.span(), w.span()) else { return };
    let (infinity, greatest) = (a.infinity(), a.greatest());
    let addend_cuts = [greatest.negated(), infinity.clone()];
    let factor_cuts = [greatest.negated(), (-1).into(), 0.into(), 1.into(), infinity];
    for y in pieces(&y, &factor_cuts) {
        let negated = y.lo.has_sign_bit();
        let y = y.negated_if(negated);
        for x in pieces(&x.negated_if(negated), &factor_cuts) {
            let (lo, hi) = (y.lo.clone(), y.hi.clone());
            let y = if x.lo.has_sign_bit() { Span { lo: hi, hi: lo } } else { Span { lo, hi } };
            for w in pieces(&w, &addend_cuts) {
                let is_nan = a.is_nan(&a.fused(NearestEven, &x.lo, &y.lo, &w.lo));
                visit(Cell { x: x.clone(), y: y.clone(), w, negated, is_nan });
            }
        }
    }
}

/// Cuts a span just before each of these ascending ordinals.
fn pieces<O: Ordinal>(span: &Span<O>, cuts: &[O]) -> impl Iterator<Item = Span<O>> {
    let mut rest = Some(span.clone());
    std::iter::from_fn(move || {
        let span = rest.take()?;
        let Some(cut) = cuts.iter().find(|&cut| *cut > span.lo) else { return Some(span) };
        rest = span.at_least(cut.clone());
        span.at_most(cut.previous_float())
    })
}
