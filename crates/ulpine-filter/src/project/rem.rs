//! `z = x rem y`, the IEEE remainder.
//!
//! It is a sawtooth, so beyond single values only its amplitude is used: `|z| <= min(|x|, |y| / 2)`.
//! There is no indirect projection.

use crate::arithmetic::{Arithmetic, Encoding};
use crate::span::Span;
use crate::{Interval, Rounding};

/// An interval that holds every value of `x rem y`. It is exact when both are single values.
pub fn rem<A: Arithmetic>(
    a: A,
    x: &Interval<A::Ordinal>,
    y: &Interval<A::Ordinal>,
) -> Interval<A::Ordinal> {
    let (Some(xs), Some(ys)) = (x.span(), y.span()) else {
        return Interval::new(None, !x.is_empty() && !y.is_empty());
    };
    let nan = x.nan || y.nan || xs.magnitudes().hi == a.infinity() || ys.has_zero();
    // The sign of `y` makes no difference.
    let valid = xs.meet(&Span::within(a.greatest())).zip(ys.magnitudes().at_least(1.into()));
    let remainders = valid.map(|(xs, ys)| {
        let half = |y| a.product(Rounding::Down, y, &a.power_of_two(-1));
        let largest = xs.magnitudes().hi;
        if largest <= half(&ys.lo) {
            xs
        } else if xs.lo == xs.hi && ys.lo == ys.hi {
            Span::point(a.encode(&a.decode(&xs.lo).rem(&a.decode(&ys.lo))))
        } else {
            Span::within(largest.min(half(&ys.hi)))
        }
    });
    Interval::new(remainders, nan)
}
