//! Ripple-carry sums and differences.

use std::iter::zip;

use super::{Word, not};
use crate::engine::blast::circuit::{Bit, Circuit, FALSE, TRUE};

impl Circuit {
    /// `a + b + carry`, and the carry out of it.
    pub(crate) fn add(&self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Word, Bit) {
        let sum = zip(a, b).map(|(&a, &b)| {
            let operands = [a, b, carry];
            carry = self.majority(operands);
            self.parity(operands)
        });
        (sum.collect(), carry)
    }

    /// `a - b`, and whether `a >= b`.
    pub(crate) fn subtract(&self, a: &[Bit], b: &[Bit]) -> (Word, Bit) {
        self.add(a, &not(b), TRUE)
    }

    /// `word + carry`, and the carry out of it.
    pub(crate) fn increment(&self, word: &[Bit], carry: Bit) -> (Word, Bit) {
        self.add(word, &vec![FALSE; word.len()], carry)
    }

    pub(crate) fn negate_if(&self, negate: Bit, word: &[Bit]) -> Word {
        // Negation flips the bits above the lowest one.
        let mut one_below = FALSE;
        let negated = word.iter().map(|&bit| {
            let flip = self.and(negate, one_below);
            one_below = self.or(one_below, bit);
            self.xor(flip, bit)
        });
        negated.collect()
    }
}
