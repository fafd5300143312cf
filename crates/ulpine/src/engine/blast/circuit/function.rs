//! The functions that a circuit may leave open, as words of free inputs.

use super::Word;

/// A function of unsigned words. A *significand* is a word whose top bit is set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Hard {
    /// The whole product of two significands.
    Product(Word, Word),
    /// Of two significands of `n` bits: whether the quotient is inexact, then its first `n + 2`
    /// digits from the units down.
    Quotient(Word, Word),
    /// Of `n` bits that stand for a number in `[1, 4)`: whether the square root is inexact, then
    /// its first `n` digits.
    Root(Word),
    /// `value * 2^shift % modulus`, where the modulus is a significand wider than the value.
    Modulo { value: Word, shift: Word, modulus: Word },
    /// `bvmul`.
    WrappingProduct(Word, Word),
    /// `bvudiv`, then `bvurem`.
    Division(Word, Word),
}

impl Hard {
    pub(crate) fn width(&self) -> usize {
        match self {
            Hard::Product(a, b) | Hard::Division(a, b) => a.len() + b.len(),
            Hard::Quotient(a, _) => a.len() + 3,
            Hard::Root(a) => a.len() + 1,
            Hard::Modulo { modulus: a, .. } | Hard::WrappingProduct(a, _) => a.len(),
        }
    }
}
