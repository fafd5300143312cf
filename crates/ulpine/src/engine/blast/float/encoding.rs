//! To and from the interchange encoding.

use super::{Exact, Unpacked, fraction_width};
use crate::Format;
use crate::engine::blast::circuit::{Bit, Circuit, FALSE};
use crate::engine::blast::int::Int;
use crate::engine::blast::word::{self, Word};

impl Unpacked {
    pub(crate) fn decode(g: &Circuit, format: Format, bits: &[Bit]) -> Unpacked {
        let (fraction, field) = bits[..bits.len() - 1].split_at(fraction_width(format));
        let (tiny, beyond) = (g.is_zero(field), g.all(field.iter().copied()));
        let top = Int::from(format.emin() - 1);
        let subnormal = Exact::normalized(g, word::top(bits), fraction, &top);
        let normal_exponent = Int::unsigned(field).plus(g, -format.emax());
        let subnormal_fraction = word::top_aligned(&subnormal.fraction, fraction.len());
        let exact = Exact {
            nan: g.and(beyond, !subnormal.zero),
            infinite: beyond,
            zero: g.and(tiny, subnormal.zero),
            negative: subnormal.negative,
            exponent: Int::select(g, tiny, &subnormal.exponent, &normal_exponent),
            fraction: g.select(tiny, &subnormal_fraction, fraction),
        };
        exact.canonical(g, format)
    }

    /// NaN gives the positive quiet one.
    pub(crate) fn encode(&self, g: &Circuit) -> Word {
        let format = self.format;
        // A zero's exponent is low enough to shift out the leading one.
        let shift = Int::from(format.emin()).minus(g, &self.exponent).amount(g);
        let mut bits = g.shift_right(&self.significand(), &shift, FALSE);
        bits.pop();
        bits[self.fraction.len() - 1] = g.or(word::top(&bits), self.nan);
        let field = self.exponent.plus(g, format.emax()).amount(g);
        bits.extend(word::resized(&field, format.exponent_bits() as usize, FALSE));
        bits.push(self.negative);
        bits
    }
}
