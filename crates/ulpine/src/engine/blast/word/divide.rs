//! Quotients, remainders and square roots, a digit at a time.

use super::{Word, resized, significant_width, top};
use crate::engine::blast::graph::{Bit, FALSE, Graph, TRUE};

impl Graph {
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

    /// The quotient toward zero, and the remainder with the sign of `a`.
    pub(crate) fn divide_signed(&self, a: &[Bit], b: &[Bit]) -> (Word, Word) {
        let (quotient, rest) = self.divide(&self.negate_if(top(a), a), &self.negate_if(top(b), b));
        (self.negate_if(self.xor(top(a), top(b)), &quotient), self.negate_if(top(a), &rest))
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
