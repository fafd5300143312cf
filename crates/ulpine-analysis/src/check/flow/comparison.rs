//! The tests that compare a loop's counter with a limit.

use ulpine::Op;
use ulpine_ir::Operand;
use ulpine_ir::types::Int;

use super::body::{Body, Test};
use super::counter::{Counter, local_of, unextended};
use super::function::Flow;

/// A test that keeps a run in the loop while `counter relation limit` holds.
pub(in crate::check) struct Comparison {
    pub relation: Relation,
    /// The counter's value at one point of the pass.
    pub sample: Operand,
    /// The counter's width, and the sign with which it is compared.
    pub counter: Int,
    pub limit: Operand,
    /// The type in which the two are compared.
    pub compared: Int,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::check) enum Relation {
    Below { or_equal: bool },
    Above { or_equal: bool },
    Equal,
    Differs,
}

impl Counter {
    /// The integer counter that a test compares, once in each pass.
    pub(in crate::check) fn compared(body: &Body, test: &Test) -> Option<(Counter, Comparison)> {
        let flow = body.flow;
        let (op, &[a, b]) =
            flow.operation(test.condition).filter(|_| body.runs_once(test.block))?
        else {
            return None;
        };
        let side = |(word, limit, is_left): (Operand, Operand, bool)| {
            let (sample, extensions) = unextended(flow, word);
            let is_sample = |counter: &Counter| match (flow.loaded(sample), sample) {
                (Some((_, from)), _) => local_of(from) == Some(counter.local),
                (_, Operand::Register(it)) => counter
                    .stored
                    .iter()
                    .any(|one| matches!(one, Operand::Register(own) if *own == it)),
                _ => false,
            };
            let counter = Counter::deciding(body, sample).into_iter().find(is_sample)?;
            let or_equal = matches!(op, Op::BvUle | Op::BvSle) == test.stays;
            let relation = match op {
                Op::Equal if test.stays => Relation::Equal,
                Op::Equal => Relation::Differs,
                Op::BvUlt | Op::BvUle | Op::BvSlt | Op::BvSle if is_left == test.stays => {
                    Relation::Below { or_equal }
                }
                Op::BvUlt | Op::BvUle | Op::BvSlt | Op::BvSle => Relation::Above { or_equal },
                _ => return None,
            };
            let [own, compared] = types(counter.bits?, op, &extensions)?;
            Some((counter, Comparison { relation, sample, counter: own, limit, compared }))
        };
        [(a, b, true), (b, a, false)].into_iter().find_map(side)
    }
}

impl Comparison {
    pub(super) fn has_fixed_limit(&self, flow: &Flow) -> bool {
        flow.constant(self.limit).is_some()
    }
}

/// How a comparison reads a counter, and its own type. `None` if the extension breaks the order.
fn types(bits: u32, op: Op, extensions: &[Op]) -> Option<[Int; 2]> {
    let added =
        |op: &Op| if let Op::ZeroExtend(more) | Op::SignExtend(more) = op { *more } else { 0 };
    let is_sign = |op: &Op| matches!(op, Op::SignExtend(_));
    let is_signed_order = matches!(op, Op::BvSlt | Op::BvSle);
    let signed = extensions.last().map_or(is_signed_order, is_sign);
    let compared = Int {
        bits: bits + extensions.iter().map(added).sum::<u32>(),
        signed: is_signed_order || (op == Op::Equal && signed),
    };
    let keeps_order = !signed || (compared.signed && extensions.iter().all(is_sign));
    (keeps_order && compared.bits <= 64).then_some([Int { bits, signed }, compared])
}
