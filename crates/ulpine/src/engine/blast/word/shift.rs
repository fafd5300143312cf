//! Barrel shifters. An amount is an unsigned word of any width.

use super::{Word, resized, top_aligned};
use crate::engine::blast::circuit::{Bit, Circuit, FALSE};

/// The bits of an amount that stand for less than `width` places each, and the others.
fn split_amount(amount: &[Bit], width: usize) -> (&[Bit], &[Bit]) {
    amount.split_at(amount.len().min(width.next_power_of_two().ilog2() as usize))
}

impl Circuit {
    pub(crate) fn shift_right(&self, word: &[Bit], amount: &[Bit], fill: Bit) -> Word {
        let (stages, beyond) = split_amount(amount, word.len());
        let mut word = word.to_vec();
        for (stage, &shift) in stages.iter().enumerate() {
            if self.proceed(word.len()) {
                word = self.select(shift, &resized(&word[1 << stage..], word.len(), fill), &word);
            }
        }
        self.select(self.is_zero(beyond), &word, &vec![fill; word.len()])
    }

    pub(crate) fn shift_left(&self, word: &[Bit], amount: &[Bit]) -> Word {
        let reversed = |word: &[Bit]| word.iter().rev().copied().collect::<Word>();
        reversed(&self.shift_right(&reversed(word), amount, FALSE))
    }

    /// Shifts right, and sets the lowest bit if a one was lost.
    pub(crate) fn shift_right_sticky(&self, word: &[Bit], amount: &[Bit]) -> Word {
        let mut shifted = self.shift_right(word, amount, FALSE);
        let lost = self.bitwise(Circuit::and, word, &self.unary(amount, word.len()));
        shifted[0] = self.or(shifted[0], self.any(lost));
        shifted
    }

    /// A word whose lowest `amount` bits are set.
    pub(crate) fn unary(&self, amount: &[Bit], width: usize) -> Word {
        let (stages, beyond) = split_amount(amount, width);
        let mut ones = vec![FALSE];
        for &half in stages {
            let low = ones.iter().map(|&bit| self.or(half, bit));
            ones = low.chain(ones.iter().map(|&bit| self.and(half, bit))).collect();
        }
        let full = !self.is_zero(beyond);
        resized(&ones, width, FALSE).into_iter().map(|bit| self.or(full, bit)).collect()
    }

    /// Shifts a word that is not zero until its top bit is set, and tells how far.
    pub(crate) fn normalize(&self, word: &[Bit]) -> (Word, Word) {
        let width = word.len();
        let mut word = word.to_vec();
        let mut amount = vec![FALSE; width.next_power_of_two().ilog2() as usize];
        for (stage, shift) in amount.iter_mut().enumerate().rev() {
            if self.proceed(width) {
                let (low, high) = word.split_at(width - (1 << stage));
                *shift = self.is_zero(high);
                word = self.select(*shift, &top_aligned(low, width), &word);
            }
        }
        (word, amount)
    }
}
