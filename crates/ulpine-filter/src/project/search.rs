//! Images and preimages under an operation that never decreases.
//!
//! An indirect bound is the first float at which the operation reaches some result. A guess says
//! where to look, but only the operation itself decides. So a bad guess costs time and nothing
//! else, and no rounding mode needs a proof of its own.

use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;
use crate::span::Span;

/// The results of a binary operation on a box, from those at its least and greatest corners.
///
/// One of these corners is NaN only when an operand is a lone zero or infinity. That fixes the
/// result wherever it is a number, so the other corner tells all.
#[inline]
pub(super) fn between_corners<A: Arithmetic>(
    a: A,
    lo: A::Ordinal,
    hi: A::Ordinal,
) -> Option<Span<A::Ordinal>> {
    match (a.is_nan(&lo), a.is_nan(&hi)) {
        (false, false) => Some(Span { lo, hi }),
        (false, true) => Some(Span::point(lo)),
        (true, false) => Some(Span::point(hi)),
        (true, true) => None,
    }
}

/// The part of `x` where the results from `op(x, other.lo)` to `op(x, other.hi)` overlap `z`.
///
/// `op` is never NaN and never decreases in either argument. `guess(z, other)` is near the first
/// `x` at which `op(x, other) >= z`.
#[inline(always)]
pub(super) fn preimage<X: Ordinal, Z: Ordinal, T>(
    z: &Span<Z>,
    x: &Span<X>,
    other: &Span<T>,
    op: impl Fn(&X, &T) -> Z,
    guess: impl Fn(&Z, &T) -> X,
) -> Option<Span<X>> {
    let reaches = |x: &X| op(x, &other.hi) >= z.lo;
    let overshoots = |x: &X| op(x, &other.lo) > z.hi;
    let lo = if reaches(&x.lo) {
        x.lo.clone()
    } else {
        first(x.lo.clone(), x.hi.next_float(), guess(&z.lo, &other.hi), reaches)
    };
    let hi = if overshoots(&x.hi) {
        let guess = guess(&z.hi.next_float(), &other.lo);
        first(lo.previous_float(), x.hi.clone(), guess, overshoots).previous_float()
    } else {
        x.hi.clone()
    };
    Span::new(lo, hi)
}

/// The part of `x` that a function of one argument maps into `z`, on the terms of [`preimage`].
#[inline(always)]
pub(super) fn unary_preimage<X: Ordinal, Z: Ordinal>(
    z: &Span<Z>,
    x: &Span<X>,
    op: impl Fn(&X) -> Z,
    guess: impl Fn(&Z) -> X,
) -> Option<Span<X>> {
    preimage(z, x, &Span { lo: (), hi: () }, |x, ()| op(x), |z, ()| guess(z))
}

/// The first ordinal after `no` that passes a monotone test, or `yes` if none before it does.
#[inline(always)]
fn first<O: Ordinal>(no: O, yes: O, guess: O, test: impl Fn(&O) -> bool) -> O {
    let (least, greatest) = (no.next_float(), yes.previous_float());
    if least > greatest {
        return yes;
    }
    // The answer is nearly always the guess or the float after it. Testing the guess and both its
    // neighbours at once is cheaper than a branch that the processor cannot predict.
    let guess = guess.max(least.clone()).min(greatest.clone());
    let (before, after) = (guess.previous_float().max(least), guess.next_float().min(greatest));
    match (test(&before), test(&guess), test(&after)) {
        (true, ..) => gallop_down(no, before, test),
        (.., false) => gallop_down(yes.negated(), after.negated(), |x| !test(&x.negated()))
            .negated()
            .next_float(),
        (_, passes, _) => guess.plus(&i64::from(!passes).into()),
    }
}

/// The same from a passing `yes`, in steps that double until they would pass the midpoint.
#[inline(never)]
fn gallop_down<O: Ordinal>(mut no: O, mut yes: O, test: impl Fn(&O) -> bool) -> O {
    // When the whole range passes, as it does for a constraint that is violated, one test shows it.
    let least = no.next_float();
    if least >= yes || test(&least) {
        return least.min(yes);
    }
    let mut step = O::from(1);
    loop {
        let middle = no.halfway_to(&yes);
        if middle <= no {
            return yes;
        }
        let mut probe = middle;
        if step <= probe.minus(&no).shifted_right(1) {
            (probe, step) = (yes.minus(&step), step.shifted_left(1));
        }
        if test(&probe) { yes = probe } else { no = probe }
    }
}
