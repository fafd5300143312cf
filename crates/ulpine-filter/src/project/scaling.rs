//! What multiplication and division share.
//!
//! Both take their sign from the operands' signs and their magnitude from the operands'
//! magnitudes, so each pair of signs is solved apart. Magnitudes are then replaced by *ranks*,
//! which order them by how large they make the result. A factor's or dividend's rank is its
//! magnitude, while a divisor's runs the other way. In ranks the two operations look alike: they
//! never decrease, the lowest rank gives zero, the highest gives infinity, and those two together
//! give NaN.

use super::search::{between_corners, preimage};
use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;
use crate::span::Span;
use crate::{Interval, Rounding};

/// How an operand acts on the result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Factor,
    Divisor,
}

impl Role {
    /// Turns a magnitude into a rank and back.
    #[inline]
    fn rank<A: Arithmetic>(self, a: A, x: &A::Ordinal) -> A::Ordinal {
        match self {
            Self::Factor => x.clone(),
            Self::Divisor => a.infinity().minus(x),
        }
    }

    #[inline]
    fn ranks<A: Arithmetic>(self, a: A, x: Span<A::Ordinal>) -> Span<A::Ordinal> {
        match self {
            Self::Factor => x,
            Self::Divisor => Span { lo: self.rank(a, &x.hi), hi: self.rank(a, &x.lo) },
        }
    }
}

/// The values of `op(x, y)`, where `x` is a factor or dividend.
#[inline(always)]
pub(super) fn image<A: Arithmetic>(
    a: A,
    rm: Rounding,
    x: &Interval<A::Ordinal>,
    (y, role): (&Interval<A::Ordinal>, Role),
    op: impl Fn(Rounding, &A::Ordinal, &A::Ordinal) -> A::Ordinal,
) -> Interval<A::Ordinal> {
    let (Some(xs), Some(ys)) = (x.span(), y.span()) else {
        return Interval::new(None, !x.is_empty() && !y.is_empty());
    };
    let mut z = Interval::new(None, x.nan || y.nan);
    // With no rank at its highest there is no NaN and no pole, so the extremes are at the corners.
    // That is the usual case, and needs no branch on the signs.
    let is_tame = |x: &Span<_>, role| match role {
        Role::Factor => x.magnitudes().hi < a.infinity(),
        Role::Divisor => !x.has_zero(),
    };
    if is_tame(&xs, Role::Factor) && is_tame(&ys, role) {
        for (x, y) in [(&xs.lo, &ys.lo), (&xs.lo, &ys.hi), (&xs.hi, &ys.lo), (&xs.hi, &ys.hi)] {
            z.include(Some(Span::point(op(rm, x, y))));
        }
        return z;
    }
    for (xs, x_negative) in xs.halves() {
        for (ys, y_negative) in ys.halves() {
            let (ys, negative) = (role.ranks(a, ys), x_negative != y_negative);
            let corner = |x, y| op(rm.on_magnitude(negative), x, &role.rank(a, y));
            let zs = between_corners(a, corner(&xs.lo, &ys.lo), corner(&xs.hi, &ys.hi));
            z.include(zs.map(|zs| zs.negated_if(negative)));
            z.nan |= (xs.lo == 0.into() && ys.hi == a.infinity())
                || (ys.lo == 0.into() && xs.hi == a.infinity());
        }
    }
    z
}

/// Narrows `x` in `z = op(x, y)`. On magnitudes, `op(guess(z, y), y)` is about to reach `z`.
#[inline(always)]
pub(super) fn operand<A: Arithmetic>(
    a: A,
    rm: Rounding,
    z: &Interval<A::Ordinal>,
    (x, x_role): (&Interval<A::Ordinal>, Role),
    (y, y_role): (&Interval<A::Ordinal>, Role),
    op: impl Fn(Rounding, &A::Ordinal, &A::Ordinal) -> A::Ordinal,
    guess: impl Fn(Rounding, &A::Ordinal, &A::Ordinal) -> A::Ordinal,
) -> Interval<A::Ordinal> {
    if z.nan && y.nan {
        return x.clone();
    }
    let mut kept = Interval::new(None, x.nan && z.nan && !y.is_empty());
    let (Some(xs), Some(ys)) = (x.span(), y.span()) else { return kept };
    // Most calls change nothing, and mostly a corner of the box is a solution that shows it.
    let is_solution = |x| z.contains(&op(rm, x, &ys.lo)) | z.contains(&op(rm, x, &ys.hi));
    if is_solution(&xs.lo) && is_solution(&xs.hi) {
        return Interval::new(Some(xs), kept.nan);
    }
    for (xs, x_negative) in xs.halves() {
        let xs = x_role.ranks(a, xs);
        let mut keep = |ranks: Option<Span<A::Ordinal>>| {
            kept.include(ranks.map(|ranks| x_role.ranks(a, ranks).negated_if(x_negative)));
        };
        for (ys, y_negative) in ys.halves() {
            let (ys, negative) = (y_role.ranks(a, ys), x_negative != y_negative);
            let (lowest, highest) = (ys.lo == 0.into(), ys.hi == a.infinity());
            if z.nan && lowest {
                keep(xs.at_least(a.infinity()));
            }
            if z.nan && highest {
                keep(xs.at_most(0.into()));
            }
            let Some(zs) = z.span().and_then(|zs| zs.half(negative)) else { continue };
            if lowest && zs.lo == 0.into() {
                keep(xs.at_most(a.greatest()));
            }
            if highest && zs.hi == a.infinity() {
                keep(xs.at_least(1.into()));
            }
            let Some(ys) = ys.meet(&Span { lo: 1.into(), hi: a.greatest() }) else { continue };
            let rm = rm.on_magnitude(negative);
            keep(preimage(
                &zs,
                &xs,
                &ys,
                |x, y| op(rm, &x_role.rank(a, x), &y_role.rank(a, y)),
                |z, y| x_role.rank(a, &guess(rm, z, &y_role.rank(a, y))),
            ));
        }
    }
    kept
}
