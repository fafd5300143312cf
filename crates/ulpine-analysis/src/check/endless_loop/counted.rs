//! Decides a loop by its counter.

use ulpine::Op;
use ulpine_ir::Operand;
use ulpine_ir::types::Int;

use super::orbit::Orbit;
use crate::check::flow::{Body, Comparison, Counter, Flow, Relation, Step, Test, Traits};

pub(super) enum Counted {
    Ends,
    Unless(Orbit),
}

impl Counted {
    pub(super) fn new(body: &Body) -> Option<Counted> {
        if body.tests.iter().any(|test| ends(body, test)) {
            return Some(Counted::Ends);
        }
        let [test] = &body.tests[..] else { return None };
        let (counter, comparison) = Counter::compared(body, test)?;
        let [((block, _), step)] = counter.steps[..] else { return None };
        let step = match step {
            Step::By(gain) => comparison.counter.constant(gain).into(),
            Step::ByValue(value) => value,
            Step::Shrinks { .. } | Step::ShiftsOut => return None,
        };
        let is_regular = body.runs_once(block)
            && [step, comparison.limit].iter().all(|value| body.is_invariant(*value))
            && !(body.own | body.of_callees).has(Traits::HALTS);
        is_regular.then_some(Counted::Unless(Orbit {
            comparison,
            step,
            is_exact: counter.is_exact,
        }))
    }
}

/// Whether the test makes each run leave, or else have undefined behaviour.
fn ends(body: &Body, test: &Test) -> bool {
    let never_returns = |counter: &Counter| counter.is_exact && counter.stride().is_some();
    if body.dominates(test.block, body.latch)
        && Counter::deciding(body, test.condition).iter().any(never_returns)
    {
        return true;
    }
    let Some((counter, comparison)) = Counter::compared(body, test) else { return false };
    let Comparison { relation, limit, counter: own, compared, .. } = comparison;
    let (low, high) = bounds(body.flow, limit, compared);
    let (least, greatest) = (own.least(), own.greatest() as i128);
    // Beyond this, no value stays in the loop.
    let last = match relation {
        Relation::Below { or_equal } => high - i128::from(!or_equal),
        Relation::Above { or_equal } => low + i128::from(!or_equal),
        _ => 0,
    };
    let all = |is: fn(&Step) -> bool| counter.steps.iter().all(|(_, step)| is(step));
    if all(|it| matches!(it, Step::Shrinks { .. })) || all(|it| matches!(it, Step::ShiftsOut)) {
        let may_stick =
            counter.steps.iter().any(|it| matches!(it.1, Step::Shrinks { may_stick: true }));
        return match relation {
            Relation::Above { .. } => last > 0 && (own.signed || !may_stick),
            _ => relation == Relation::Differs && (low, high) == (0, 0) && !may_stick,
        };
    }
    let is_nested = counter.steps.iter().any(|((block, _), _)| body.is_in_inner_loop(*block));
    let Some(stride) = counter.stride().filter(|_| !is_nested) else { return false };
    // One odd step visits every value.
    let visits_all = counter.steps.len() == 1 && stride % 2 != 0;
    match relation {
        Relation::Below { .. } => {
            (visits_all && last < greatest) || (stride > 0 && last + stride <= greatest)
        }
        Relation::Above { .. } => {
            (visits_all && last > least) || (stride < 0 && last + stride >= least)
        }
        Relation::Differs => {
            visits_all && least <= low && high <= greatest && body.is_invariant(limit)
        }
        Relation::Equal => visits_all && body.is_invariant(limit),
    }
}

/// The least and the greatest value of a word, as far as its form shows.
fn bounds(flow: &Flow, word: Operand, int: Int) -> (i128, i128) {
    let number = |operand| {
        let constant = flow.constant(operand)?;
        if int.signed {
            constant.signed_constant()
        } else {
            constant.constant().map(|it| it as i128)
        }
    };
    let all = (int.least(), int.greatest() as i128);
    let inner =
        |operand, more: u32, signed| bounds(flow, operand, Int { bits: int.bits - more, signed });
    let found = match (number(word), flow.operation(word)) {
        (Some(only), _) => (only, only),
        (_, Some((Op::ZeroExtend(more), &[narrow]))) => inner(narrow, more, false),
        (_, Some((Op::SignExtend(more), &[narrow]))) => inner(narrow, more, true),
        (_, Some((op, &[a, b]))) if number(b).is_some() => {
            match (op, number(b), inner(a, 0, int.signed)) {
                (Op::BvAdd, Some(b), (low, high)) => (low + b, high + b),
                (Op::BvSub, Some(b), (low, high)) => (low - b, high - b),
                (Op::BvAnd, Some(mask @ 0..), _) => (0, mask),
                (Op::BvLshr, Some(count @ 0..64), (low @ 0.., high)) => {
                    (low >> count, high >> count)
                }
                (Op::BvAshr, Some(count @ 0..64), (low, high)) if int.signed => {
                    (low >> count, high >> count)
                }
                (Op::BvUdiv, Some(b @ 1..), (low @ 0.., high)) => (low / b, high / b),
                (Op::BvSdiv, Some(b @ 1..), (low, high)) if int.signed => (low / b, high / b),
                _ => all,
            }
        }
        _ => all,
    };
    if all.0 <= found.0 && found.1 <= all.1 { found } else { all }
}
