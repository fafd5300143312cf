//! Finds all that decides a loop: the numbers that one pass leaves for the branches of the next.

use std::collections::BTreeSet;

use ulpine_ir::*;
use ulpine_term::expr::Sort;

use crate::check::flow::{Body, Counter, Flow, Point, Summaries, Traits};

/// Each one costs every pass a few instructions, and so much state seldom recurs.
const MAX_CELLS: usize = 12;
/// A wider counter takes more passes to come back than a run may make.
const MAX_COUNTER_BITS: u32 = 8;

/// A number at a fixed address.
pub(super) struct Cell {
    pub place: Place,
    pub sort: Sort,
    /// The pass's own first load of it, if to load it any earlier might be a fault.
    pub loaded: Option<Operand>,
    /// The loop may tell one NaN from another.
    pub by_bits: bool,
}

/// A backward slice from the branches.
struct Slice<'b, 'f, 'p> {
    body: &'b Body<'f, 'p>,
    summaries: &'b Summaries,
    pending: Vec<(Point, &'p Instruction)>,
    seen: BTreeSet<Point>,
    /// The loads of what an earlier pass may have written.
    carried: Vec<(Point, Register, &'p Place, Sort)>,
    traits: Traits,
}

/// `None` if the state is no short list of numbers, or cannot recur within a run.
pub(super) fn cells(body: &Body, summaries: &Summaries) -> Option<Vec<Cell>> {
    let (pending, seen, carried, traits) = Default::default();
    let (flow, mut slice) = (body.flow, Slice { body, summaries, pending, seen, carried, traits });
    for block in body.blocks() {
        if let Exit::Branch(condition, ..) = flow.function.blocks[block].exit {
            slice.need(condition);
        }
    }
    slice.pending.extend(flow.instructions(body.blocks()).filter(|(_, it)| match it {
        Instruction::Call { function, .. } => summaries.0[function.0].has(Traits::HALTS),
        other => matches!(other, Instruction::Assume(_)),
    }));
    while let Some((point, instruction)) = slice.pending.pop() {
        if slice.seen.insert(point) {
            slice.add(point, instruction)?;
        }
    }
    slice.carried.sort_by_key(|(point, ..)| *point);
    let mut cells: Vec<Cell> = Vec::new();
    for (point, register, place, sort) in slice.carried {
        if cells.iter().any(|cell| cell.sort == sort && is_same_place(flow, &cell.place, place)) {
            continue;
        }
        let is_named = matches!(place.base, Base::Variable(_)) && place.indices.is_empty();
        let is_steady = || {
            let named =
                if let Base::Variable(it) = place.base { body.writes.get(&it) } else { None };
            let mut writes = body.shared_writes().chain(named.into_iter().flatten().copied());
            body.runs_once(point.0)
                && place.operands().all(|operand| body.is_invariant(operand))
                && writes.all(|(at, _)| at > point)
        };
        let is_slow = matches!(place.base, Base::Variable(Variable::Local(it))
            if Counter::new(body, it).is_some_and(|it| it.is_slow(MAX_COUNTER_BITS)));
        if is_slow || cells.len() == MAX_CELLS || !(is_named || is_steady()) {
            return None;
        }
        cells.push(Cell {
            place: Place { access: None, ..place.clone() },
            sort,
            loaded: (!is_named).then_some(Operand::Register(register)),
            by_bits: matches!(sort, Sort::Float(_)) && slice.traits.has(Traits::SEES_BITS),
        });
    }
    Some(cells)
}

impl<'p> Slice<'_, '_, 'p> {
    fn need(&mut self, value: Operand) {
        let flow = self.body.flow;
        if let Some((point @ (block, index), _)) = flow.definition(value) {
            self.pending.push((point, &flow.function.blocks[block].instructions[index].0));
        }
    }

    fn add(&mut self, point: Point, instruction: &'p Instruction) -> Option<()> {
        instruction.operands().into_iter().for_each(|operand| self.need(operand));
        self.traits = self.traits | Traits::of(self.body.flow, instruction);
        match instruction {
            Instruction::Set(register, Computation::Load(from, Shape::Number(sort)))
                if self.is_carried(point, from.base)? =>
            {
                self.carried.push((point, *register, from, *sort));
            }
            Instruction::Set(_, Computation::Load(from, _) | Computation::LoadBits(from, _))
            | Instruction::Copy { from, .. } => {
                (!self.is_carried(point, from.base)?).then_some(())?;
            }
            Instruction::Call { function, arguments, .. } => {
                let callee = self.summaries.0[function.0];
                let writes = self.body.of_callees.has(Traits::WRITES)
                    || self.body.shared_writes().next().is_some();
                (!(callee.has(Traits::READS) && writes)).then_some(())?;
                self.traits = self.traits | callee;
                for argument in arguments {
                    (!self.is_carried(point, Place::from(*argument).base)?).then_some(())?;
                }
            }
            _ => {}
        }
        Some(())
    }

    /// Takes in what may have written to a place that is read, and says whether that may have been
    /// in an earlier pass. `None` if a callee may have.
    fn is_carried(&mut self, point: Point, base: Base) -> Option<bool> {
        let body = self.body;
        match base {
            _ if !body.may_change(base) => Some(false),
            Base::Variable(variable @ Variable::Local(id)) if body.flow.is_private(variable) => {
                let (local, writes) = (&body.flow.function.locals[id.0], &body.writes[&variable]);
                self.pending.extend(writes);
                let replaces = |(at, write): &(Point, &Instruction)| {
                    let is_whole = local.ty.shape().is_some()
                        || matches!(write, Instruction::Clear(_) | Instruction::Forget(..));
                    is_whole && *at < point && body.dominates(at.0, point.0)
                };
                Some(!local.is_temporary() && !writes.iter().any(replaces))
            }
            _ => {
                self.pending.extend(body.shared_writes());
                (!body.of_callees.has(Traits::WRITES)).then_some(true)
            }
        }
    }
}

/// Whether two places have the same text, and addresses that no pass changes.
pub(super) fn is_same_place(flow: &Flow, a: &Place, b: &Place) -> bool {
    let is_same_base = match (a.base, b.base) {
        (Base::Variable(a), Base::Variable(b)) => a == b,
        (Base::Pointer(a), Base::Pointer(b)) => is_same_value(flow, a, b),
        _ => false,
    };
    let is_same_index =
        |(a, b): (&Index, &Index)| a.stride == b.stride && is_same_value(flow, a.value, b.value);
    is_same_base
        && (a.offset, a.indices.len()) == (b.offset, b.indices.len())
        && a.indices.iter().zip(&b.indices).all(is_same_index)
}

fn is_same_value(flow: &Flow, a: Operand, b: Operand) -> bool {
    use Computation::{Address, Apply, Load};
    match (flow.definition(a).map(|it| it.1), flow.definition(b).map(|it| it.1)) {
        _ if flow.constant(a).is_some() => flow.constant(a) == flow.constant(b),
        (Some(Load(a, first)), Some(Load(b, second))) => {
            first == second && is_same_place(flow, a, b)
        }
        (Some(Address(a)), Some(Address(b))) => is_same_place(flow, a, b),
        (Some(Apply(first, a)), Some(Apply(second, b))) => {
            first == second && a.iter().zip(b).all(|(a, b)| is_same_value(flow, *a, *b))
        }
        _ => false,
    }
}
