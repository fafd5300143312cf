//! Circuits on floats, which stay unpacked from one operation to the next.

mod add;
mod bounds;
mod compare;
mod encoding;
mod integer;
mod multiply;
mod remainder;
mod round;

use dashu_int::ops::BitTest;

use super::circuit::{Bit, Circuit, FALSE, TRUE};
use super::int::{Int, Span};
use super::word::{self, Word};
use crate::{Class, Float, Format, UBig};

/// A float as `1.fraction * 2^exponent`. Subnormals are normalised too, so that no operation has
/// a case for them.
///
/// Each value has one pattern, and magnitudes are ordered as their exponents and fractions are:
/// the zeros have an exponent below all others, and the infinities and NaN have one above. These
/// three have no fraction, and NaN is not negative.
#[derive(Clone, Debug)]
pub(super) struct Unpacked {
    pub(super) format: Format,
    pub(super) nan: Bit,
    pub(super) infinite: Bit,
    pub(super) zero: Bit,
    pub(super) negative: Bit,
    pub(super) exponent: Int,
    pub(super) fraction: Word,
    /// The exponents that it can have when it is *regular*: finite and not zero.
    pub(super) regular: Span,
}

/// A result that is not yet fitted to a format. NaN overrides the other fields, then infinity,
/// then zero.
#[derive(Clone)]
struct Exact {
    nan: Bit,
    infinite: Bit,
    zero: Bit,
    negative: Bit,
    exponent: Int,
    /// Of any width. Below the guard bit of the format to come, it only matters whether any is set.
    fraction: Word,
}

fn fraction_width(format: Format) -> usize {
    format.precision() as usize - 1
}

/// The exponents of a format's regular values, from the least subnormal up.
fn exponents(format: Format) -> Span {
    Span::new(format.emin() - fraction_width(format) as i64, format.emax())
}

impl Unpacked {
    pub(super) fn constant(float: &Float) -> Unpacked {
        let format = float.format();
        let (width, all) = (fraction_width(format), exponents(format));
        let magnitude = float.abs().to_bits();
        let (exponent, fraction) = match float.exponent() {
            Some(exponent) => {
                (exponent, &magnitude << (width + 1).saturating_sub(magnitude.bit_len()))
            }
            None if float.is(Class::Zero) => (all.low - 1, UBig::ZERO),
            None => (all.high + 1, UBig::ZERO),
        };
        Unpacked {
            format,
            nan: float.is(Class::Nan).into(),
            infinite: float.is(Class::Infinite).into(),
            zero: float.is(Class::Zero).into(),
            negative: float.is(Class::Negative).into(),
            exponent: exponent.into(),
            fraction: word::constant(&fraction, width),
            regular: Span::new(exponent, exponent).within(all),
        }
    }

    /// Inputs, held to the patterns that are floats. That takes far fewer gates than unpacking a
    /// free encoding.
    pub(super) fn variable(g: &Circuit, format: Format) -> Unpacked {
        let (width, regular) = (fraction_width(format), exponents(format));
        let fraction = g.inputs(width);
        let span = Span::new(regular.low - 1, regular.high + 1);
        let bits = g.inputs(span.width());
        let exponent = Int::signed(&bits, span);
        let [negative, zero, infinite, nan] = [(); 4].map(|()| g.input());

        let key = |int: &Int| word::with_top_flipped(&int.bits(span.width()));
        g.require(g.at_most(&key(&span.low.into()), &key(&exponent)));
        g.require(g.at_most(&key(&exponent), &key(&span.high.into())));
        g.require(g.same(zero, exponent.below(g, regular.low)));
        g.require(g.same(g.or(infinite, nan), exponent.above(g, regular.high)));
        g.require_if(nan, g.and(!infinite, !negative));
        let absent = round::places_below(g, &exponent, regular.low, width, width);
        for (&bit, absent) in fraction.iter().zip(absent) {
            g.require_if(bit, g.all([!absent, !infinite, !nan]));
        }
        Unpacked { format, nan, infinite, zero, negative, exponent, fraction, regular }
    }

    pub(super) fn read(&self, value: impl Fn(Bit) -> bool) -> Float {
        let Unpacked { format, .. } = *self;
        if value(self.nan) {
            return Float::nan(format);
        }
        // This gives the zeros and the infinities too, by the exponents that they have.
        let (width, field) = (self.fraction.len(), self.exponent.read(&value) + format.emax());
        let magnitude = match usize::try_from(1 - field) {
            Ok(shift) => word::read(&self.significand(), &value) >> shift,
            Err(_) => UBig::from(field as u64) << width | word::read(&self.fraction, &value),
        };
        let sign = UBig::from(value(self.negative)) << (format.width() as usize - 1);
        Float::from_bits(format, &(sign | magnitude))
    }

    pub(super) fn select(g: &Circuit, condition: Bit, x: &Unpacked, y: &Unpacked) -> Unpacked {
        Unpacked {
            format: x.format,
            nan: g.ite(condition, x.nan, y.nan),
            infinite: g.ite(condition, x.infinite, y.infinite),
            zero: g.ite(condition, x.zero, y.zero),
            negative: g.ite(condition, x.negative, y.negative),
            exponent: Int::select(g, condition, &x.exponent, &y.exponent),
            fraction: g.select(condition, &x.fraction, &y.fraction),
            regular: x.regular.hull(y.regular),
        }
    }

    pub(super) fn neg(&self, g: &Circuit) -> Unpacked {
        Unpacked { negative: g.and(!self.negative, !self.nan), ..self.clone() }
    }

    pub(super) fn abs(&self) -> Unpacked {
        Unpacked { negative: FALSE, ..self.clone() }
    }

    /// The significand of a regular value.
    fn significand(&self) -> Word {
        [&self.fraction[..], &[TRUE]].concat()
    }

    /// The exponent of a regular value.
    fn regular_exponent(&self) -> Int {
        self.exponent.assuming(self.regular)
    }

    fn exact(&self) -> Exact {
        let Unpacked { nan, infinite, zero, negative, .. } = *self;
        let (exponent, fraction) = (self.regular_exponent(), self.fraction.clone());
        Exact { nan, infinite, zero, negative, exponent, fraction }
    }
}

impl Exact {
    /// The one pattern for a value that `format` holds exactly.
    fn canonical(&self, g: &Circuit, format: Format) -> Unpacked {
        let all = exponents(format);
        let exponent = self.exponent.assuming(all);
        let beyond = g.or(self.nan, self.infinite);
        let finite = Int::select(g, self.zero, &(all.low - 1).into(), &exponent);
        let fraction = word::top_aligned(&self.fraction, fraction_width(format));
        Unpacked {
            format,
            nan: self.nan,
            infinite: g.and(self.infinite, !self.nan),
            zero: g.and(self.zero, !beyond),
            negative: g.and(self.negative, !self.nan),
            exponent: Int::select(g, beyond, &(all.high + 1).into(), &finite),
            fraction: g.mask(g.and(!beyond, !self.zero), &fraction),
            regular: exponent.span,
        }
    }

    /// The number `magnitude * 2^(top + 1 - magnitude.len())`: `top` is the weight of its top bit.
    fn normalized(g: &Circuit, negative: Bit, magnitude: &[Bit], top: &Int) -> Exact {
        let (mut fraction, shift) = g.normalize(magnitude);
        fraction.pop();
        let shift = Int::unsigned(&shift).assuming(Span::new(0, fraction.len() as i64));
        let (zero, exponent) = (g.is_zero(magnitude), top.minus(g, &shift));
        Exact { nan: FALSE, infinite: FALSE, zero, negative, exponent, fraction }
    }
}
