//! Rules for float arithmetic. Few laws of the reals survive rounding, zeros and NaN.

use super::Rewriter;
use crate::term::TermId;
use crate::{Class, Float, IBig, Op, Rounding};

impl Rewriter {
    /// `x`, if `term` differs from it only in the sign of zero: by adding a zero, or by
    /// negating `x` where it is zero.
    pub(super) fn without_zero_sign(&self, term: TermId) -> Option<TermId> {
        match self.application(term)? {
            (Op::FpAdd, &[_, x, k]) => self.float(k)?.is(Class::Zero).then_some(x),
            (Op::Ite, &[condition, opposite, x]) if self.operands(Op::FpNeg, opposite)? == [x] => {
                let is_zero = |part| self.operands(Op::FpIs(Class::Zero), part) == Some([x]);
                self.operands::<2>(Op::And, condition)?.into_iter().any(is_zero).then_some(x)
            }
            _ => None,
        }
    }

    /// A term of the same magnitude with one less operation on its sign.
    pub(super) fn without_sign(&self, term: TermId) -> Option<TermId> {
        match self.application(term)? {
            (Op::FpNeg | Op::FpAbs, &[x]) => Some(x),
            _ => self.without_zero_sign(term),
        }
    }

    fn one(&self, like: TermId) -> Float {
        Float::from_integer(self.sort(like).format(), &IBig::ONE, Rounding::NearestEven)
    }
}

/// `--x` is `x`, and `|-x|` is `|x|`.
pub(super) fn signs(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    match op {
        Op::FpNeg => rw.operands(op, args[0]).map(|[x]| x),
        Op::FpAbs => rw.without_sign(args[0]).map(|x| rw.make(op, &[x])),
        _ => None,
    }
}

/// Arithmetic on NaN is NaN.
pub(super) fn nan_operand(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let operands = match op {
        Op::FpAdd | Op::FpSub | Op::FpMul | Op::FpDiv | Op::FpFma => &args[1..],
        Op::FpRem => args,
        _ => return None,
    };
    operands.iter().copied().find(|&x| rw.float(x).is_some_and(|x| x.is(Class::Nan)))
}

/// `x + -y` is `x - y`; `x - -y` is `x + y`; `x - k` is `x + -k`.
pub(super) fn negated_addend(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpAdd | Op::FpSub, &[mode, x, y]) = (op, args) else { return None };
    let negated = |term| rw.operands(Op::FpNeg, term);
    let (op, x, y) = match (op, negated(x), negated(y)) {
        (Op::FpSub, _, Some([y])) => (Op::FpAdd, x, y),
        (Op::FpSub, ..) => (Op::FpAdd, x, rw.float(y).map(Float::neg).map(|k| rw.constant(k))?),
        (_, _, Some([y])) => (Op::FpSub, x, y),
        (_, Some([x]), _) => (Op::FpSub, y, x),
        _ => return None,
    };
    Some(rw.make(op, &[mode, x, y]))
}

/// `x + -0` is `x`; when rounding down, `x + +0` is.
pub(super) fn neutral_zero(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpAdd, &[mode, x, k]) = (op, args) else { return None };
    let neutral = Float::zero(rw.sort(x).format(), rw.mode(mode)? != Rounding::Down);
    (*rw.float(k)? == neutral).then_some(x)
}

/// `(x + 0) + y` is `(x + y) + 0`. A sum that starts from zero thus ends with it, where a
/// comparison can drop it.
pub(super) fn hoist_zero(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpAdd, &[mode, a, b]) = (op, args) else { return None };
    let is_zero = |term| rw.float(term).is_some_and(|k| k.is(Class::Zero));
    let (x, zero, y) = [(a, b), (b, a)].into_iter().find_map(|(sum, y)| {
        let [inner_mode, x, k] = rw.operands(op, sum)?;
        (inner_mode == mode && is_zero(k) && !is_zero(y)).then_some((x, k, y))
    })?;
    let sum = rw.make(op, &[mode, x, y]);
    Some(rw.make(op, &[mode, sum, zero]))
}

/// `x * 1` and `x / 1` are `x`; with -1 they are `-x`.
pub(super) fn unit_factor(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpMul | Op::FpDiv, &[_, x, k]) = (op, args) else { return None };
    let factor = rw.float(k).filter(|k| k.abs() == rw.one(x))?;
    Some(if factor.is(Class::Negative) { rw.make(Op::FpNeg, &[x]) } else { x })
}

/// `x / k` is `x * (1 / k)` where the reciprocal is exact.
pub(super) fn exact_reciprocal(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpDiv, &[mode, x, k]) = (op, args) else { return None };
    let divisor = rw.float(k).filter(|k| k.exponent().is_some())?;
    let [above, below] = [Rounding::Up, Rounding::Down].map(|mode| rw.one(x).div(divisor, mode));
    let reciprocal = (above == below).then(|| rw.constant(above))?;
    Some(rw.make(Op::FpMul, &[mode, x, reciprocal]))
}

/// `-x * y` is `-(x * y)`, and so for division, in the modes that treat both signs alike.
pub(super) fn negated_factor(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpMul | Op::FpDiv, &[mode, x, y]) = (op, args) else { return None };
    rw.mode(mode).filter(|mode| !matches!(mode, Rounding::Up | Rounding::Down))?;
    let operands = match [x, y].map(|term| rw.operands(Op::FpNeg, term)) {
        [Some([x]), _] => [mode, x, y],
        [_, Some([y])] => [mode, x, y],
        _ => return None,
    };
    let opposite = rw.make(op, &operands);
    Some(rw.make(Op::FpNeg, &[opposite]))
}

/// `|x| * |x|` and `(x + 0) * (x + 0)` are `x * x`.
pub(super) fn square_ignores_sign(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpMul, &[mode, a, b]) = (op, args) else { return None };
    let x = rw.without_sign(a).filter(|_| a == b)?;
    Some(rw.make(op, &[mode, x, x]))
}

/// `x - x` is a zero and `x / x` is one, unless they are NaN.
pub(super) fn with_itself(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpSub | Op::FpDiv, &[mode, x, y]) = (op, args) else { return None };
    if x != y || rw.value(x).is_some() {
        return None;
    }
    let one = rw.constant(rw.one(x));
    let usual = rw.make(op, &[mode, one, one]);
    let mut invalid = vec![rw.is(Class::Nan, x), rw.is(Class::Infinite, x)];
    if op == Op::FpDiv {
        invalid.push(rw.is(Class::Zero, x));
    }
    let invalid = rw.make(Op::Or, &invalid);
    let nan = rw.constant(Float::nan(rw.sort(x).format()));
    Some(rw.make(Op::Ite, &[invalid, nan, usual]))
}
