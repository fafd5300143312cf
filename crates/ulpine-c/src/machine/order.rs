//! Operands that a compiler may evaluate in another order than we do.
//!
//! If no operand writes what another reads or writes, every order gives the same result
//! (Bernstein's conditions). So the machine notes their accesses. A read that conflicts gives any
//! value, and bytes that two operands write end up unknown. That a read conflicts with a later
//! write is found too late, so the run starts again with that known.

use std::collections::BTreeMap;
use std::mem;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::access::{Location, Locations};
use super::control::Frame;
use super::loops::Pass;
use super::memory::Object;
use super::{Machine, State};
use crate::formula::Expr;
use crate::gap::{Cause, Gap};
use crate::ir::*;
use crate::source::Span;
use crate::types::Bits;

/// A range of bits in an object, since bit-fields share their bytes.
pub(super) type Extent = Range<u64>;
pub(super) const WHOLE: Extent = 0..u64::MAX;

/// A read in the source, as part of one operand. It is the same in every run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Read {
    /// The function, and the operand's first block.
    operand: (FunctionId, usize),
    at: Span,
    global: Option<GlobalId>,
}

#[derive(Default)]
pub(super) struct Order {
    pub learnt: Learnt,
    /// The expressions whose operands are being evaluated, the outermost first.
    open: Vec<Expression>,
}

/// What one run hands on to the next try.
#[derive(Default)]
pub(super) struct Learnt {
    /// The reads that a later operand conflicts with.
    racing: FxHashSet<Read>,
    /// The operands in which a run with given inputs ends, while others are still to come.
    stopping: FxHashSet<(FunctionId, usize)>,
}

impl Learnt {
    pub(super) fn count(&self) -> usize {
        self.racing.len() + self.stopping.len()
    }
}

#[derive(Clone)]
struct Expression {
    gap: Gap,
    operand: (FunctionId, usize),
    /// The locals of later calls than this belong to one operand.
    calls: u32,
    earlier: Accesses,
    current: Accesses,
    contested: IndexSet<(Object, Extent)>,
}

#[derive(Clone, Default)]
struct Accesses {
    reads: BTreeMap<Object, IndexSet<(Extent, Read)>>,
    writes: BTreeMap<Object, IndexSet<Extent>>,
    /// Unknown code has run.
    clobbers: bool,
}

pub(super) fn extent_of(field: Bits) -> Extent {
    field.shift.into()..(field.shift + field.width).into()
}

/// The first so many bytes, or any number.
pub(super) fn first_bytes(count: Option<u64>) -> Extent {
    count.map_or(WHOLE, |count| 0..count.saturating_mul(8))
}

pub(super) fn overlap(a: &Extent, b: &Extent) -> bool {
    a.start < b.end && b.start < a.end
}

impl Location {
    /// What an access of these bits from here covers.
    pub(super) fn extent(&self, bits: &Extent) -> Option<(Object, Extent)> {
        match *self {
            Location::At(object, at) => {
                Some((object, 8 * at + bits.start..bits.end.saturating_add(8 * at)))
            }
            _ => Some((self.object()?, WHOLE)),
        }
    }
}

impl Accesses {
    fn writes_to(&self, object: Object, bits: &Extent) -> bool {
        self.writes.get(&object).is_some_and(|all| all.iter().any(|other| overlap(bits, other)))
    }

    fn absorb(&mut self, other: Accesses) {
        other
            .reads
            .into_iter()
            .for_each(|(object, all)| self.reads.entry(object).or_default().extend(all));
        other
            .writes
            .into_iter()
            .for_each(|(object, all)| self.writes.entry(object).or_default().extend(all));
        self.clobbers |= other.clobbers;
    }
}

impl Expression {
    fn can_share(&self, object: Object) -> bool {
        !matches!(object, Object::Local { call, .. } if call > self.calls)
    }
}

impl<'a> Machine<'a> {
    /// Runs the operands, and leaves the state at the block after them.
    pub(super) fn run_unordered(
        &mut self,
        frame: &mut Frame<'a>,
        unordered: &Unordered,
        state: State,
    ) {
        let gap = self.gap(Cause::Unspecified("the order of the operands"));
        let (earlier, current, contested) = Default::default();
        let (operand, calls) = ((frame.id, 0), self.calls);
        self.order.open.push(Expression { gap, operand, calls, earlier, current, contested });
        frame.pending.insert(unordered.starts[0], state);
        self.run_operands(frame, unordered, 0);
        let Some(Expression { gap, contested, .. }) = self.order.open.pop() else { return };
        if let Some(state) = frame.pending.get_mut(&unordered.end()) {
            for (object, bits) in contested {
                let when = self.reordering();
                self.blur(
                    &mut state.memory,
                    object,
                    bits.start / 8..bits.end.div_ceil(8),
                    when,
                    &gap,
                );
            }
        }
    }

    fn run_operands(&mut self, frame: &mut Frame<'a>, unordered: &Unordered, first: usize) {
        for (number, blocks) in unordered.operands().enumerate().skip(first) {
            if let Some(expression) = self.order.open.last_mut() {
                expression.earlier.absorb(mem::take(&mut expression.current));
                expression.operand.1 = blocks.start;
            }
            let operand = (frame.id, blocks.start);
            let may_stop = match self.is_concrete() {
                true => self.order.learnt.stopping.contains(&operand),
                false => unordered.may_stop.contains(&number),
            };
            let before =
                frame.pending.get(&blocks.start).filter(|_| may_stop && first == 0).cloned();
            let (loops, was_going) = (&frame.function.loops, self.trace.stopped.is_none());
            let inner = &loops[loops.partition_point(|outer| outer.blocks.start < blocks.start)..];
            self.run_blocks(frame, blocks.clone(), inner);
            let has_stopped = was_going && self.trace.stopped.is_some() && !self.trace.exhausted;
            if has_stopped && blocks.end < unordered.end() {
                self.order.learnt.stopping.insert(operand);
            }
            let after = frame.pending.get(&blocks.end).map(|state| state.guard.expr);
            if let Some(before) = before.filter(|before| Some(before.guard.expr) != after) {
                self.run_later_first(frame, unordered, number + 1, before);
            }
        }
    }

    /// An operand that ends the run does not shield the later ones, as they may come first. A proof
    /// must cover their goals, and a witness must not hang on what they write.
    fn run_later_first(
        &mut self,
        frame: &mut Frame<'a>,
        unordered: &Unordered,
        first: usize,
        state: State,
    ) {
        let Some(expression) = self.order.open.last().cloned() else { return };
        let waiting = mem::take(&mut frame.pending);
        let mut run = |this: &mut Self, state| {
            frame.pending.insert(unordered.starts[first], state);
            this.run_operands(frame, unordered, first);
        };
        if self.is_concrete() {
            let outer = (
                self.trace.stopped.take(),
                mem::take(&mut self.undefined),
                self.crashed,
                self.pass,
            );
            self.pass = Pass::Trial;
            run(self, state);
            (self.trace.stopped, self.undefined, self.crashed, self.pass) = outer;
        } else {
            self.aside(state, expression.gap.clone(), run);
        }
        frame.pending = waiting;
        // They are about to run again, and do not conflict with themselves.
        self.order.open.pop();
        self.order.open.push(expression);
    }

    /// Whether a proof, or a witness that must hold for any compiler, has to allow for another order.
    pub(super) fn reordering(&mut self) -> Expr {
        if self.is_concrete() { Expr::TRUE } else { self.interference() }
    }

    /// A path's progress is read and written by each line, and a witness passes them in our order.
    fn is_watched(&self, object: Object) -> bool {
        let is_ghost =
            matches!(object, Object::Global(id) if self.program.globals[id.0].role == Role::Ghost);
        !(self.order.open.is_empty()
            || self.is_temporary(object)
            || self.is_constant(object)
            || (is_ghost && self.is_concrete()))
    }

    /// Gives the gap if another operand writes to these bits.
    pub(super) fn note_read(&mut self, object: Object, bits: &Extent) -> Option<Gap> {
        if !self.is_watched(object) {
            return None;
        }
        let global = if let Object::Global(id) = object { Some(id) } else { None };
        let (is_exposed, mut conflict) = (self.is_exposed(object), None);
        for expression in self.order.open.iter_mut().filter(|it| it.can_share(object)) {
            let Expression { gap, operand, earlier, current, .. } = expression;
            let read = Read { operand: *operand, at: self.at, global };
            current.reads.entry(object).or_default().insert((bits.clone(), read));
            // What unknown code has left is unknown already, unless this operand has replaced it.
            if self.order.learnt.racing.contains(&read)
                || earlier.writes_to(object, bits)
                || (earlier.clobbers && is_exposed && current.writes_to(object, bits))
            {
                conflict = Some(gap.clone());
            }
        }
        conflict
    }

    pub(super) fn note_writes(&mut self, to: &Locations, bits: Extent) {
        for (_, location) in to {
            match location.extent(&bits) {
                Some((object, bits)) => self.note_write(object, bits),
                None if matches!(location, Location::Anywhere(_)) => self.note_clobber(),
                None => {}
            }
        }
    }

    pub(super) fn note_write(&mut self, object: Object, bits: Extent) {
        if !self.is_watched(object) {
            return;
        }
        let is_exposed = self.is_exposed(object);
        for expression in self.order.open.iter_mut().filter(|it| it.can_share(object)) {
            let Expression { earlier, current, contested, .. } = expression;
            if !current.writes.entry(object).or_default().insert(bits.clone()) {
                continue;
            }
            let reads = earlier.reads.get(&object).into_iter().flatten();
            self.order
                .learnt
                .racing
                .extend(reads.filter(|(its, _)| overlap(its, &bits)).map(|(_, read)| *read));
            if earlier.writes_to(object, &bits) || (earlier.clobbers && is_exposed) {
                contested.insert((object, bits.clone()));
            }
        }
    }

    pub(super) fn note_clobber(&mut self) {
        let mut open = mem::take(&mut self.order.open);
        for Expression { earlier, current, .. } in open.iter_mut().filter(|it| !it.current.clobbers)
        {
            current.clobbers = true;
            let exposed = earlier.reads.iter().filter(|(object, _)| self.is_exposed(**object));
            let reads: Vec<_> =
                exposed.flat_map(|(_, reads)| reads).map(|(_, read)| *read).collect();
            self.order.learnt.racing.extend(reads);
        }
        self.order.open = open;
    }
}
