//! Finds the locals that each pass of a loop moves by a step, and the tests that compare them.

use ulpine::Op;
use ulpine_ir::types::Int;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::body::{Body, Test};
use super::function::{Flow, Point};

/// A private integer or pointer. Each write of it is a step, and each pass makes at least one.
pub(in crate::check) struct Counter {
    pub local: LocalId,
    /// `None` for a pointer.
    pub bits: Option<u32>,
    pub steps: Vec<(Point, Step)>,
    /// To go past the end of its type or object is undefined.
    pub is_exact: bool,
    /// The values that it is given.
    stored: Vec<Operand>,
}

#[derive(Clone, Copy)]
pub(in crate::check) enum Step {
    /// It gains this much, which is not zero.
    By(i128),
    /// It gains or loses this word, which is at least as wide.
    ByValue(Operand),
    /// It is divided by two or more. If it `may_stick`, then -1 stays -1.
    Shrinks { may_stick: bool },
}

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

/// A word with no extension, and the extensions from the outermost in.
fn unextended(flow: &Flow, mut word: Operand) -> (Operand, Vec<Op>) {
    let mut extensions = Vec::new();
    while let Some((op @ (Op::ZeroExtend(_) | Op::SignExtend(_)), &[inner])) = flow.operation(word)
    {
        extensions.push(op);
        word = inner;
    }
    (word, extensions)
}

fn local_of(place: &Place) -> Option<LocalId> {
    match place.base {
        Base::Variable(Variable::Local(local)) if place.indices.is_empty() => Some(local),
        _ => None,
    }
}

impl Counter {
    pub(in crate::check) fn new(body: &Body, local: LocalId) -> Option<Counter> {
        let (flow, variable) = (body.flow, Variable::Local(local));
        let (ty, writes) = (&flow.function.locals[local.0].ty, body.writes.get(&variable)?);
        let bits = ty.int().map(|int| int.bits);
        let fits =
            bits.map_or(ty.pointee().is_some(), |bits| bits <= 64) && flow.is_private(variable);
        let mut counter =
            Counter { local, bits, steps: Vec::new(), is_exact: true, stored: Vec::new() };
        for &(point, instruction) in writes.iter().take_while(|_| fits) {
            let &Instruction::Store(_, value) = instruction else { return None };
            let last = counter.steps.last().map(|(last, _)| *last);
            let is_old = |operand| {
                flow.loaded(operand)
                    .is_some_and(|(at, from)| local_of(from) == Some(local) && last < Some(at))
            };
            let step = match bits {
                Some(bits) => integer_step(flow, value, bits, is_old)?,
                None => pointer_step(flow, value, is_old)?,
            };
            let is_exact = matches!(value, Operand::Register(it) if flow.exact.contains(&it));
            counter.is_exact &= bits.is_none() || is_exact;
            counter.steps.push((point, step));
            counter.stored.push(value);
        }
        counter
            .steps
            .iter()
            .any(|((block, _), _)| body.dominates(*block, body.latch))
            .then_some(counter)
    }

    /// The counters that a condition is computed from.
    pub(in crate::check) fn deciding(body: &Body, condition: Operand) -> Vec<Counter> {
        let loads = body.flow.cone(condition).into_iter().filter_map(|(_, computation)| {
            if let Computation::Load(from, _) = computation { local_of(from) } else { None }
        });
        loads.filter_map(|local| Counter::new(body, local)).collect()
    }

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

    /// Whether it is wider than this, and may move for as long as that takes to come back. An exact
    /// one with a step that is not known comes back at once or never.
    pub(in crate::check) fn is_slow(&self, bits: u32) -> bool {
        let is_steady = |(_, step): &(Point, Step)| match step {
            Step::By(_) => true,
            Step::ByValue(_) => !self.is_exact,
            Step::Shrinks { .. } => false,
        };
        self.bits > Some(bits) && self.steps.iter().all(is_steady)
    }

    /// Whether it is set to a constant just before the loop, and moves by constants.
    pub(super) fn has_fixed_start(&self, body: &Body) -> bool {
        let sets_it = |(_, instruction): (Point, &Instruction)| match instruction {
            Instruction::Store(to, value) if local_of(to) == Some(self.local) => Some(*value),
            _ => None,
        };
        let start =
            |block: &usize| body.flow.instructions(*block..block + 1).filter_map(sets_it).last();
        body.entries
            .iter()
            .all(|block| start(block).and_then(|it| body.flow.constant(it)).is_some())
            && !self.steps.iter().any(|(_, step)| matches!(step, Step::ByValue(_)))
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

fn integer_step(
    flow: &Flow,
    value: Operand,
    bits: u32,
    is_old: impl Fn(Operand) -> bool,
) -> Option<Step> {
    let wide = match flow.operation(value)? {
        (Op::Extract { low: 0, .. }, &[wide]) => wide,
        _ => value,
    };
    let (op, &[a, b]) = flow.operation(wide)? else { return None };
    let is_counter = |word| is_old(unextended(flow, word).0);
    let (old, other) = if op == Op::BvAdd && !is_counter(a) { (b, a) } else { (a, b) };
    let amount = flow.constant(other).and_then(Expr::signed_constant);
    let extension = unextended(flow, old).1.last().copied();
    let (is_zero_extended, is_sign_extended) = (
        matches!(extension, Some(Op::ZeroExtend(_))),
        matches!(extension, Some(Op::SignExtend(_))),
    );
    match (op, amount) {
        _ if !is_counter(old) => None,
        (Op::BvAdd | Op::BvSub, None) => Some(Step::ByValue(other)),
        (Op::BvAdd | Op::BvSub, Some(amount)) => {
            let gain =
                Expr::signed(bits, if op == Op::BvAdd { amount } else { amount.wrapping_neg() });
            gain.signed_constant().filter(|gain| *gain != 0).map(Step::By)
        }
        (Op::BvLshr, Some(1..)) | (Op::BvUdiv, Some(2..)) if !is_sign_extended => {
            Some(Step::Shrinks { may_stick: false })
        }
        (Op::BvSdiv, Some(2..)) => Some(Step::Shrinks { may_stick: false }),
        (Op::BvAshr, Some(1..)) => Some(Step::Shrinks { may_stick: !is_zero_extended }),
        _ => None,
    }
}

fn pointer_step(flow: &Flow, value: Operand, is_old: impl Fn(Operand) -> bool) -> Option<Step> {
    let (_, Computation::Address(Place { base: Base::Pointer(old), indices, offset: 0, .. })) =
        flow.definition(value)?
    else {
        return None;
    };
    let [index] = &indices[..] else { return None };
    let elements = flow.constant(index.value)?.signed_constant().filter(|count| *count != 0)?;
    is_old(*old).then_some(Step::By(elements))
}
