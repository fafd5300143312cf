//! Modified condition/decision coverage: two runs show that a condition alone changes its decision.
//!
//! A temporary gathers the outcomes of a decision's conditions. Each way to evaluate the decision
//! is a probe, and a condition's goal is reached by any pair of those that shows its independence.

use rustc_hash::FxHashMap;
use ulpine::Op;
use ulpine_ir::event::{Decision, Event, Logic};
use ulpine_ir::gap::Gap;
use ulpine_ir::types::{Int, Type};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::{Check, Planter};

/// Each takes two bits of a trace.
const MAX_CONDITIONS: usize = 32;
const MAX_EVALUATIONS: usize = 512;
const TRACE: Int = Int { bits: 64, signed: false };

#[derive(Default)]
pub(super) struct Decisions(FxHashMap<(FunctionId, DecisionId), Traced>);

struct Traced {
    trace: LocalId,
    evaluations: Vec<(Evaluation, ProbeId)>,
}

/// One way to evaluate a decision. Bit `2n + 1` says that condition `n` was true, bit `2n` false.
#[derive(Clone, Copy)]
struct Evaluation {
    trace: u64,
    outcome: bool,
}

impl Check for Decisions {
    fn plant(&mut self, event: &Event, code: &mut Planter) {
        match *event {
            Event::Decision(ref decision) => {
                let key = (code.function, decision.id);
                self.0.extend(Traced::begin(decision, code).map(|traced| (key, traced)));
            }
            Event::Condition { holds, part_of: Some((id, number)), .. } => {
                if let Some(traced) = self.0.get(&(code.function, id)) {
                    traced.record(number, holds, code);
                }
            }
            _ => {}
        }
    }
}

impl Traced {
    fn begin(decision: &Decision, code: &mut Planter) -> Option<Traced> {
        let Some(evaluations) = evaluations(&decision.logic) else {
            let beyond =
                code.unknown_truth(Gap::unmodelled("MC/DC of so large a decision", code.at));
            code.fault(&[beyond], &[]);
            return None;
        };
        let evaluations: Vec<_> = evaluations.into_iter().map(|it| (it, code.probe(&[]))).collect();
        for (number, span) in decision.conditions.iter().enumerate() {
            let Some(span) = *span else { continue };
            let is_true = |(one, _): &&(Evaluation, _)| one.trace & trace_bit(number, true) != 0;
            let pairs = evaluations.iter().filter(is_true).flat_map(|(one, first)| {
                let partners = evaluations.iter();
                let partners = partners.filter(|(other, _)| one.shows_independence(*other, number));
                partners.map(|(_, second)| vec![*first, *second])
            });
            code.site(span, None, pairs.collect());
        }
        let trace = code.temporary(Type::integer(TRACE.bits, false));
        code.emit(Instruction::Clear(Variable::Local(trace)));
        Some(Traced { trace, evaluations })
    }

    fn record(&self, condition: usize, holds: Operand, code: &mut Planter) {
        let [if_true, if_false] =
            [true, false].map(|it| Expr::bits(TRACE.bits, trace_bit(condition, it).into()).into());
        let bit = code.ite(holds, if_true, if_false);
        let shape = Shape::Number(Sort::Bits(TRACE.bits));
        let before = code.compute(Computation::Load(self.trace.into(), shape));
        let after = code.apply(Op::BvOr, &[before, bit]);
        code.emit(Instruction::Store(self.trace.into(), after));
        for (one, probe) in self.evaluations.iter().filter(|(one, _)| one.last() == condition) {
            let is_this = code.equals(after, TRACE, one.trace.into());
            code.reach(Some(*probe), is_this);
        }
    }
}

impl Evaluation {
    /// The condition that settles the decision.
    fn last(self) -> usize {
        self.trace.ilog2() as usize / 2
    }

    /// Whether the outcomes differ, and of the conditions that both evaluate only this one does.
    fn shows_independence(self, other: Evaluation, condition: usize) -> bool {
        const FALSE_BITS: u64 = 0x5555_5555_5555_5555;
        let both = self.trace | other.trace;
        self.outcome != other.outcome
            && both & both >> 1 & FALSE_BITS == trace_bit(condition, false)
    }
}

fn trace_bit(condition: usize, outcome: bool) -> u64 {
    1 << (2 * condition + usize::from(outcome))
}

/// `None` if there are too many.
fn evaluations(logic: &Logic) -> Option<Vec<Evaluation>> {
    let all: Vec<_> = match logic {
        Logic::Condition(MAX_CONDITIONS..) => return None,
        Logic::Condition(number) => [true, false]
            .map(|outcome| Evaluation { trace: trace_bit(*number, outcome), outcome })
            .into(),
        Logic::Not(inner) => {
            let flip = |one: Evaluation| Evaluation { outcome: !one.outcome, ..one };
            evaluations(inner)?.into_iter().map(flip).collect()
        }
        Logic::Unless(deciding, left, right) => {
            let (done, going_on): (Vec<_>, Vec<_>) =
                evaluations(left)?.into_iter().partition(|one| one.outcome == *deciding);
            let rights = evaluations(right)?;
            let longer = going_on.iter().flat_map(|left| {
                rights.iter().map(|right| Evaluation { trace: left.trace | right.trace, ..*right })
            });
            done.into_iter().chain(longer).collect()
        }
    };
    (all.len() <= MAX_EVALUATIONS).then_some(all)
}
