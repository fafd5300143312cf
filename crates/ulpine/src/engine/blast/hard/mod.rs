//! The hard cores of operations: multipliers and dividers.
//!
//! They make up most of a circuit, yet most goals depend on few of them, or only on their leading
//! bits. So each starts as a word of free inputs, and is [refined](lemmas) when a model gets it
//! wrong. Signs, exponents, special cases and rounding are always exact.

mod lemmas;
mod pairs;

use dashu_int::ops::{DivRem, SquareRootRem};

pub(super) use super::circuit::Hard;
use super::circuit::{Bit, Circuit};
use super::word::{self, Word};
use crate::UBig;
use crate::engine::blast::tuning;
pub(super) use lemmas::Stage;

impl Hard {
    /// The result: a circuit if that is cheap, or else inputs that stand for it.
    pub(super) fn result(self, g: &Circuit) -> Word {
        let rows = |factor: &Word| word::rows(factor, self.width()).len();
        let size = match &self {
            Hard::Product(a, b) | Hard::WrappingProduct(a, b) => rows(a).min(rows(b)),
            Hard::Quotient(_, divisor) | Hard::Division(_, divisor) => {
                word::significant_width(divisor).saturating_sub(word::trailing_zeros(divisor))
            }
            Hard::Root(word) | Hard::Modulo { value: word, .. } => word.len(),
        };
        if size <= tuning::CHEAP_CIRCUIT { self.circuit(g) } else { g.defer(self) }
    }

    /// The result, given the values of the operands' bits.
    pub(super) fn value(&self, value: impl Fn(Bit) -> bool) -> UBig {
        let read = |word: &Word| word::read(word, &value);
        let with_sticky = |(digits, rest): (UBig, UBig)| digits << 1 | UBig::from(!rest.is_zero());
        match self {
            Hard::Product(a, b) => read(a) * read(b),
            Hard::Quotient(a, b) => with_sticky((read(a) << (a.len() + 1)).div_rem(read(b))),
            Hard::Root(a) => with_sticky((read(a) << a.len()).sqrt_rem()),
            Hard::Modulo { value: a, shift, modulus } => {
                let modulus = read(modulus);
                let step = |power: UBig, &bit| (power.sqr() << usize::from(value(bit))) % &modulus;
                shift.iter().rfold(UBig::ONE, step) * read(a) % &modulus
            }
            Hard::WrappingProduct(a, b) => (read(a) * read(b)) & UBig::ones(a.len()),
            Hard::Division(a, b) => {
                let (quotient, rest) = match read(b) {
                    divisor if divisor.is_zero() => (UBig::ones(a.len()), read(a)),
                    divisor => read(a).div_rem(divisor),
                };
                rest << a.len() | quotient
            }
        }
    }

    pub(super) fn circuit(&self, g: &Circuit) -> Word {
        let with_sticky =
            |(digits, rest): (Word, Word)| [&[!g.is_zero(&rest)], &digits[..]].concat();
        match self {
            Hard::Product(a, b) | Hard::WrappingProduct(a, b) => g.multiply(a, b, self.width()),
            Hard::Quotient(a, b) => {
                with_sticky(g.long_divide(&a[1..], &word::top_aligned(&a[..1], a.len() + 2), b))
            }
            Hard::Root(a) => with_sticky(g.square_root(&word::top_aligned(a, 2 * a.len()))),
            Hard::Modulo { value, shift, modulus } => g.shifted_modulo(value, shift, modulus),
            Hard::Division(a, b) => <[Word; 2]>::from(g.divide(a, b)).concat(),
        }
    }
}

impl Circuit {
    /// Constant zeros at the low end are left out, so that a product of widened floats is the same
    /// function as that of the narrow ones.
    pub(super) fn significand_product(&self, a: &[Bit], b: &[Bit]) -> Word {
        let width = a.len() + b.len();
        let [a, b] = [a, b].map(|word| &word[word::trailing_zeros(word)..]);
        word::top_aligned(&Hard::Product(a.min(b).to_vec(), a.max(b).to_vec()).result(self), width)
    }

    /// A fixed order of the factors makes `a * b` and `b * a` one function.
    pub(super) fn wrapping_product(&self, a: &[Bit], b: &[Bit]) -> Word {
        Hard::WrappingProduct(a.min(b).to_vec(), a.max(b).to_vec()).result(self)
    }

    /// The unsigned quotient and remainder.
    pub(super) fn division(&self, a: &[Bit], b: &[Bit]) -> (Word, Word) {
        let mut quotient = Hard::Division(a.to_vec(), b.to_vec()).result(self);
        let rest = quotient.split_off(a.len());
        (quotient, rest)
    }

    /// The quotient toward zero, and the remainder with the sign of `a`.
    pub(super) fn signed_division(&self, a: &[Bit], b: &[Bit]) -> (Word, Word) {
        let (minus_a, minus_b) = (word::top(a), word::top(b));
        let (quotient, rest) =
            self.division(&self.negate_if(minus_a, a), &self.negate_if(minus_b, b));
        (self.negate_if(self.xor(minus_a, minus_b), &quotient), self.negate_if(minus_a, &rest))
    }
}
