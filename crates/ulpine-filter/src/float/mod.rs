//! Values of any format, and the reference arithmetic on them.

mod convert;
mod decimal;
mod dyadic;
mod hex;
mod operations;

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::{Class, Format};
pub(crate) use dyadic::Dyadic;

/// A value of any [`Format`], with correctly rounded arithmetic on exact integers.
///
/// `==` is identity, as SMT-LIB's `=` is: the zeros differ, and a format's one NaN equals itself.
/// [`compare`](Self::compare) is the IEEE order. An operation takes operands of any format at
/// their exact values and rounds once, to the format of `self`.
///
/// ```
/// use ulpine_filter::{Float, Rounding};
///
/// let (one, three) = (Float::from(1f32), Float::from(3f32));
/// assert_eq!(one.div(&three, Rounding::Up).to_string(), "0.33333334");
/// assert_eq!(format!("{:x}", one.div(&three, Rounding::Down)), "0x1.555554p-2");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Float {
    format: Format,
    negative: bool,
    /// The encoding without its sign bit.
    magnitude: UBig,
}

/// A float unpacked for arithmetic.
enum Value {
    Nan,
    Infinite { negative: bool },
    Finite(Dyadic),
}

impl Float {
    /// Not a number.
    pub fn nan(format: Format) -> Self {
        let mut magnitude = format.infinity_bits();
        magnitude.set_bit(format.fraction_bits() - 1);
        Self { format, negative: false, magnitude }
    }

    /// The zero of this sign.
    pub fn zero(format: Format, negative: bool) -> Self {
        Self { format, negative, magnitude: UBig::ZERO }
    }

    /// The infinity of this sign.
    pub fn infinity(format: Format, negative: bool) -> Self {
        Self { format, negative, magnitude: format.infinity_bits() }
    }

    /// The greatest finite value.
    pub fn greatest(format: Format) -> Self {
        Self { format, negative: false, magnitude: format.infinity_bits() - UBig::ONE }
    }

    /// Decodes the low [`width`](Format::width) bits. A NaN loses its sign and payload.
    pub fn from_bits(format: Format, bits: &UBig) -> Self {
        let sign_bit = format.width() as usize - 1;
        Self::from_fields(format, bits.bit(sign_bit), bits & UBig::ones(sign_bit))
    }

    /// The interchange encoding. NaN gives the positive quiet NaN with no payload.
    pub fn to_bits(&self) -> UBig {
        (UBig::from(self.negative) << (self.format.width() as usize - 1)) | &self.magnitude
    }

    /// The float with this [`ordinal`](Self::ordinal), or NaN past the infinities.
    pub fn from_ordinal(format: Format, ordinal: &IBig) -> Self {
        let negative = *ordinal < IBig::ZERO;
        let magnitude = if negative { (!ordinal).unsigned_abs() } else { ordinal.unsigned_abs() };
        Self::from_fields(format, negative, magnitude)
    }

    /// The place of this float in `-inf < … < -0 < +0 < … < +inf`, or `None` for NaN.
    ///
    /// Neighbours differ by one. `+0` is 0 and `-0` is -1, so `!` on an ordinal negates the float.
    pub fn ordinal(&self) -> Option<IBig> {
        let magnitude = IBig::from(self.magnitude.clone());
        (!self.is(Class::Nan)).then(|| if self.negative { !magnitude } else { magnitude })
    }

    /// The format of this value.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether this value is in the class.
    pub fn is(&self, class: Class) -> bool {
        let tiny = || self.magnitude.bit_len() <= self.format.fraction_bits();
        match class {
            Class::Normal => !tiny() && self.magnitude < self.format.infinity_bits(),
            Class::Subnormal => tiny() && !self.magnitude.is_zero(),
            Class::Zero => self.magnitude.is_zero(),
            Class::Infinite => self.magnitude == self.format.infinity_bits(),
            Class::Nan => self.magnitude > self.format.infinity_bits(),
            Class::Negative => self.negative,
            Class::Positive => !self.negative && !self.is(Class::Nan),
        }
    }

    /// The IEEE order: the zeros are equal, and NaN is unordered.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let sign = |negative| if negative { Ordering::Less } else { Ordering::Greater };
        match (self.value(), other.value()) {
            (Value::Nan, _) | (_, Value::Nan) => None,
            (Value::Finite(x), Value::Finite(y)) => Some(x.compare(y)),
            (Value::Infinite { negative }, Value::Finite(_)) => Some(sign(negative)),
            (Value::Finite(_), Value::Infinite { negative }) => Some(sign(!negative)),
            (Value::Infinite { .. }, Value::Infinite { .. }) => {
                Some(other.negative.cmp(&self.negative))
            }
        }
    }

    /// `floor(log2 |self|)`, or `None` for zeros, infinities and NaN.
    pub fn exponent(&self) -> Option<i64> {
        match self.value() {
            Value::Finite(x) if !x.is_zero() => Some(x.top()),
            _ => None,
        }
    }

    fn from_fields(format: Format, negative: bool, magnitude: UBig) -> Self {
        let float = Self { format, negative, magnitude };
        if float.is(Class::Nan) { Self::nan(format) } else { float }
    }

    fn value(&self) -> Value {
        let (format, negative) = (self.format, self.negative);
        let (mut significand, field) = self.magnitude.clone().split_bits(format.fraction_bits());
        let field = i64::try_from(field).expect("an exponent field has at most 30 bits");
        if field > 2 * format.emax() {
            return if significand.is_zero() { Value::Infinite { negative } } else { Value::Nan };
        }
        if field > 0 {
            significand.set_bit(format.fraction_bits());
        }
        let exponent = format.least_exponent() + field.max(1) - 1;
        Value::Finite(Dyadic { negative, significand, exponent })
    }
}
