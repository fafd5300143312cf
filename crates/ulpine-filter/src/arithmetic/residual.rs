//! The other four rounding modes, derived from the hardware's nearest-even result and its error.
//!
//! Rust assumes that the floating-point unit always rounds to nearest, so its mode is left alone.

use crate::Rounding;

/// Moves the ordinal of a nearest-even result to the one that `rm` gives.
///
/// `error` is the true result minus the rounded one. The directed modes read only its sign. An
/// overflow makes it an infinity of the right sign, and an infinite or NaN true result makes it
/// NaN, which moves nothing.
#[inline]
pub(super) fn correct(rm: Rounding, nearest: i64, error: f64, value: impl Fn(i64) -> f64) -> i64 {
    let (above, below) = (i64::from(error > 0.0), i64::from(error < 0.0));
    match rm {
        Rounding::NearestEven => nearest,
        Rounding::Up => nearest + above,
        Rounding::TowardZero if nearest < 0 => nearest + above,
        Rounding::Down | Rounding::TowardZero => nearest - below,
        Rounding::NearestAway => {
            let outer = if nearest < 0 { nearest - below } else { nearest + above };
            let is_tie = value(outer) - value(nearest) == 2.0 * error;
            if is_tie { outer } else { nearest }
        }
    }
}

/// The nearest-even sum, with the sign that `rm` gives a zero, and its exact error.
#[inline]
pub(super) fn two_sum(rm: Rounding, x: f64, y: f64) -> (f64, f64) {
    let sum = if rm == Rounding::Down { -(-x - y) } else { x + y };
    // With the terms in order of size no step overflows unless the sum does.
    let (large, small) = if x.abs() >= y.abs() { (x, y) } else { (y, x) };
    (sum, small - (sum - large))
}

/// `x` rounded to an integer.
#[inline]
pub(super) fn integral(rm: Rounding, x: f64) -> f64 {
    match rm {
        Rounding::NearestEven => x.round_ties_even(),
        Rounding::NearestAway => x.round(),
        Rounding::Up => x.ceil(),
        Rounding::Down => x.floor(),
        Rounding::TowardZero => x.trunc(),
    }
}
