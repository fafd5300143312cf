//! The builtins on integers: counts of bits, rearrangements, saturation and checked arithmetic.

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::{Form, Int, Type};
use ulpine_ir::{Emit, Instruction, Operand};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Library;
use crate::lower::code::Builder;
use crate::lower::code::value::Value;

/// Any count of the bits of a word fits this.
const COUNT: Int = Int { bits: 8, signed: false };

fn count(value: u32) -> Operand {
    Expr::bits(COUNT.bits, value.into()).into()
}

impl Library<'_> {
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
                let zeros = zeros(self.code, x, width, stem.starts_with("clz"));
                (self.unless_zero(word, zeros), COUNT)
            }
            ("arm_clz", [_]) => (zeros(self.code, x, width, true), COUNT),
            ("ffs", [_]) => {
                let (zeros, is_set) =
                    (zeros(self.code, x, width, false), self.operators().truth(word));
                let position = self.code.apply(Op::BvAdd, &[zeros, count(1)]);
                (self.code.ite(is_set, position, count(0)), COUNT)
            }
            ("clrsb", [_]) => {
                let signs =
                    self.code.apply(Op::BvAshr, &[x, Expr::bits(width, (width - 1).into()).into()]);
                let differing = self.code.apply(Op::BvXor, &[x, signs]);
                let zeros = zeros(self.code, differing, width, true);
                (self.code.apply(Op::BvSub, &[zeros, count(1)]), COUNT)
            }
            ("popcount" | "popcountg", [_]) => (fold_bits(self.code, Op::BvAdd, x, width), COUNT),
            ("parity", [_]) => (fold_bits(self.code, Op::BvXor, x, width), COUNT),
            ("bswap", [_]) => (reversed(self.code, x, width, 8), int),
            ("bitreverse" | "arm_rbit", [_]) => (reversed(self.code, x, width, 1), int),
            ("rotateleft" | "rotateright", [_, by]) if by.ty.int() == Some(int) => {
                (rotated(self.code, x, width, by.operand(), stem == "rotateleft"), int)
            }
            ("arm_ssat" | "arm_usat", [_, bits]) if bits.ty.int()?.bits == width => {
                (saturated(self.code, x, width, bits.operand(), stem == "arm_ssat"), int)
            }
            _ => return None,
        };
        let value = self.code.resize(value, its, result.bits);
        Some(self.code.scalar_value(ty.clone(), value))
    }

    fn unless_zero(&mut self, word: &Value, zeros: Operand) -> Operand {
        let gap = Gap { cause: Cause::Improper("count the zeros of 0"), at: self.code.at };
        let is_set = self.operators().truth(word);
        let is_zero = self.code.not(is_set);
        self.code.emit(Instruction::Doubt(is_zero, gap.clone()));
        let any = self.code.unknown(self.file.types(), Type::integer(COUNT.bits, false), gap);
        self.code.ite(is_zero, any.operand(), zeros)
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
            [(a, left), (b, right)].map(|(x, int)| self.code.resize(x.operand(), int, wide.bits));
        let exact = self.code.apply(op, &operands);
        let cut = self.code.resize(exact, wide, to.bits);
        let place = self.code.access_behind(out);
        self.code.emit(Instruction::Store(place, cut));
        let kept = self.code.resize(cut, *to, wide.bits);
        let fits = self.code.apply(Op::Equal, &[kept, exact]);
        let overflows = self.code.not(fits);
        Some(self.code.truth_value(overflows))
    }
}

fn bits_at(code: &mut Builder, word: Operand, low: u32, width: u32) -> Operand {
    code.apply(Op::Extract { high: low + width - 1, low }, &[word])
}

/// How many zeros the word begins or ends with.
fn zeros(code: &mut Builder, word: Operand, width: u32, leading: bool) -> Operand {
    (0..width).rev().fold(count(width), |further, zeros| {
        let bit = bits_at(code, word, if leading { width - 1 - zeros } else { zeros }, 1);
        let is_set = code.apply(Op::Equal, &[bit, Expr::bits(1, 1).into()]);
        code.ite(is_set, count(zeros), further)
    })
}

fn fold_bits(code: &mut Builder, op: Op, word: Operand, width: u32) -> Operand {
    (0..width).fold(count(0), |so_far, position| {
        let bit = bits_at(code, word, position, 1);
        let bit = code.apply(Op::ZeroExtend(COUNT.bits - 1), &[bit]);
        code.apply(op, &[so_far, bit])
    })
}

/// The word with its pieces of this many bits in the opposite order.
fn reversed(code: &mut Builder, word: Operand, width: u32, piece: u32) -> Operand {
    let first = bits_at(code, word, 0, piece);
    (1..width / piece).fold(first, |high, number| {
        let low = bits_at(code, word, number * piece, piece);
        code.apply(Op::Concat, &[high, low])
    })
}

fn rotated(code: &mut Builder, word: Operand, width: u32, by: Operand, left: bool) -> Operand {
    let back = code.apply(Op::BvNeg, &[by]);
    let shifts = if left {
        [(Op::BvShl, by), (Op::BvLshr, back)]
    } else {
        [(Op::BvLshr, by), (Op::BvShl, back)]
    };
    let parts = shifts.map(|(op, by)| {
        let by = code.apply(Op::BvAnd, &[by, Expr::bits(width, (width - 1).into()).into()]);
        code.apply(op, &[word, by])
    });
    code.apply(Op::BvOr, &parts)
}

/// The nearest value to a signed word that fits so many bits.
fn saturated(
    code: &mut Builder,
    word: Operand,
    width: u32,
    bits: Operand,
    signed: bool,
) -> Operand {
    let [zero, one] = [0, 1].map(|n| Operand::from(Expr::bits(width, n)));
    let digits = if signed { code.apply(Op::BvSub, &[bits, one]) } else { bits };
    let limit = code.apply(Op::BvShl, &[one, digits]);
    let greatest = code.apply(Op::BvSub, &[limit, one]);
    let least = if signed { code.apply(Op::BvNot, &[greatest]) } else { zero };
    let (above, below) =
        (code.apply(Op::BvSlt, &[greatest, word]), code.apply(Op::BvSlt, &[word, least]));
    let raised = code.ite(below, least, word);
    code.ite(above, greatest, raised)
}
