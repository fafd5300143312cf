//! Rules for connectives, equality and `ite`.

use super::Rewriter;
use crate::term::{Args, TermId};
use crate::{Op, Sort};

/// `not (not a)` is `a`.
pub(super) fn double_negation(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Not, &[inner]) = (op, args) else { return None };
    rw.operands(Op::Not, inner).map(|[a]| a)
}

/// Drops `true` and repeats; `false` or a term beside its negation settles it.
pub(super) fn conjunction(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::And = op else { return None };
    let mut kept: Args = args.iter().copied().filter(|&arg| rw.truth(arg).is_none()).collect();
    kept.dedup();
    let opposed =
        |&arg| rw.operands(Op::Not, arg).is_some_and(|[a]| kept.binary_search(&a).is_ok());
    if args.iter().any(|&arg| rw.truth(arg) == Some(false)) || kept.iter().any(opposed) {
        return Some(rw.constant(false));
    }
    match kept[..] {
        [only] => Some(only),
        _ => (kept.len() < args.len()).then(|| rw.make(Op::And, &kept)),
    }
}

/// Of two operands, a constant, a repeat or a term beside its negation settles `and` and `or`.
pub(super) fn plain_connective(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::And | Op::Or, &[a, b]) = (op, args) else { return None };
    let deciding = op == Op::Or;
    [(a, b), (b, a)].into_iter().find_map(|(a, b)| match rw.truth(b) {
        Some(truth) => Some(if truth == deciding { b } else { a }),
        None if a == b => Some(a),
        None => (rw.operands(Op::Not, b)? == [a]).then(|| rw.constant(deciding)),
    })
}

/// `a => b` is `not a or b`.
pub(super) fn implication(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Implies, &[a, b]) = (op, args) else { return None };
    let not_a = rw.not(a);
    Some(rw.make(Op::Or, &[not_a, b]))
}

/// `a = a` is true.
pub(super) fn equal_to_itself(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    (op == Op::Equal && args[0] == args[1]).then(|| rw.constant(true))
}

/// `a = true` is `a`, `a = false` is `not a`, and `(not a) = b` is `not (a = b)`.
pub(super) fn equivalence(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Equal, &[a, b], Sort::Bool) = (op, args, rw.sort(args[0])) else { return None };
    if let Some(truth) = rw.truth(b) {
        return Some(if truth { a } else { rw.not(a) });
    }
    let strip = |(a, b)| rw.operands(Op::Not, a).map(|[a]| [a, b]);
    let stripped = [(a, b), (b, a)].into_iter().find_map(strip)?;
    Some(rw.make(Op::Xor, &stripped))
}

/// A known condition or equal branches need no choice; a negated condition swaps them.
pub(super) fn plain_choice(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Ite, &[condition, a, b]) = (op, args) else { return None };
    match rw.truth(condition) {
        Some(truth) => Some(if truth { a } else { b }),
        None if a == b => Some(a),
        None => rw.operands(Op::Not, condition).map(|[c]| rw.make(Op::Ite, &[c, b, a])),
    }
}

/// `ite(c, ite(c, a, _), ite(c, _, b))` is `ite(c, a, b)`.
pub(super) fn repeated_condition(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::Ite = op else { return None };
    let branch = |place: usize| match rw.operands::<3>(Op::Ite, args[place]) {
        Some(inner) if inner[0] == args[0] => inner[place],
        _ => args[place],
    };
    let direct = [args[0], branch(1), branch(2)];
    (direct != args).then(|| rw.make(Op::Ite, &direct))
}

/// A choice of Booleans with a constant branch is a conjunction or a disjunction.
pub(super) fn boolean_choice(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Ite, &[c, a, b]) = (op, args) else { return None };
    let Sort::Bool = rw.sort(a) else { return None };
    let (op, parts) = match (rw.truth(a), rw.truth(b)) {
        (Some(true), _) => (Op::Or, [c, b]),
        (Some(false), _) => (Op::And, [b, rw.not(c)]),
        (_, Some(true)) => (Op::Implies, [c, a]),
        (_, Some(false)) => (Op::And, [c, a]),
        _ => return None,
    };
    Some(rw.make(op, &parts))
}

/// `f(ite(c, j, k))` is `ite(c, f(j), f(k))`, where `j`, `k` and the other arguments of `f`
/// are constants. This undoes C's conversion of a truth value to `int` and back.
pub(super) fn choice_of_constants(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let mut unknown = (0..args.len()).filter(|&place| rw.value(args[place]).is_none());
    let (Some(place), None) = (unknown.next(), unknown.next()) else { return None };
    let [condition, j, k] = rw.operands(Op::Ite, args[place])?;
    rw.value(j).and(rw.value(k))?;
    let [a, b] = [j, k].map(|branch| {
        let mut args = Args::from_slice(args);
        args[place] = branch;
        rw.make(op, &args)
    });
    Some(rw.make(Op::Ite, &[condition, a, b]))
}
