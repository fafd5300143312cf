//! The classification predicates. The operand is narrowed to exactly the hull of its solutions.

use super::abs_operand;
use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;
use crate::span::Span;
use crate::{Class, Interval};

/// Whether `x` is in the class, if all its members agree. An empty `x` gives `Some(false)`.
#[inline]
pub fn classify<A: Arithmetic>(a: A, class: Class, x: &Interval<A::Ordinal>) -> Option<bool> {
    if classify_operand(a, class, true, x).is_empty() {
        Some(false)
    } else {
        classify_operand(a, class, false, x).is_empty().then_some(true)
    }
}

/// Narrows `x`, given whether it is in the class.
#[inline]
pub fn classify_operand<A: Arithmetic>(
    a: A,
    class: Class,
    holds: bool,
    x: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let nan = x.nan && holds == (class == Class::Nan);
    let (lo, hi) = match class {
        Class::Zero => (0.into(), 0.into()),
        Class::Subnormal => (1.into(), a.least_normal().previous_float()),
        Class::Normal => (a.least_normal(), a.greatest()),
        Class::Infinite => (a.infinity(), a.infinity()),
        Class::Nan => return Interval::new(x.span().filter(|_| !holds), nan),
        Class::Negative | Class::Positive => {
            let negative = holds == (class == Class::Negative);
            let half = x.span().and_then(|xs| xs.half(negative));
            return Interval::new(half.map(|half| half.negated_if(negative)), nan);
        }
    };
    let with_magnitude = |lo, hi| abs_operand(&Interval::new(Span::new(lo, hi), nan), x);
    if holds {
        with_magnitude(lo, hi)
    } else {
        let smaller = with_magnitude(0.into(), lo.previous_float());
        smaller.hull(&with_magnitude(hi.next_float(), a.infinity()))
    }
}
