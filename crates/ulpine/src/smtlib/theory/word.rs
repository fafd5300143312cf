//! The bit-vector operators that are defined by others.

use super::{Result, Theory};
use crate::smtlib::operand::Operand;
use crate::{BitVec, IBig, Op, Sort, Term};

#[derive(Clone, Copy, Debug)]
pub(in crate::smtlib) enum WordOp {
    Repeat(u32),
    RotateLeft(u32),
    RotateRight(u32),
    /// The distance is the second argument.
    RotateLeftBy,
    RotateRightBy,
    Compare,
    AllBits,
    AnyBit,
    Parity,
    NegationOverflows,
    UnsignedSumOverflows,
    UnsignedProductOverflows,
    /// Of a sum, a difference or a product.
    SignedOverflows(Op),
    QuotientOverflows,
}

impl Theory {
    pub(super) fn word_op(&mut self, op: WordOp, args: &[Term]) -> Result<Term> {
        use WordOp::*;
        let unary = matches!(
            op,
            Repeat(_)
                | RotateLeft(_)
                | RotateRight(_)
                | AllBits
                | AnyBit
                | Parity
                | NegationOverflows
        );
        let (a, b, width) = match (args, args.first().map(|&a| self.sort(a))) {
            (&[a], Some(&Sort::BitVec(width))) if unary => (a, a, width),
            (&[a, b], Some(sort @ &Sort::BitVec(width))) if !unary && sort == self.sort(b) => {
                (a, b, width)
            }
            _ => {
                let expected =
                    if unary { "one bit-vector" } else { "two bit-vectors of one width" };
                return Err(self.mismatch(expected, args.iter().copied().map(Operand::Term)));
            }
        };
        let least = || IBig::ONE << (width as usize - 1);
        match op {
            Repeat(count) => self.repeat(a, width, count),
            RotateLeft(distance) => self.rotate_left(a, width, distance % width),
            RotateRight(distance) => self.rotate_left(a, width, (width - distance % width) % width),
            RotateLeftBy => self.rotate_by(a, b, width, [Op::BvShl, Op::BvLshr]),
            RotateRightBy => self.rotate_by(a, b, width, [Op::BvLshr, Op::BvShl]),
            Compare => self.op(Op::Equal, &[a, b]).and_then(|same| self.bit(same, true)),
            AllBits => self.equals(a, IBig::NEG_ONE).and_then(|full| self.bit(full, true)),
            AnyBit => self.equals(a, IBig::ZERO).and_then(|empty| self.bit(empty, false)),
            Parity => self.parity(a, width),
            NegationOverflows => self.equals(a, least()),
            UnsignedSumOverflows => {
                let sum = self.op(Op::BvAdd, &[a, b])?;
                self.op(Op::BvUlt, &[sum, a])
            }
            UnsignedProductOverflows => self.overflows(Op::BvMul, Op::ZeroExtend(width), a, b),
            SignedOverflows(Op::BvMul) => self.overflows(Op::BvMul, Op::SignExtend(width), a, b),
            SignedOverflows(op) => self.overflows(op, Op::SignExtend(1), a, b),
            QuotientOverflows => {
                let both = [self.equals(a, least())?, self.equals(b, IBig::NEG_ONE)?];
                self.op(Op::And, &both)
            }
        }
    }

    fn word(&mut self, width: u32, value: impl Into<IBig>) -> Term {
        self.solver.constant(BitVec::wrapping(width, value))
    }

    fn equals(&mut self, a: Term, value: IBig) -> Result<Term> {
        let constant = self.word(self.sort(a).width(), value);
        self.op(Op::Equal, &[a, constant])
    }

    /// `#b1` where the condition is `wanted`, and `#b0` elsewhere.
    fn bit(&mut self, condition: Term, wanted: bool) -> Result<Term> {
        let (then, otherwise) = (self.word(1, u8::from(wanted)), self.word(1, u8::from(!wanted)));
        self.op(Op::Ite, &[condition, then, otherwise])
    }

    fn extract(&mut self, a: Term, high: u32, low: u32) -> Result<Term> {
        self.op(Op::Extract { high, low }, &[a])
    }

    /// By doubling, so that a million copies take forty terms.
    fn repeat(&mut self, a: Term, width: u32, count: u32) -> Result<Term> {
        Sort::bit_vec(u64::from(width) * u64::from(count))?;
        let mut copies = a;
        for place in (0..count.ilog2()).rev() {
            copies = self.op(Op::Concat, &[copies, copies])?;
            if count >> place & 1 == 1 {
                copies = self.op(Op::Concat, &[copies, a])?;
            }
        }
        Ok(copies)
    }

    fn rotate_left(&mut self, a: Term, width: u32, distance: u32) -> Result<Term> {
        if distance == 0 {
            return Ok(a);
        }
        let cut = width - distance;
        let parts = [self.extract(a, cut - 1, 0)?, self.extract(a, width - 1, cut)?];
        self.op(Op::Concat, &parts)
    }

    fn rotate_by(&mut self, a: Term, by: Term, width: u32, [out, back]: [Op; 2]) -> Result<Term> {
        let full = self.word(width, width);
        let distance = self.op(Op::BvUrem, &[by, full])?;
        let rest = self.op(Op::BvSub, &[full, distance])?;
        let parts = [self.op(out, &[a, distance])?, self.op(back, &[a, rest])?];
        self.op(Op::BvOr, &parts)
    }

    fn parity(&mut self, mut a: Term, mut width: u32) -> Result<Term> {
        while width > 1 {
            let half = width.div_ceil(2);
            let high = self.extract(a, width - 1, half)?;
            let halves =
                [self.op(Op::ZeroExtend(width % 2), &[high])?, self.extract(a, half - 1, 0)?];
            (a, width) = (self.op(Op::BvXor, &halves)?, half);
        }
        Ok(a)
    }

    /// Whether the exact result, for which `widen` makes room, differs from the wrapped one.
    fn overflows(&mut self, op: Op, widen: Op, a: Term, b: Term) -> Result<Term> {
        let wide = [self.op(widen, &[a])?, self.op(widen, &[b])?];
        let exact = self.op(op, &wide)?;
        let wrapped = self.extract(exact, self.sort(a).width() - 1, 0)?;
        let wrapped = self.op(widen, &[wrapped])?;
        self.op(Op::Distinct, &[exact, wrapped])
    }
}
