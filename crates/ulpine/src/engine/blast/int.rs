//! Small signed integers that know their range: the exponents of floats.
//!
//! Widths follow from the ranges, so no sum overflows in any format. Comparisons that the ranges
//! decide are constants, which removes the circuits for overflow and underflow where neither can
//! happen.

use super::circuit::{Bit, Circuit, FALSE, TRUE};
use super::word::{self, Word};

/// The integers from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) low: i64,
    pub(super) high: i64,
}

impl Span {
    pub(super) fn new(low: i64, high: i64) -> Span {
        Span { low, high }
    }

    pub(super) fn hull(self, other: Span) -> Span {
        Span::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The common part or, if there is none, the nearest end of `other`.
    pub(super) fn within(self, other: Span) -> Span {
        Span::new(self.low.clamp(other.low, other.high), self.high.clamp(other.low, other.high))
    }

    /// The bits that two's complement needs.
    pub(super) fn width(self) -> usize {
        let width = |n: i64| 65 - (n ^ (n >> 63)).leading_zeros() as usize;
        width(self.low).max(width(self.high))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Int {
    bits: Word,
    pub(super) span: Span,
}

impl From<i64> for Int {
    fn from(value: i64) -> Int {
        Int::signed(&[FALSE], Span::new(value, value))
    }
}

impl Int {
    /// The value of `bits` in two's complement. It is nonsense whenever that is outside `span`.
    pub(super) fn signed(bits: &[Bit], span: Span) -> Int {
        let mut bits = word::resized(bits, span.width(), word::top(bits));
        for (place, bit) in bits.iter_mut().enumerate() {
            if span.low >> place == span.high >> place {
                *bit = (span.low >> place & 1 == 1).into();
            }
        }
        Int { bits, span }
    }

    pub(super) fn unsigned(bits: &[Bit]) -> Int {
        let value = |unknown| {
            let digit = |bit: Bit| if bit.is_constant() { bit == TRUE } else { unknown };
            bits.iter().rfold(0, |value, &bit| value << 1 | i64::from(digit(bit)))
        };
        Int::signed(&[bits, &[FALSE]].concat(), Span::new(value(false), value(true)))
    }

    /// The same value whenever that is in `span`, and nonsense otherwise.
    pub(super) fn assuming(&self, span: Span) -> Int {
        Int::signed(&self.bits, self.span.within(span))
    }

    /// The low `width` bits in two's complement.
    pub(super) fn bits(&self, width: usize) -> Word {
        word::resized(&self.bits, width, word::top(&self.bits))
    }

    pub(super) fn read(&self, value: impl Fn(Bit) -> bool) -> i64 {
        let sign = -i64::from(value(word::top(&self.bits)));
        self.bits.iter().rfold(sign, |high, &bit| high << 1 | i64::from(value(bit)))
    }

    /// `-self - 1`.
    pub(super) fn not(&self) -> Int {
        Int { bits: word::not(&self.bits), span: Span::new(!self.span.high, !self.span.low) }
    }

    /// Half the value, rounded down, and whether it was odd.
    pub(super) fn halved(&self) -> (Int, Bit) {
        let span = Span::new(self.span.low >> 1, self.span.high >> 1);
        (Int::signed(&self.bits(self.bits.len() + 1)[1..], span), self.bits[0])
    }

    /// `self + other + carry`.
    pub(super) fn add(&self, g: &Circuit, other: &Int, carry: Bit) -> Int {
        let span = Span::new(
            self.span.low + other.span.low + i64::from(carry == TRUE),
            self.span.high + other.span.high + i64::from(carry != FALSE),
        );
        Int::signed(&g.add(&self.bits(span.width()), &other.bits(span.width()), carry).0, span)
    }

    pub(super) fn plus(&self, g: &Circuit, constant: i64) -> Int {
        self.add(g, &constant.into(), FALSE)
    }

    pub(super) fn minus(&self, g: &Circuit, other: &Int) -> Int {
        self.add(g, &other.not(), TRUE)
    }

    pub(super) fn select(g: &Circuit, condition: Bit, then: &Int, otherwise: &Int) -> Int {
        let span = match condition {
            TRUE => then.span,
            FALSE => otherwise.span,
            _ => then.span.hull(otherwise.span),
        };
        let width = span.width();
        Int::signed(&g.select(condition, &then.bits(width), &otherwise.bits(width)), span)
    }

    /// `self < other`, or `tie` if they are equal.
    pub(super) fn less_or(&self, g: &Circuit, other: &Int, tie: Bit) -> Bit {
        if self.span.high < other.span.low + i64::from(tie == TRUE) {
            return TRUE;
        }
        if self.span.low + i64::from(tie == FALSE) > other.span.high {
            return FALSE;
        }
        let width = self.span.hull(other.span).width();
        let [a, b] = [self, other].map(|int| word::with_top_flipped(&int.bits(width)));
        g.less_or(&a, &b, tie)
    }

    pub(super) fn below(&self, g: &Circuit, limit: i64) -> Bit {
        self.less_or(g, &limit.into(), FALSE)
    }

    pub(super) fn above(&self, g: &Circuit, limit: i64) -> Bit {
        !self.below(g, limit + 1)
    }

    pub(super) fn equals(&self, g: &Circuit, other: &Int) -> Bit {
        if self.span.high < other.span.low || other.span.high < self.span.low {
            return FALSE;
        }
        let width = self.span.hull(other.span).width();
        g.equal(&self.bits(width), &other.bits(width))
    }

    /// The value as an unsigned word, or zero if it is negative.
    pub(super) fn amount(&self, g: &Circuit) -> Word {
        let width = Span::new(0, self.span.high.max(0)).width() - 1;
        g.mask(!word::top(&self.bits), &self.bits(width))
    }
}
