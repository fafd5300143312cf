//! Circuits on words of bits. Unless it says otherwise, each takes words of one width.

mod add;
mod divide;
mod multiply;
mod shift;

use std::iter::zip;

use dashu_int::ops::BitTest;

pub(super) use super::circuit::Word;
use super::circuit::{Bit, Circuit, FALSE, TRUE};
use crate::UBig;
pub(super) use multiply::rows;

pub(super) fn constant(value: &UBig, width: usize) -> Word {
    (0..width).map(|place| value.bit(place).into()).collect()
}

pub(super) fn read(word: &[Bit], value: impl Fn(Bit) -> bool) -> UBig {
    let byte = |bits: &[Bit]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(value(bit)));
    UBig::from_le_bytes(&word.chunks(8).map(byte).collect::<Vec<_>>())
}

pub(super) fn not(word: &[Bit]) -> Word {
    word.iter().map(|&bit| !bit).collect()
}

pub(super) fn top(word: &[Bit]) -> Bit {
    word[word.len() - 1]
}

/// Cut, or filled with `fill`, at the high end.
pub(super) fn resized(word: &[Bit], width: usize, fill: Bit) -> Word {
    (0..width).map(|place| word.get(place).copied().unwrap_or(fill)).collect()
}

/// Cut, or filled with zeros, at the low end.
pub(super) fn top_aligned(word: &[Bit], width: usize) -> Word {
    let kept = word.len().min(width);
    [&vec![FALSE; width - kept], &word[word.len() - kept..]].concat()
}

/// Maps the signed order to the unsigned one.
pub(super) fn with_top_flipped(word: &[Bit]) -> Word {
    [&word[..word.len() - 1], &[!top(word)]].concat()
}

/// The number of bits below the leading constant zeros.
pub(super) fn significant_width(word: &[Bit]) -> usize {
    word.iter().rposition(|&bit| bit != FALSE).map_or(0, |place| place + 1)
}

/// The number of constant zeros at the low end.
pub(super) fn trailing_zeros(word: &[Bit]) -> usize {
    word.iter().take_while(|&&bit| bit == FALSE).count()
}

impl Circuit {
    pub(super) fn inputs(&self, width: usize) -> Word {
        (0..width).map(|_| self.input()).collect()
    }

    pub(super) fn bitwise(
        &self,
        gate: fn(&Circuit, Bit, Bit) -> Bit,
        a: &[Bit],
        b: &[Bit],
    ) -> Word {
        zip(a, b).map(|(&a, &b)| gate(self, a, b)).collect()
    }

    /// The word if `keep`, or else zero.
    pub(super) fn mask(&self, keep: Bit, word: &[Bit]) -> Word {
        word.iter().map(|&bit| self.and(keep, bit)).collect()
    }

    pub(super) fn invert_if(&self, invert: Bit, word: &[Bit]) -> Word {
        word.iter().map(|&bit| self.xor(invert, bit)).collect()
    }

    pub(super) fn select(&self, condition: Bit, then: &[Bit], otherwise: &[Bit]) -> Word {
        zip(then, otherwise).map(|(&t, &e)| self.ite(condition, t, e)).collect()
    }

    pub(super) fn is_zero(&self, word: &[Bit]) -> Bit {
        self.all(word.iter().map(|&bit| !bit))
    }

    pub(super) fn equal(&self, a: &[Bit], b: &[Bit]) -> Bit {
        self.all(zip(a, b).map(|(&a, &b)| self.same(a, b)))
    }

    /// Unsigned `a < b`, or `tie` if they are equal.
    pub(super) fn less_or(&self, a: &[Bit], b: &[Bit], tie: Bit) -> Bit {
        zip(a, b).fold(tie, |less, (&a, &b)| self.majority([!a, b, less]))
    }

    pub(super) fn less(&self, a: &[Bit], b: &[Bit]) -> Bit {
        self.less_or(a, b, FALSE)
    }

    pub(super) fn at_most(&self, a: &[Bit], b: &[Bit]) -> Bit {
        self.less_or(a, b, TRUE)
    }
}
