//! Rules for float comparisons and classes.

use super::Rewriter;
use crate::term::TermId;
use crate::{Class, Float, Op, Rounding, Sort};

fn comparison(op: Op, args: &[TermId]) -> Option<[TermId; 2]> {
    matches!(op, Op::FpLt | Op::FpLeq | Op::FpEq).then(|| [args[0], args[1]])
}

/// `x < x` is false; `x <= x` and `x == x` say that `x` is not NaN.
pub(super) fn compare_with_itself(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let [x, _] = comparison(op, args).filter(|[x, y]| x == y)?;
    let nan = rw.is(Class::Nan, x);
    Some(if op == Op::FpLt { rw.constant(false) } else { rw.not(nan) })
}

/// Nothing compares with NaN, and `x = NaN` is a class.
pub(super) fn compare_with_nan(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let is_nan = |term| rw.float(term).is_some_and(|k| k.is(Class::Nan));
    match (op, rw.sort(args[0])) {
        (Op::Equal, Sort::Float(_)) => is_nan(args[1]).then(|| rw.is(Class::Nan, args[0])),
        _ => comparison(op, args)?.into_iter().any(is_nan).then(|| rw.constant(false)),
    }
}

/// `x == 0` is a class, and `x == k` is `x = k` for any other number.
pub(super) fn equal_to_constant(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpEq, &[x, k]) = (op, args) else { return None };
    let zero = rw.float(k).filter(|k| !k.is(Class::Nan))?.is(Class::Zero);
    Some(if zero { rw.is(Class::Zero, x) } else { rw.make(Op::Equal, args) })
}

/// `x = -x` only for NaN.
pub(super) fn equal_to_opposite(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Equal, &[x, y]) = (op, args) else { return None };
    (rw.operands(Op::FpNeg, y)? == [x]).then(|| rw.is(Class::Nan, x))
}

/// `x + 0 < y` is `x < y`.
pub(super) fn compare_ignores_zero_sign(
    rw: &mut Rewriter,
    op: Op,
    args: &[TermId],
) -> Option<TermId> {
    let plain = comparison(op, args)?.map(|x| rw.without_zero_sign(x).unwrap_or(x));
    (plain != args).then(|| rw.make(op, &plain))
}

/// `-x < -y` is `y < x`, and `-x < k` is `-k < x`.
pub(super) fn compare_opposites(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpLt | Op::FpLeq | Op::FpEq | Op::Equal, &[x, y]) = (op, args) else { return None };
    let negated = |term| rw.operands::<1>(Op::FpNeg, term).is_some();
    if ![x, y].into_iter().all(|term| negated(term) || rw.value(term).is_some()) {
        return None;
    }
    let opposites = [y, x].map(|term| rw.make(Op::FpNeg, &[term]));
    Some(rw.make(op, &opposites))
}

/// A widened float compares in its own format, with another such or with a constant that is
/// rounded to keep the outcome.
pub(super) fn compare_widened(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let [x, y] = comparison(op, args)?;
    let narrow = |rw: &mut Rewriter, k, like, up: bool| {
        let mode = if up { Rounding::Up } else { Rounding::Down };
        let k: Float = rw.float(k)?.convert(rw.sort(like).format(), mode);
        Some(rw.constant(k))
    };
    let operands = match (rw.before_widening(x), rw.before_widening(y)) {
        (Some(x), Some(y)) if rw.sort(x) == rw.sort(y) => [x, y],
        _ if op == Op::FpEq => return None,
        (Some(x), None) => [x, narrow(rw, y, x, op == Op::FpLt)?],
        (None, Some(y)) => [narrow(rw, x, y, op == Op::FpLeq)?, y],
        _ => return None,
    };
    Some(rw.make(op, &operands))
}

/// Only the sign classes see a sign, and negation swaps them.
pub(super) fn class_of_signed(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::FpIs(class) = op else { return None };
    let (class, [x]) = match class {
        Class::Negative => (Class::Positive, rw.operands(Op::FpNeg, args[0])?),
        Class::Positive => (Class::Negative, rw.operands(Op::FpNeg, args[0])?),
        _ => (class, [rw.without_sign(args[0])?]),
    };
    Some(rw.is(class, x))
}

/// Widening keeps each class, but for making subnormals normal.
pub(super) fn class_of_widened(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::FpIs(class) = op else { return None };
    if matches!(class, Class::Normal | Class::Subnormal) {
        return None;
    }
    rw.before_widening(args[0]).map(|x| rw.is(class, x))
}
