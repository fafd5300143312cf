//! The integers that number floats.

use std::fmt::Debug;
use std::hash::Hash;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

/// What the filters need of an integer: `i64` for the hardware formats, `IBig` for any other.
///
/// The `i64` operations wrap, so that an ordinal outside its format cannot cause a panic.
pub trait Ordinal: Clone + Ord + Hash + Debug + From<i64> + Into<IBig> + Send + Sync {
    /// Converts an integer that is known to fit.
    fn from_big(big: IBig) -> Self;
    /// Converts an integer that is known to fit.
    fn to_small(&self) -> i64;
    /// The ordinal of the float of the opposite sign.
    fn negated(&self) -> Self;
    /// Whether the float's sign bit is set.
    fn has_sign_bit(&self) -> bool;
    /// `self + other`.
    fn plus(&self, other: &Self) -> Self;
    /// `self - other`.
    fn minus(&self, other: &Self) -> Self;
    /// The mean, rounded down.
    fn halfway_to(&self, other: &Self) -> Self;
    /// `self << bits`.
    fn shifted_left(&self, bits: usize) -> Self;
    /// `self >> bits`.
    fn shifted_right(&self, bits: usize) -> Self;
    /// How many low bits must go before two integers that are not negative agree.
    fn differing_bits(&self, other: &Self) -> usize;
    /// The number of zeros below the lowest set bit.
    fn low_zeros(&self) -> usize;

    /// The next float up.
    #[inline]
    fn next_float(&self) -> Self {
        self.plus(&1.into())
    }

    /// The next float down.
    #[inline]
    fn previous_float(&self) -> Self {
        self.minus(&1.into())
    }
}

impl Ordinal for i64 {
    #[inline]
    fn from_big(big: IBig) -> Self {
        big.to_small()
    }

    #[inline]
    fn to_small(&self) -> i64 {
        *self
    }

    #[inline]
    fn negated(&self) -> Self {
        !self
    }

    #[inline]
    fn has_sign_bit(&self) -> bool {
        *self < 0
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self.wrapping_add(*other)
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.wrapping_sub(*other)
    }

    #[inline]
    fn halfway_to(&self, other: &Self) -> Self {
        (self & other) + ((self ^ other) >> 1)
    }

    #[inline]
    fn shifted_left(&self, bits: usize) -> Self {
        self.wrapping_shl(bits as u32)
    }

    #[inline]
    fn shifted_right(&self, bits: usize) -> Self {
        self.wrapping_shr(bits as u32)
    }

    #[inline]
    fn differing_bits(&self, other: &Self) -> usize {
        (Self::BITS - (self ^ other).leading_zeros()) as usize
    }

    #[inline]
    fn low_zeros(&self) -> usize {
        self.trailing_zeros() as usize
    }
}

impl Ordinal for IBig {
    fn from_big(big: IBig) -> Self {
        big
    }

    fn to_small(&self) -> i64 {
        self.try_into().unwrap_or(i64::MAX)
    }

    fn negated(&self) -> Self {
        !self
    }

    fn has_sign_bit(&self) -> bool {
        self.sign() == dashu_int::Sign::Negative
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn halfway_to(&self, other: &Self) -> Self {
        (self + other) >> 1
    }

    fn shifted_left(&self, bits: usize) -> Self {
        self << bits
    }

    fn shifted_right(&self, bits: usize) -> Self {
        self >> bits
    }

    fn differing_bits(&self, other: &Self) -> usize {
        (self ^ other).bit_len()
    }

    fn low_zeros(&self) -> usize {
        self.trailing_zeros().unwrap_or(0)
    }
}
