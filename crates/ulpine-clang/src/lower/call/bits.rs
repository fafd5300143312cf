//! The builtins on integers: counts of bits, rearrangements, saturation and checked arithmetic.

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::{Form, Int, Type};
use ulpine_ir::*;
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use crate::lower::{Lowering, Value};

/// Any count of the bits of a word fits this.
const COUNT: Int = Int { bits: 8, signed: false };

fn count(value: u32) -> Operand {
    Expr::bits(COUNT.bits, value.into()).into()
}

impl Lowering<'_> {
    pub(super) fn bit_builtin(
        &mut self,
        name: &str,
        arguments: &[Value],
        ty: &Type,
    ) -> Option<Value> {
        let (word, int, result) = (arguments.first()?, arguments[0].ty.int()?, ty.int()?);
        // The suffix only tells the type: `clzll`, `bswap32`.
        let stem = name.trim_end_matches(char::is_numeric).trim_end_matches('l');
        let (x, width) = (word.operand(), int.bits);
        let (value, its) = match (stem, arguments) {
            ("clz" | "clzs" | "clzg" | "ctz" | "ctzs" | "ctzg", [_]) => {
                let zeros = self.zeros(x, width, stem.starts_with("clz"));
                (self.unless_zero(word, zeros), COUNT)
            }
            ("arm_clz", [_]) => (self.zeros(x, width, true), COUNT),
            ("ffs", [_]) => {
                let (zeros, is_set) = (self.zeros(x, width, false), self.truth(word));
                let position = self.apply(Op::BvAdd, &[zeros, count(1)]);
                (self.ite(is_set, position, count(0)), COUNT)
            }
            ("clrsb", [_]) => {
                let signs =
                    self.apply(Op::BvAshr, &[x, Expr::bits(width, (width - 1).into()).into()]);
                let differing = self.apply(Op::BvXor, &[x, signs]);
                let zeros = self.zeros(differing, width, true);
                (self.apply(Op::BvSub, &[zeros, count(1)]), COUNT)
            }
            ("popcount" | "popcountg", [_]) => (self.fold_bits(Op::BvAdd, x, width), COUNT),
            ("parity", [_]) => (self.fold_bits(Op::BvXor, x, width), COUNT),
            ("bswap", [_]) => (self.reversed(x, width, 8), int),
            ("bitreverse" | "arm_rbit", [_]) => (self.reversed(x, width, 1), int),
            ("rotateleft" | "rotateright", [_, by]) if by.ty.int() == Some(int) => {
                (self.rotated(x, width, by.operand(), stem == "rotateleft"), int)
            }
            ("arm_ssat" | "arm_usat", [_, bits]) if bits.ty.int()?.bits == width => {
                (self.saturated(x, width, bits.operand(), stem == "arm_ssat"), int)
            }
            _ => return None,
        };
        let value = self.resize(value, its, result.bits);
        Some(self.scalar_value(ty.clone(), value))
    }

    fn bits_at(&mut self, word: Operand, low: u32, width: u32) -> Operand {
        self.apply(Op::Extract { high: low + width - 1, low }, &[word])
    }

    /// How many zeros the word begins or ends with.
    fn zeros(&mut self, word: Operand, width: u32, leading: bool) -> Operand {
        (0..width).rev().fold(count(width), |further, zeros| {
            let bit = self.bits_at(word, if leading { width - 1 - zeros } else { zeros }, 1);
            let is_set = self.apply(Op::Equal, &[bit, Expr::bits(1, 1).into()]);
            self.ite(is_set, count(zeros), further)
        })
    }

    fn unless_zero(&mut self, word: &Value, zeros: Operand) -> Operand {
        let gap = Gap { cause: Cause::Improper("count the zeros of 0"), at: self.body.at };
        let is_set = self.truth(word);
        let is_zero = self.not(is_set);
        self.emit(Instruction::Doubt(is_zero, gap.clone()));
        let any = self.unknown(Type::integer(COUNT.bits, false), gap);
        self.ite(is_zero, any.operand(), zeros)
    }

    fn fold_bits(&mut self, op: Op, word: Operand, width: u32) -> Operand {
        (0..width).fold(count(0), |so_far, position| {
            let bit = self.bits_at(word, position, 1);
            let bit = self.apply(Op::ZeroExtend(COUNT.bits - 1), &[bit]);
            self.apply(op, &[so_far, bit])
        })
    }

    /// The word with its pieces of this many bits in the opposite order.
    fn reversed(&mut self, word: Operand, width: u32, piece: u32) -> Operand {
        let first = self.bits_at(word, 0, piece);
        (1..width / piece).fold(first, |high, number| {
            let low = self.bits_at(word, number * piece, piece);
            self.apply(Op::Concat, &[high, low])
        })
    }

    fn rotated(&mut self, word: Operand, width: u32, by: Operand, left: bool) -> Operand {
        let back = self.apply(Op::BvNeg, &[by]);
        let shifts = if left {
            [(Op::BvShl, by), (Op::BvLshr, back)]
        } else {
            [(Op::BvLshr, by), (Op::BvShl, back)]
        };
        let parts = shifts.map(|(op, by)| {
            let by = self.apply(Op::BvAnd, &[by, Expr::bits(width, (width - 1).into()).into()]);
            self.apply(op, &[word, by])
        });
        self.apply(Op::BvOr, &parts)
    }

    /// The nearest value to a signed word that fits so many bits.
    fn saturated(&mut self, word: Operand, width: u32, bits: Operand, signed: bool) -> Operand {
        let [zero, one] = [0, 1].map(|n| Operand::from(Expr::bits(width, n)));
        let digits = if signed { self.apply(Op::BvSub, &[bits, one]) } else { bits };
        let limit = self.apply(Op::BvShl, &[one, digits]);
        let greatest = self.apply(Op::BvSub, &[limit, one]);
        let least = if signed { self.apply(Op::BvNot, &[greatest]) } else { zero };
        let (above, below) =
            (self.apply(Op::BvSlt, &[greatest, word]), self.apply(Op::BvSlt, &[word, least]));
        let raised = self.ite(below, least, word);
        self.ite(above, greatest, raised)
    }

    /// `add_overflow`, `umull_overflow` and the like: the exact result, cut to fit the third argument.
    pub(super) fn checked_arithmetic(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        let (stem, [a, b, out]) = (name.strip_suffix("_overflow")?, arguments) else { return None };
        let ops = [("add", Op::BvAdd), ("sub", Op::BvSub), ("mul", Op::BvMul)];
        let (_, op) = ops.into_iter().find(|(verb, _)| stem.contains(verb))?;
        let ty = out.ty.pointee()?;
        let (Form::Int(to), left, right) = (&ty.form, a.ty.int()?, b.ty.int()?) else {
            return None;
        };
        if left.bits.max(right.bits).max(to.bits) > 64 {
            return None;
        }
        // The greatest products look negative in 128 bits, but still fit no narrower type.
        let needed = if op == Op::BvMul {
            left.bits + right.bits + 1
        } else {
            left.bits.max(right.bits) + 2
        };
        let wide = Int { bits: needed.max(to.bits + 1).min(128), signed: true };
        let operands =
            [(a, left), (b, right)].map(|(x, int)| self.resize(x.operand(), int, wide.bits));
        let exact = self.apply(op, &operands);
        let cut = self.resize(exact, wide, to.bits);
        let place = self.access_behind(out);
        self.emit(Instruction::Store(place, cut));
        let kept = self.resize(cut, *to, wide.bits);
        let fits = self.apply(Op::Equal, &[kept, exact]);
        let overflows = self.not(fits);
        Some(self.truth_value(overflows))
    }
}
