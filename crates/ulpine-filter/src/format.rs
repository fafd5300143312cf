//! Binary interchange formats of any size.

use dashu_int::UBig;

const MAX_EXPONENT_BITS: u32 = 30;
const MAX_PRECISION: u32 = 16384;

/// A binary floating-point format: SMT-LIB's `(_ FloatingPoint exponent_bits precision)`.
///
/// ```
/// use ulpine_filter::Format;
///
/// let bfloat16 = Format::new(8, 8)?;
/// assert_eq!((bfloat16.width(), bfloat16.emin(), bfloat16.emax()), (16, -126, 127));
/// # Ok::<(), ulpine_filter::FormatError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Format {
    exponent_bits: u32,
    precision: u32,
}

/// The sizes given to [`Format::new`] are out of range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "unsupported format with {exponent_bits} exponent bits and precision {precision}: \
     use 2 to {MAX_EXPONENT_BITS} exponent bits and a precision of 2 to {MAX_PRECISION}"
)]
pub struct FormatError {
    exponent_bits: u32,
    precision: u32,
}

impl Format {
    /// Half precision.
    pub const BINARY16: Self = Self { exponent_bits: 5, precision: 11 };
    /// Single precision: `f32`.
    pub const BINARY32: Self = Self { exponent_bits: 8, precision: 24 };
    /// Double precision: `f64`.
    pub const BINARY64: Self = Self { exponent_bits: 11, precision: 53 };
    /// Quadruple precision.
    pub const BINARY128: Self = Self { exponent_bits: 15, precision: 113 };

    /// The format of these sizes. The precision counts the hidden bit.
    ///
    /// # Errors
    ///
    /// Unless `exponent_bits` is in `2..=30` and `precision` is in `2..=16384`.
    pub const fn new(exponent_bits: u32, precision: u32) -> Result<Self, FormatError> {
        match (exponent_bits, precision) {
            (2..=MAX_EXPONENT_BITS, 2..=MAX_PRECISION) => Ok(Self { exponent_bits, precision }),
            _ => Err(FormatError { exponent_bits, precision }),
        }
    }

    /// The size of the exponent field.
    #[inline]
    pub const fn exponent_bits(self) -> u32 {
        self.exponent_bits
    }

    /// The size of the significand, hidden bit included.
    #[inline]
    pub const fn precision(self) -> u32 {
        self.precision
    }

    /// The size of the whole encoding.
    #[inline]
    pub const fn width(self) -> u32 {
        self.exponent_bits + self.precision
    }

    /// The exponent of the greatest finite value, which is also the bias.
    #[inline]
    pub const fn emax(self) -> i64 {
        (1 << (self.exponent_bits - 1)) - 1
    }

    /// The exponent of the least normal value.
    #[inline]
    pub const fn emin(self) -> i64 {
        1 - self.emax()
    }

    /// The size of the stored part of the significand.
    #[inline]
    pub(crate) const fn fraction_bits(self) -> usize {
        self.precision as usize - 1
    }

    /// The exponent of the least subnormal value.
    #[inline]
    pub(crate) const fn least_exponent(self) -> i64 {
        self.emin() - self.fraction_bits() as i64
    }

    /// The encoding of `+inf`.
    pub(crate) fn infinity_bits(self) -> UBig {
        UBig::ones(self.exponent_bits as usize) << self.fraction_bits()
    }
}
