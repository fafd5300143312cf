//! Rules for bit-vector arithmetic and comparisons.

use dashu_int::ops::{BitTest, PowerOfTwo};

use super::Rewriter;
use crate::term::TermId;
use crate::{IBig, Op, Sort};

/// `x + 0`, `x * 1`, `x & -1` and their like are `x`; `x * 0`, `x & 0`, `x | -1` are constant.
pub(super) fn neutral_or_absorbing(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    use Op::*;
    let (&[x, k], Sort::BitVec(_)) = (args, rw.sort(args[0])) else { return None };
    match (op, i8::try_from(rw.bit_vec(k)?.signed()).ok()?) {
        (BvAdd | BvOr | BvXor | BvShl | BvLshr | BvAshr, 0)
        | (BvMul | BvUdiv | BvSdiv, 1)
        | (BvAnd, -1) => Some(x),
        (BvMul | BvAnd, 0) | (BvOr, -1) => Some(k),
        (BvXor, -1) => Some(rw.make(BvNot, &[x])),
        _ => None,
    }
}

/// `x & x` is `x`, `x - x` is zero, `x < x` is false, and their like.
pub(super) fn same_operands(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let &[x, y] = args else { return None };
    match op {
        _ if x != y => None,
        Op::BvAnd | Op::BvOr => Some(x),
        Op::BvXor | Op::BvSub | Op::BvUrem | Op::BvSrem => Some(rw.word(rw.width(x), 0)),
        Op::BvUlt | Op::BvSlt => Some(rw.constant(false)),
        _ => None,
    }
}

/// `!!x` is `x`.
pub(super) fn double_complement(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::BvNot = op else { return None };
    rw.operands(op, args[0]).map(|[x]| x)
}

/// `x - k` is `x + -k`, and `(x + j) + k` is `x + (j + k)`; so too for the other
/// associative operations.
pub(super) fn gather_constants(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    use Op::*;
    let (BvSub | BvAdd | BvMul | BvAnd | BvOr | BvXor, &[inner, k]) = (op, args) else {
        return None;
    };
    rw.value(k)?;
    if op == BvSub {
        let opposite = rw.make(BvNeg, &[k]);
        return Some(rw.make(BvAdd, &[inner, opposite]));
    }
    let [x, j] = rw.operands(op, inner)?;
    rw.value(j)?;
    let both = rw.make(op, &[j, k]);
    Some(rw.make(op, &[x, both]))
}

/// `(x + y) - y` and `(x - y) + y` are `x`.
pub(super) fn cancel_addend(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let other_than = |[a, b]: [TermId; 2], y| (b == y).then_some(a);
    match (op, args) {
        (Op::BvSub, &[sum, y]) => {
            let [a, b] = rw.operands(Op::BvAdd, sum)?;
            other_than([a, b], y).or(other_than([b, a], y))
        }
        (Op::BvAdd, &[a, b]) => {
            let cancel = |difference, y| other_than(rw.operands(Op::BvSub, difference)?, y);
            cancel(a, b).or(cancel(b, a))
        }
        _ => None,
    }
}

/// `x + j = k` is `x = k - j`, and `x - y = 0` is `x = y`.
pub(super) fn solve_for_operand(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Equal, &[left, k]) = (op, args) else { return None };
    rw.value(k)?;
    let sides = match rw.application(left)? {
        (Op::BvAdd, &[x, j]) if rw.value(j).is_some() => [x, rw.make(Op::BvSub, &[k, j])],
        (Op::BvSub | Op::BvXor, &[x, y]) if rw.bit_vec(k)?.unsigned().is_zero() => [x, y],
        _ => return None,
    };
    Some(rw.make(Op::Equal, &sides))
}

/// Unsigned division by a power of two is a shift, and its remainder a mask.
pub(super) fn power_of_two(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::BvUdiv | Op::BvUrem, &[x, k]) = (op, args) else { return None };
    let power = rw.bit_vec(k).map(|k| k.unsigned().clone()).filter(|k| k.is_power_of_two())?;
    let (op, operand) = match op {
        Op::BvUdiv => (Op::BvLshr, IBig::from(power.bit_len() - 1)),
        _ => (Op::BvAnd, IBig::from(power) - IBig::ONE),
    };
    let operand = rw.word(rw.width(x), operand);
    Some(rw.make(op, &[x, operand]))
}

/// No unsigned number is below zero or above all ones.
pub(super) fn nothing_beyond(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::BvUlt, &[x, y]) = (op, args) else { return None };
    let is = |term, value: IBig| rw.bit_vec(term).is_some_and(|k| k.signed() == value);
    (is(y, IBig::ZERO) || is(x, IBig::NEG_ONE)).then(|| rw.constant(false))
}
