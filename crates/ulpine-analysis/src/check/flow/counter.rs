//! Finds the locals that each pass of a loop moves by a step.

use ulpine::Op;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::body::Body;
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
    pub stored: Vec<Operand>,
}

#[derive(Clone, Copy)]
pub(in crate::check) enum Step {
    /// It gains this much, which is not zero.
    By(i128),
    /// It gains or loses this word, which is at least as wide.
    ByValue(Operand),
    /// It is divided by two or more. If it `may_stick`, then -1 stays -1.
    Shrinks { may_stick: bool },
    /// It is shifted left, and so comes to zero.
    ShiftsOut,
}

/// A word with no extension, and the extensions from the outermost in.
pub(super) fn unextended(flow: &Flow, mut word: Operand) -> (Operand, Vec<Op>) {
    let mut extensions = Vec::new();
    while let Some((op @ (Op::ZeroExtend(_) | Op::SignExtend(_)), &[inner])) = flow.operation(word)
    {
        extensions.push(op);
        word = inner;
    }
    (word, extensions)
}

pub(super) fn local_of(place: &Place) -> Option<LocalId> {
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

    /// The most that it moves in one step of each, if all go by constants and one way.
    pub(in crate::check) fn stride(&self) -> Option<i128> {
        self.steps.iter().try_fold(0i128, |sum, (_, step)| match *step {
            Step::By(gain) if sum == 0 || (sum > 0) == (gain > 0) => Some(sum + gain),
            _ => None,
        })
    }

    /// Whether it is wider than this, and may move for as long as that takes to come back. An exact
    /// one with a step that is not known comes back at once or never.
    pub(in crate::check) fn is_slow(&self, bits: u32) -> bool {
        let is_open = |(_, step): &(Point, Step)| matches!(step, Step::ByValue(_));
        self.bits > Some(bits)
            && (self.stride().is_some() || (!self.is_exact && self.steps.iter().all(is_open)))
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
    let extensions = unextended(flow, old).1;
    let extension = extensions.last().copied();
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
        // A negative counter then becomes a large number.
        _ if is_sign_extended && extensions.iter().any(|it| matches!(it, Op::ZeroExtend(_))) => {
            None
        }
        (Op::BvLshr, Some(1..)) | (Op::BvUdiv, Some(2..)) if !is_sign_extended => {
            Some(Step::Shrinks { may_stick: false })
        }
        (Op::BvShl, Some(1..)) => Some(Step::ShiftsOut),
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
