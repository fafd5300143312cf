//! Rounding: to a format, and to an integer.
//!
//! A subnormal result keeps fewer bits. It is not shifted for that: a mask moves the place at
//! which it is rounded.

use super::{Exact, Unpacked, exponents, fraction_width};
use crate::engine::blast::circuit::{Bit, Circuit, FALSE, TRUE};
use crate::engine::blast::int::{Int, Span};
use crate::engine::blast::mode::Mode;
use crate::engine::blast::word::{self, Word};
use crate::{Format, Rounding};

/// For each of the lowest `count` places of a significand with `width` bits of fraction, whether
/// it is worth less than `2^quantum`.
pub(super) fn places_below(
    g: &Circuit,
    exponent: &Int,
    quantum: i64,
    width: usize,
    count: usize,
) -> Word {
    let places = Int::from(quantum + width as i64).minus(g, exponent);
    let mut below = g.unary(&places.amount(g), count);
    below.iter_mut().skip(places.span.high.max(0) as usize).for_each(|bit| *bit = FALSE);
    below
}

impl Exact {
    pub(super) fn round(&self, g: &Circuit, mode: Mode, format: Format) -> Unpacked {
        let least = exponents(format).low;
        self.round_to_multiple(g, mode, fraction_width(format), least).fit(g, mode, format)
    }

    /// Rounds to `width` bits of fraction, however small the exponent.
    pub(super) fn round_fraction(&self, g: &Circuit, mode: Mode, width: usize) -> Exact {
        self.round_to_multiple(g, mode, width, self.exponent.span.low - width as i64)
    }

    /// Rounds to a multiple of `2^quantum` with at most `width` bits of fraction.
    pub(super) fn round_to_multiple(
        &self,
        g: &Circuit,
        mode: Mode,
        width: usize,
        quantum: i64,
    ) -> Exact {
        let tail = &self.fraction[..self.fraction.len().saturating_sub(width + 1)];
        // The guard bit, the fraction, the leading one and a zero.
        let digits = [&word::top_aligned(&self.fraction, width + 1)[..], &[TRUE, FALSE]].concat();
        let dropped = places_below(g, &self.exponent, quantum, width, width + 2);
        let last_kept =
            g.bitwise(Circuit::and, &[&[TRUE], &dropped[..]].concat(), &word::not(&dropped));
        let any_at =
            |places: &[Bit], digits: &[Bit]| g.any(g.bitwise(Circuit::and, places, digits));
        let odd = any_at(&last_kept, &digits[1..]);
        let guard = any_at(&last_kept, &digits);
        let sticky = g.or(!g.is_zero(tail), any_at(&dropped, &digits));

        let up = g.any([
            g.all([mode.is(Rounding::NearestEven), guard, g.or(sticky, odd)]),
            g.and(mode.is(Rounding::NearestAway), guard),
            g.and(mode.is_outward(g, self.negative), g.or(guard, sticky)),
        ]);
        // Ones in the dropped places pass the increment on to the last place that is kept.
        let (fraction, carry) =
            g.increment(&g.bitwise(Circuit::or, &digits[1..=width], &dropped), up);
        let vanishes = dropped[width];
        let exponent =
            Int::select(g, vanishes, &quantum.into(), &self.exponent.add(g, &0.into(), carry));
        Exact {
            zero: g.or(self.zero, g.and(vanishes, !up)),
            exponent: exponent.assuming(Span::new(quantum, i64::MAX)),
            fraction: g.bitwise(Circuit::and, &fraction, &word::not(&dropped)),
            ..*self
        }
    }

    /// Replaces a rounded value that is too large by infinity, or by the greatest float.
    pub(super) fn fit(&self, g: &Circuit, mode: Mode, format: Format) -> Unpacked {
        let overflows = g.and(!self.zero, self.exponent.above(g, format.emax()));
        let escapes = g.or(mode.is_nearest(g), mode.is_outward(g, self.negative));
        let saturates = g.and(overflows, !escapes);
        let fitted = Exact {
            infinite: g.or(self.infinite, g.and(overflows, escapes)),
            exponent: Int::select(g, saturates, &format.emax().into(), &self.exponent),
            fraction: self.fraction.iter().map(|&bit| g.or(saturates, bit)).collect(),
            ..*self
        };
        fitted.canonical(g, format)
    }
}

impl Unpacked {
    pub(crate) fn convert(&self, g: &Circuit, mode: Mode, format: Format) -> Unpacked {
        let widens = format.precision() >= self.format.precision()
            && format.exponent_bits() >= self.format.exponent_bits();
        if !widens {
            return self.exact().round(g, mode, format);
        }
        // Only the exponents of the special values change. Keeping the other bits as they are lets
        // hashing see through the conversion.
        let Unpacked { exponent, regular, .. } = self.exact().canonical(g, format);
        let fraction = word::top_aligned(&self.fraction, fraction_width(format));
        Unpacked { format, exponent, regular, fraction, ..*self }
    }

    pub(crate) fn round_to_integral(&self, g: &Circuit, mode: Mode) -> Unpacked {
        let integer = self.exact().round_to_multiple(g, mode, self.fraction.len(), 0);
        // Only a format whose greatest value has a fractional part can overflow here.
        if self.format.emax() < self.fraction.len() as i64 {
            integer.fit(g, mode, self.format)
        } else {
            integer.canonical(g, self.format)
        }
    }
}
