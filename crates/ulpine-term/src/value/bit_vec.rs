//! Bit-vector values.

use dashu_int::ops::{BitTest, UnsignedAbs};

use crate::{Error, IBig, Sort, UBig};

/// A string of bits of fixed width.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BitVec {
    width: u32,
    bits: UBig,
}

impl BitVec {
    /// The low `width` bits of `value`, in two's complement.
    ///
    /// ```
    /// # use ulpine_term::{BitVec, Error};
    /// let word = BitVec::new(8, -1)?;
    /// assert_eq!((word.unsigned().to_string(), word.signed().to_string()), ("255".into(), "-1".into()));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn new(width: u32, value: impl Into<IBig>) -> Result<BitVec, Error> {
        Sort::BitVec(width).validate()?;
        Ok(BitVec::wrapping(width, value))
    }

    #[doc(hidden)]
    pub fn wrapping(width: u32, value: impl Into<IBig>) -> BitVec {
        let value: IBig = value.into();
        let fits = value >= IBig::ZERO && value.bit_len() <= width as usize;
        let bits = if fits { value } else { value & ((IBig::ONE << width as usize) - IBig::ONE) };
        BitVec { width, bits: bits.unsigned_abs() }
    }

    /// The number of bits.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The bits, read as an unsigned number.
    pub fn unsigned(&self) -> &UBig {
        &self.bits
    }

    /// The bits, read in two's complement.
    pub fn signed(&self) -> IBig {
        let unsigned = IBig::from(self.bits.clone());
        if self.bit(self.width - 1) {
            unsigned - (IBig::ONE << self.width as usize)
        } else {
            unsigned
        }
    }

    #[doc(hidden)]
    pub fn bit(&self, place: u32) -> bool {
        self.bits.bit(place as usize)
    }
}
