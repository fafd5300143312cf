//! Constants, drawn from where faults live.

use ulpine::{Float, Format, IBig, Rounding, Sort, UBig};

use super::Generator;
use crate::oracle::Id;
use crate::oracle::code::{self, Code, Order, ones};

impl Generator {
    pub(super) fn constant(&mut self, sort: &Sort) -> Id {
        let code = self.code(sort);
        self.table.constant(sort.clone(), code)
    }

    pub(super) fn code(&mut self, sort: &Sort) -> Code {
        let seen: Vec<_> =
            self.pool.iter().filter(|&&t| self.table.nodes[t].sort == *sort).copied().collect();
        if !seen.is_empty() && self.chance(30) {
            let (term, point) = (self.pick(&seen), self.rng.usize(..self.table.size()));
            return self.table.at(term, point);
        }
        match *sort {
            Sort::Float(format) => self.float_code(format),
            Sort::BitVec(width) => {
                let (any, power) = (self.rng.u128(..), 1u128 << self.rng.u32(..width));
                let (small, sign) = (self.rng.u128(..=Code::from(width) + 1), 1 << (width - 1));
                let edges =
                    [0, 1, Code::MAX, sign, sign - 1, power, power - 1, power.wrapping_neg()];
                let edge = self.pick(&edges);
                self.pick(&[any, small, edge, edge]) & ones(width)
            }
            _ => self.pick(&code::all(sort)),
        }
    }

    /// A number of ordinary size, such as a coefficient.
    pub(super) fn ordinary(&mut self, format: Format) -> Code {
        let (numerator, denominator) =
            (self.rng.i8(-12..=12), self.pick(&[1u8, 1, 1, 2, 3, 4, 10]));
        let (numerator, denominator) = (IBig::from(numerator), UBig::from(denominator));
        code::of_float(&Float::from_ratio(format, &numerator, &denominator, Rounding::NearestEven))
    }

    fn float_code(&mut self, format: Format) -> Code {
        let (precision, emax) = (i64::from(format.precision()), format.emax());
        let power =
            |exponent: i64| ((exponent + emax).clamp(0, 2 * emax + 1) as Code) << (precision - 1);
        let magnitude = match self.rng.u8(..20) {
            0..=6 => return self.ordinary(format),
            7 => {
                return code::of_float(&code::float(
                    format,
                    self.rng.u128(..) & ones(format.width()),
                ));
            }
            8 if self.chance(40) => return code::of_float(&Float::nan(format)),
            8..=10 => 0,
            11 | 12 => power(0),
            13 => power(self.pick(&[emax + 1, emax + 1, emax, 1 - emax, 1 - emax])),
            // Where squares overflow and underflow, fractions end, and integers stop fitting.
            14 => power(self.pick(&[(emax + 1) / 2, -emax / 2, -(emax + precision) / 2])),
            15 => power(self.pick(&[precision - 1, precision, -precision, precision - emax])),
            16 => power(self.pick(&[-1, 7, 8, 31, 32, 63, 64])),
            17 => 1 << self.rng.u32(..format.precision()),
            _ => power(self.rng.i64(-6..=6).min(emax)) | self.rng.u128(..1 << (precision - 1)),
        };
        let order = Order::Float(format);
        let signed = magnitude | (Code::from(self.chance(35)) << (format.width() - 1));
        let rank = order.rank(signed).expect("no magnitude is past infinity");
        order.code(rank.saturating_add_signed(self.pick(&[0, 0, 0, 0, 1, -1])))
    }
}
