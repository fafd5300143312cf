//! To and from integers.

use super::{Exact, Unpacked};
use crate::Format;
use crate::engine::blast::circuit::{Bit, Circuit, FALSE, TRUE};
use crate::engine::blast::int::Span;
use crate::engine::blast::mode::Mode;
use crate::engine::blast::word::{self, Word};

impl Unpacked {
    pub(crate) fn from_unsigned(g: &Circuit, mode: Mode, format: Format, word: &[Bit]) -> Unpacked {
        integer(g, FALSE, word).round(g, mode, format)
    }

    pub(crate) fn from_signed(g: &Circuit, mode: Mode, format: Format, word: &[Bit]) -> Unpacked {
        // Copies of the sign would only lengthen the shifter.
        let sign = word::top(word);
        let width = word.iter().rposition(|&bit| bit != sign).map_or(1, |place| place + 2);
        integer(g, sign, &g.negate_if(sign, &word[..width])).round(g, mode, format)
    }

    /// Saturates, and gives zero for NaN.
    pub(crate) fn to_unsigned(&self, g: &Circuit, mode: Mode, width: usize) -> Word {
        let (magnitude, overflows) = self.integer_magnitude(g, mode, width);
        let saturated = g.select(overflows, &vec![TRUE; width], &magnitude);
        g.mask(g.and(!self.nan, !self.negative), &saturated)
    }

    /// Saturates, and gives zero for NaN.
    pub(crate) fn to_signed(&self, g: &Circuit, mode: Mode, width: usize) -> Word {
        // The least integer counts as an overflow, which saturates to the right result.
        let (magnitude, overflows) = self.integer_magnitude(g, mode, width - 1);
        let value = g.negate_if(self.negative, &word::resized(&magnitude, width, FALSE));
        let nearest_end = word::with_top_flipped(&vec![!self.negative; width]);
        g.mask(!self.nan, &g.select(overflows, &nearest_end, &value))
    }

    /// The magnitude of the rounded integer, and whether it needs more than `width` bits.
    fn integer_magnitude(&self, g: &Circuit, mode: Mode, width: usize) -> (Word, Bit) {
        let integer = self.exact().round_to_multiple(g, mode, self.fraction.len(), 0);
        let too_large = g.and(!integer.zero, !integer.exponent.below(g, width as i64));
        let used = width.min(integer.exponent.span.high as usize + 1);
        // Shifting left by the exponent itself spares a subtraction.
        let shift = integer.exponent.assuming(Span::new(0, used.max(1) as i64 - 1)).amount(g);
        let fraction = word::top_aligned(&integer.fraction, integer.fraction.len().min(used));
        let point = fraction.len();
        let fixed = word::resized(&[&fraction[..], &[TRUE]].concat(), point + used, FALSE);
        let magnitude = g.mask(!integer.zero, &g.shift_left(&fixed, &shift)[point..]);
        (word::resized(&magnitude, width, FALSE), g.or(self.infinite, too_large))
    }
}

fn integer(g: &Circuit, negative: Bit, magnitude: &[Bit]) -> Exact {
    let width = word::significant_width(magnitude).max(1);
    Exact::normalized(g, negative, &magnitude[..width], &(width as i64 - 1).into())
}
