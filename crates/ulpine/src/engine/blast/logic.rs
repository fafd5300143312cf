//! Boolean functions. Each folds what it can, and brings the rest to one normal form so that
//! hashing finds it again.

use super::circuit::{Bit, Circuit, FALSE, Gate, TRUE};

impl Circuit {
    pub(super) fn and(&self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (FALSE, _) => FALSE,
            (TRUE, b) => b,
            (a, b) if a == b => a,
            (a, b) if a == !b => FALSE,
            (a, b) => self.make(Gate::And([a, b])),
        }
    }

    pub(super) fn or(&self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub(super) fn all(&self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        bits.into_iter().fold(TRUE, |all, bit| self.and(all, bit))
    }

    pub(super) fn any(&self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(|bit| !bit))
    }

    pub(super) fn xor(&self, a: Bit, b: Bit) -> Bit {
        let plain = match (a.min(b).plain(), a.max(b).plain()) {
            (FALSE, b) => b,
            (a, b) if a == b => FALSE,
            (a, b) => self.make(Gate::Xor([a, b])),
        };
        plain.inverted_if(a.is_inverted() != b.is_inverted())
    }

    pub(super) fn same(&self, a: Bit, b: Bit) -> Bit {
        !self.xor(a, b)
    }

    pub(super) fn ite(&self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        let (c, t, e) = match condition.is_inverted() {
            true => (!condition, otherwise, then),
            false => (condition, then, otherwise),
        };
        match () {
            () if c == FALSE || t == e => e,
            () if t == TRUE || t == c => self.or(c, e),
            () if t == FALSE || t == !c => self.and(!c, e),
            () if e == FALSE || e == c => self.and(c, t),
            () if e == TRUE || e == !c => self.or(!c, t),
            () if t == !e => self.xor(c, e),
            () => {
                let invert = t.is_inverted();
                self.make(Gate::Ite([c, t.plain(), e.inverted_if(invert)])).inverted_if(invert)
            }
        }
    }

    /// Whether an odd number of the bits are set: a full adder's sum.
    pub(super) fn parity(&self, mut bits: [Bit; 3]) -> Bit {
        bits.sort_unstable();
        let plain = match bits.map(Bit::plain) {
            [FALSE, b, c] => self.xor(b, c),
            [a, b, c] if a == b => c,
            [a, b, c] if b == c => a,
            plain => self.make(Gate::Parity(plain)),
        };
        plain.inverted_if(bits.iter().fold(false, |odd, bit| odd != bit.is_inverted()))
    }

    /// Whether two or more of the bits are set: a full adder's carry.
    pub(super) fn majority(&self, mut bits: [Bit; 3]) -> Bit {
        bits.sort_unstable();
        match bits {
            [a, b, c] if a == b || b == c => b,
            [a, b, c] if a == !b => c,
            [a, b, c] if b == !c => a,
            [FALSE, b, c] => self.and(b, c),
            [TRUE, b, c] => self.or(b, c),
            [a, ..] => {
                let invert = a.is_inverted();
                let operands = bits.map(|bit| bit.inverted_if(invert));
                self.make(Gate::Majority(operands)).inverted_if(invert)
            }
        }
    }
}
