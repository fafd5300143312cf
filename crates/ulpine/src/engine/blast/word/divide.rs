//! Quotients, remainders and square roots, a digit at a time.

use super::{Word, resized, significant_width};
use crate::engine::blast::circuit::{Bit, Circuit, FALSE, TRUE};

impl Circuit {
    /// Takes `b` from `a` if it fits, and tells whether it did. Their widths may differ.
    pub(crate) fn reduce(&self, a: &[Bit], b: &[Bit]) -> (Word, Bit) {
        let (difference, fits) = self.subtract(a, &resized(b, a.len(), FALSE));
        let fits = self.and(fits, self.is_zero(b.get(a.len()..).unwrap_or_default()));
        (self.select(fits, &difference, a), fits)
    }

    /// The quotient and remainder of `high * 2^low.len() + low`, where `high < divisor`. They
    /// are as wide as `low` and as `divisor`.
    pub(crate) fn long_divide(&self, high: &[Bit], low: &[Bit], divisor: &[Bit]) -> (Word, Word) {
        let width = significant_width(divisor);
        let (mut quotient, mut rest) = (vec![FALSE; low.len()], high.to_vec());
        for (digit, &next) in quotient.iter_mut().zip(low).rev() {
            if !self.proceed(width) {
                break;
            }
            rest.insert(0, next);
            (rest, *digit) = self.reduce(&rest, &divisor[..width]);
            rest.truncate(significant_width(&rest).min(width));
        }
        (quotient, resized(&rest, divisor.len(), FALSE))
    }

    /// The unsigned quotient and remainder: all ones and `a`, if `b` is zero.
    pub(crate) fn divide(&self, a: &[Bit], b: &[Bit]) -> (Word, Word) {
        let (quotient, rest) = self.long_divide(&[], a, b);
        // Long division gets these right too, but for the bits above the widest divisor.
        let width = significant_width(b);
        (quotient, [&rest[..width], &self.mask(self.is_zero(b), &a[width..])].concat())
    }

    /// `value * 2^shift % modulus`, where the modulus has its top bit set and is wider than the
    /// value.
    ///
    /// Long division would take a row for each step of the shift: two thousand in binary64.
    /// Raising two to that power by squaring takes a product for each of its bits.
    pub(crate) fn shifted_modulo(&self, value: &[Bit], shift: &[Bit], modulus: &[Bit]) -> Word {
        let width = modulus.len();
        let times = |a: &[Bit], b: &[Bit]| {
            let product = self.multiply(a, b, a.len() + b.len());
            self.long_divide(&product[a.len()..], &product[..a.len()], modulus).1
        };
        // The leading bits of the shift give a power that is still below the modulus.
        let (low, high) = shift.split_at(shift.len().saturating_sub((width - 1).ilog2() as usize));
        let mut power = self.shift_left(&resized(&[TRUE], width, FALSE), high);
        for &bit in low.iter().rev() {
            let square = times(&power, &power);
            power = self.select(bit, &self.long_divide(&square, &[FALSE], modulus).1, &square);
        }
        times(value, &power)
    }

    /// The integer square root of a word of even width, and what is left over.
    pub(crate) fn square_root(&self, radicand: &[Bit]) -> (Word, Word) {
        let (mut root, mut rest) = (Word::new(), Word::new());
        for pair in radicand.rchunks(2) {
            if !self.proceed(root.len()) {
                return (vec![FALSE; radicand.len() / 2], rest);
            }
            // (2r + 1)^2 exceeds (2r)^2 by 4r + 1.
            let (reduced, digit) =
                self.reduce(&[pair, &rest].concat(), &[&[TRUE, FALSE], &root[..]].concat());
            root.insert(0, digit);
            // What is left is at most twice the root.
            rest = resized(&reduced, root.len() + 1, FALSE);
        }
        (root, rest)
    }
}
