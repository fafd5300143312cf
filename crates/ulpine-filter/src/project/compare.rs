//! Comparisons. Each operand is narrowed to exactly the hull of its solutions.

use super::neg;
use crate::Interval;
use crate::ordinal::Ordinal;
use crate::span::Span;

/// A relation between two floats of one format. For `>` and `>=`, swap the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Comparison {
    /// IEEE `<`: false if either is NaN, and between the zeros.
    Less,
    /// IEEE `<=`: false if either is NaN.
    LessOrEqual,
    /// IEEE `==`: false if either is NaN, and true between the zeros.
    Equal,
    /// SMT-LIB's `=`: NaN is itself, and the zeros differ.
    Identical,
}

/// The truth of the comparison, if every pair of members agrees on it.
///
/// With an empty operand nothing makes it true, so that gives `Some(false)`.
#[inline]
pub fn compare<O: Ordinal>(
    comparison: Comparison,
    x: &Interval<O>,
    y: &Interval<O>,
) -> Option<bool> {
    if satisfying(comparison, x, y).is_empty() {
        Some(false)
    } else {
        violating(comparison, x, y).is_empty().then_some(true)
    }
}

/// Narrows `x` and `y`, given whether the comparison holds.
#[inline]
pub fn compare_operands<O: Ordinal>(
    comparison: Comparison,
    holds: bool,
    x: &Interval<O>,
    y: &Interval<O>,
) -> (Interval<O>, Interval<O>) {
    // `x` is to `y` as `-y` is to `-x`, so one rule serves both sides.
    if holds {
        (satisfying(comparison, x, y), neg(&satisfying(comparison, &neg(y), &neg(x))))
    } else {
        (violating(comparison, x, y), neg(&violating(comparison, &neg(y), &neg(x))))
    }
}

/// The part of `x` for which some member of `y` makes the comparison true.
#[inline]
fn satisfying<O: Ordinal>(comparison: Comparison, x: &Interval<O>, y: &Interval<O>) -> Interval<O> {
    let kept = x.span().zip(y.span()).and_then(|(xs, ys)| match comparison {
        Comparison::Less => xs.at_most(equals(&ys.hi).lo.previous_float()),
        Comparison::LessOrEqual => xs.at_most(equals(&ys.hi).hi),
        Comparison::Equal => xs.meet(&Span { lo: equals(&ys.lo).lo, hi: equals(&ys.hi).hi }),
        Comparison::Identical => xs.meet(&ys),
    });
    Interval::new(kept, comparison == Comparison::Identical && x.nan && y.nan)
}

/// The part of `x` for which some member of `y` makes the comparison false.
#[inline]
fn violating<O: Ordinal>(comparison: Comparison, x: &Interval<O>, y: &Interval<O>) -> Interval<O> {
    let ys = match y.span() {
        None if !y.nan => return Interval::EMPTY,
        None => return Interval::new(x.span(), x.nan && comparison != Comparison::Identical),
        Some(_) if y.nan => return x.clone(),
        Some(ys) => ys,
    };
    let kept = x.span().and_then(|xs| match comparison {
        Comparison::Less => xs.at_least(equals(&ys.lo).lo),
        Comparison::LessOrEqual => xs.at_least(equals(&ys.lo).hi.next_float()),
        Comparison::Equal if equals(&ys.lo).hi >= ys.hi => without(xs, &equals(&ys.lo)),
        Comparison::Identical if ys.lo == ys.hi => without(xs, &ys),
        Comparison::Equal | Comparison::Identical => Some(xs),
    });
    Interval::new(kept, x.nan)
}

/// The floats that IEEE 754 calls equal to this one.
#[inline]
fn equals<O: Ordinal>(x: &O) -> Span<O> {
    let point = Span::point(x.clone());
    if point.has_zero() { Span::within(0.into()) } else { point }
}

/// The hull of what is left of a span, which shrinks only if the hole covers an end.
#[inline]
fn without<O: Ordinal>(span: Span<O>, hole: &Span<O>) -> Option<Span<O>> {
    if hole.lo <= span.lo {
        span.at_least(hole.hi.next_float())
    } else if span.hi <= hole.hi {
        span.at_most(hole.lo.previous_float())
    } else {
        Some(span)
    }
}
