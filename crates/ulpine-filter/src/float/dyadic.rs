//! Exact numbers `±m·2^e`, and the one function that rounds them.
//!
//! A result that is too long to hold, such as a quotient or the sum of far-apart terms, is replaced
//! by a short stand-in that lies between the same two rounding boundaries. So no cost depends on
//! an exponent.

use std::cmp::Ordering;

use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, SquareRootRem};

use super::Float;
use crate::{Format, Rounding};

/// `significand · 2^exponent`, with a sign even when it is zero.
pub(crate) struct Dyadic {
    pub(crate) negative: bool,
    pub(crate) significand: UBig,
    pub(crate) exponent: i64,
}

impl Dyadic {
    pub(super) fn is_zero(&self) -> bool {
        self.significand.is_zero()
    }

    /// The exponent of the leading bit.
    pub(super) fn top(&self) -> i64 {
        self.exponent + self.significand.bit_len() as i64 - 1
    }

    pub(crate) fn round(self, format: Format, rm: Rounding) -> Float {
        let negative = self.negative;
        if self.is_zero() {
            return Float::zero(format, negative);
        }
        let binade = self.top().max(format.emin());
        if binade > format.emax() {
            let magnitude = format.infinity_bits() - UBig::from(rm.truncates(negative));
            return Float { format, negative, magnitude };
        }
        // The hidden bit adds the last 1 to the exponent field, and a carry out of the significand
        // moves on to the next binade or to infinity.
        let field = UBig::from((binade - format.emin()).unsigned_abs());
        let significand = self.in_units(binade - format.fraction_bits() as i64, rm);
        Float { format, negative, magnitude: (field << format.fraction_bits()) + significand }
    }

    /// The magnitude of this number rounded to a multiple of `2^unit`, in those units.
    pub(super) fn in_units(self, unit: i64, rm: Rounding) -> UBig {
        let Some(zeros) = self.significand.trailing_zeros() else { return UBig::ZERO };
        if unit <= self.exponent {
            return self.aligned(unit);
        }
        let dropped = (unit - self.exponent) as usize;
        let (half, sticky) = (self.significand.bit(dropped - 1), zeros < dropped - 1);
        let kept = self.significand >> dropped;
        let away = match rm {
            Rounding::NearestEven => half && (sticky || kept.bit(0)),
            Rounding::NearestAway => half,
            _ => (half || sticky) && !rm.truncates(self.negative),
        };
        kept + UBig::from(away)
    }

    pub(super) fn compare(self, other: Self) -> Ordering {
        let other = Self { negative: !other.negative, ..other };
        // Rounding to any precision keeps the sign of a difference.
        match self.sum(other, 2, Rounding::NearestEven) {
            difference if difference.is_zero() => Ordering::Equal,
            difference if difference.negative => Ordering::Less,
            _ => Ordering::Greater,
        }
    }

    /// A stand-in for the sum at this precision. The mode decides only the sign of a zero.
    pub(super) fn sum(self, other: Self, precision: u32, rm: Rounding) -> Self {
        let rank = |x: &Self| (!x.is_zero()).then(|| x.top());
        let (large, mut small) =
            if rank(&self) >= rank(&other) { (self, other) } else { (other, self) };
        // `large` and the rounding boundaries around it are all multiples of `2^grid`.
        let grid = large.exponent.min(large.top() - i64::from(precision) - 1);
        if small.is_zero() || small.top() < grid {
            small.significand = UBig::from(!small.is_zero());
            small.exponent = grid - 1;
        }
        let exponent = large.exponent.min(small.exponent);
        let (large_sign, small_sign) = (large.negative, small.negative);
        let (large, small) = (large.aligned(exponent), small.aligned(exponent));
        let (negative, significand) = match large.cmp(&small) {
            _ if large_sign == small_sign => (large_sign, large + small),
            Ordering::Greater => (large_sign, large - small),
            Ordering::Less => (small_sign, small - large),
            Ordering::Equal => (rm == Rounding::Down, UBig::ZERO),
        };
        Self { negative, significand, exponent }
    }

    pub(super) fn product(self, other: Self) -> Self {
        Self {
            negative: self.negative != other.negative,
            significand: self.significand * other.significand,
            exponent: self.exponent + other.exponent,
        }
    }

    /// A stand-in for the quotient at this precision. The divisor is not zero.
    pub(super) fn quotient(self, divisor: Self, precision: u32) -> Self {
        let wanted = precision as usize + 1 + divisor.significand.bit_len();
        let shift = wanted.saturating_sub(self.significand.bit_len());
        let (quotient, rest) = (self.significand << shift).div_rem(divisor.significand);
        let exponent = self.exponent - divisor.exponent - shift as i64;
        Self::truncated(self.negative != divisor.negative, quotient, exponent, &rest)
    }

    /// A stand-in for the square root of the magnitude at this precision, with the same sign.
    pub(super) fn root(self, precision: u32) -> Self {
        let missing = (2 * precision as usize + 2).saturating_sub(self.significand.bit_len());
        let (negative, exponent) = (self.negative, (self.exponent - missing as i64).div_euclid(2));
        let (root, rest) = self.aligned(2 * exponent).sqrt_rem();
        Self::truncated(negative, root, exponent, &rest)
    }

    /// The IEEE remainder, which is exact. The divisor is not zero.
    pub(super) fn remainder(self, divisor: Self) -> Self {
        if self.is_zero() || self.top() < divisor.top() - 1 {
            return self;
        }
        let exponent = self.exponent.min(divisor.exponent);
        let divisor = divisor.aligned(exponent);
        // Reducing by twice the divisor keeps the parity of the quotient, which breaks ties.
        let ring = ConstDivisor::new(&divisor << 1);
        let gap = UBig::from((self.exponent - exponent).unsigned_abs());
        let mut rest = (ring.reduce(self.significand) * ring.reduce(2u8).pow(&gap)).residue();
        let odd = rest >= divisor;
        if odd {
            rest -= &divisor;
        }
        let excess = divisor - &rest;
        if excess < rest || (excess == rest && odd) {
            Self { negative: !self.negative, significand: excess, exponent }
        } else {
            Self { negative: self.negative, significand: rest, exponent }
        }
    }

    /// Appends a sticky bit, which records whether anything was left over.
    fn truncated(negative: bool, digits: UBig, exponent: i64, rest: &UBig) -> Self {
        let significand = (digits << 1) | UBig::from(!rest.is_zero());
        Self { negative, significand, exponent: exponent - 1 }
    }

    /// The significand for an exponent that is no greater than the present one.
    fn aligned(self, exponent: i64) -> UBig {
        self.significand << (self.exponent - exponent) as usize
    }
}
