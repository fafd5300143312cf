//! Loads and stores through pointers.

mod block;
mod handlers;
pub(super) mod heap;
mod locate;
mod shadow;
pub(super) mod validity;
pub(super) mod volatile;

use smallvec::SmallVec;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::{Bits, Shape};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::cells::{self, Cells};
use super::entry::Entry;
use super::extent::{Extent, WHOLE, extent_of};
use super::frame::State;
use super::memory::{Memory, raw};
use super::object::Object;
use super::order::Order;
use super::pointer::Residue;
use super::recorder::Recorder;
use super::run::{Phase, Run};
use super::scalar::Scalar;
use super::value::{self, bits};

/// The parts of the machine that an access may touch.
pub(super) struct Access<'m, 'a> {
    pub entry: &'a Entry<'a>,
    pub run: &'m mut Run<'a>,
    pub recorder: &'m mut Recorder,
    pub cells: &'m mut Cells<'a>,
    pub order: &'m mut Order,
}

/// Where an access goes, in cases of which one holds.
pub(super) type Locations = SmallVec<[(Expr, Location); 1]>;

pub(super) enum Location {
    At(Object, u64),
    /// At one of these offsets in the object.
    Element(Object, Residue, Gap),
    /// Somewhere in this object.
    In(Object, Gap),
    /// Anywhere that unknown code can reach.
    Anywhere(Gap),
    /// In no object that we model.
    Nowhere(Gap),
    Device(Gap),
}

impl Location {
    fn object(&self) -> Option<Object> {
        match self {
            Location::At(object, _) | Location::Element(object, ..) | Location::In(object, _) => {
                Some(*object)
            }
            _ => None,
        }
    }

    /// What an access of these bits from here covers.
    fn extent(&self, bits: &Extent) -> Option<(Object, Extent)> {
        match *self {
            Location::At(object, at) => {
                Some((object, 8 * at + bits.start..bits.end.saturating_add(8 * at)))
            }
            _ => Some((self.object()?, WHOLE)),
        }
    }
}

pub(super) fn bytes_read(run: &Run, reading: Reading) -> u64 {
    match reading {
        Reading::Whole(shape) => run.size(shape),
        Reading::Bits(bits) => bits.bytes(),
    }
}

/// The program uses this value, so it must have been set.
#[inline]
pub(super) fn require_set(run: &mut Run, guard: Expr, used: &Scalar) {
    let is_unset = |gap: &&Gap| matches!(gap.cause, Cause::Uninitialised | Cause::Unwritten);
    if let Some(gap) = value::gap_of(run, used).filter(is_unset).cloned() {
        run.doubt(guard, gap);
    }
}

impl Access<'_, '_> {
    fn load(&mut self, memory: &Memory, from: &Locations, skip: u64, shape: Shape) -> Scalar {
        let mut result = None;
        for (when, location) in from {
            let loaded = match location {
                Location::At(object, at) => {
                    self.cells.load(self.run, memory, *object, at + skip, shape)
                }
                Location::Element(object, offsets, gap) => {
                    let (contents, offsets) = (memory.get(*object), offsets.moved(skip.into()));
                    self.cells.any_element(self.run, &contents, *object, offsets, shape, gap)
                }
                Location::In(_, gap)
                | Location::Anywhere(gap)
                | Location::Nowhere(gap)
                | Location::Device(gap) => value::unknown(self.run, shape, gap.clone()),
            };
            result = Some(match result {
                Some(other) => value::choose(self.run, *when, &loaded, &other),
                None => loaded,
            });
        }
        result.unwrap_or_else(|| value::unknown(self.run, shape, self.run.gap(Cause::NullInput)))
    }

    /// What memory holds, whatever else may be writing to it.
    fn read(&mut self, memory: &Memory, from: &Locations, reading: Reading) -> Scalar {
        match reading {
            Reading::Whole(shape) => self.load(memory, from, 0, shape),
            Reading::Bits(field) => {
                let bytes = self.load(memory, from, 0, raw(field.bytes())).expr();
                Scalar::Word(self.run.graph.extract(bytes, field.shift, field.width))
            }
        }
    }

    /// A load whose value the program uses.
    pub(super) fn fetch(&mut self, state: &State, from: &Locations, reading: Reading) -> Scalar {
        let held = self.read(&state.memory, from, reading);
        require_set(self.run, state.guard.expr, &held);
        let bits = match reading {
            Reading::Whole(shape) => 0..8 * self.run.size(shape),
            Reading::Bits(field) => extent_of(field),
        };
        let Some((when, gap)) = self.disturbance(from, bits) else { return held };
        let other = value::unknown(self.run, held.shape(), gap);
        value::choose(self.run, when, &other, &held)
    }

    /// When a read of these bits may give something else than they hold, and why: a handler or
    /// another operand writes to them.
    fn disturbance(&mut self, from: &Locations, bits: Extent) -> Option<(Expr, Gap)> {
        let (run, objects) = (&mut *self.run, &self.cells.objects);
        let mut found: Option<(Expr, Gap)> = None;
        for (when, location) in from {
            let Some((object, bits)) = location.extent(&bits) else { continue };
            let (happens, gap) = match self.order.note_read(run, objects, object, &bits) {
                Some(gap) => (run.reordering(), gap),
                None => match handlers::writer_of(self.entry, run, objects, object, &bits) {
                    Some(gap) => (run.interference(), gap),
                    None => continue,
                },
            };
            let when = if from.len() == 1 { happens } else { run.graph.and(happens, *when) };
            let (any, _) = found.get_or_insert((Expr::FALSE, gap));
            *any = run.graph.or(*any, when);
        }
        found
    }

    /// A store that the program makes.
    pub(super) fn assign(&mut self, memory: &mut Memory, to: &Locations, new: &Scalar) {
        self.note_writes(memory, to, 0..8 * self.run.size(new.shape()));
        self.store(memory, to, 0, new);
    }

    pub(super) fn assign_bits(
        &mut self,
        memory: &mut Memory,
        to: &Locations,
        field: Bits,
        mut new: Expr,
    ) {
        self.note_writes(memory, to, extent_of(field));
        if field.width != 8 * field.bytes() as u32 {
            let old = self.load(memory, to, 0, raw(field.bytes())).expr();
            new = bits::insert(&mut self.run.graph, old, field.shift, new);
        }
        self.store(memory, to, 0, &Scalar::Word(new));
    }

    fn store(&mut self, memory: &mut Memory, to: &Locations, skip: u64, new: &Scalar) {
        for (when, location) in to {
            let when = if to.len() == 1 { Expr::TRUE } else { *when };
            let &Location::At(object, at) = location else {
                self.spoil(memory, when, location);
                continue;
            };
            if self.cells.objects.has_role(object, Role::Constant)
                && self.run.phase == Phase::Running
            {
                self.run.doubt(when, self.run.unmodelled("a write to a constant"));
            }
            let (contents, mut new) = (memory.get_mut(object), new.clone());
            if when != Expr::TRUE {
                let old = self.cells.read(self.run, contents, object, at + skip, new.shape());
                new = value::choose(self.run, when, &new, &old);
            }
            cells::write(self.run, contents, at + skip, new);
        }
    }

    fn note_writes(&mut self, memory: &mut Memory, to: &Locations, bits: Extent) {
        self.note_in_shadows(memory, to, &bits);
        for (_, location) in to {
            match location.extent(&bits) {
                Some((object, bits)) => self.note_write(object, bits),
                None if matches!(location, Location::Anywhere(_)) => self.note_clobber(),
                None => {}
            }
        }
    }

    pub(super) fn note_write(&mut self, object: Object, bits: Extent) {
        self.order.note_write(self.run, &self.cells.objects, object, bits);
    }

    pub(super) fn note_clobber(&mut self) {
        self.order.note_clobber(self.run, &self.cells.objects);
    }

    /// Makes unknown all that a write to this location may change, in the runs where `when` holds.
    fn spoil(&mut self, memory: &mut Memory, when: Expr, location: &Location) {
        let (object, gap) = match location {
            Location::At(object, _) => (*object, self.run.unmodelled("a copy of so many bytes")),
            Location::Element(object, _, gap) | Location::In(object, gap) => (*object, gap.clone()),
            Location::Anywhere(gap) => {
                let mut spoiled = memory.clone();
                self.cells.clobber(self.run, &mut spoiled, gap.clone());
                if when != Expr::TRUE {
                    spoiled = self.cells.merge(self.run, when, &spoiled, memory);
                }
                *memory = spoiled;
                return;
            }
            Location::Nowhere(_) | Location::Device(_) => return,
        };
        if self.cells.objects.is_alive(object) {
            let mut spoiled = self.cells.unknown(gap);
            if when != Expr::TRUE {
                let old = memory.get(object);
                spoiled = self.cells.merge_contents(self.run, when, object, &spoiled, &old);
            }
            memory.set(object, spoiled);
        }
    }

    /// If the code `calls`, it may call back. It frees nothing, unless by doing so.
    pub(super) fn run_unknown_code(&mut self, state: &mut State, gap: Gap, calls: bool) {
        let (entry, freed) = (self.entry, state.memory.get(Object::Freed));
        self.note_clobber();
        self.cells.clobber(self.run, &mut state.memory, gap.clone());
        if calls && !entry.callbacks.is_empty() {
            self.recorder.lose(self.run, state.guard.expr, gap.clone(), Some(&entry.callbacks));
            if let Some(mode) = entry.program.environment.rounding.filter(|id| entry.may_write(*id))
            {
                state.memory.set(Object::Global(mode), self.cells.unknown(gap));
            }
        } else if entry.effects.frees {
            state.memory.set(Object::Freed, freed);
        }
    }

    /// Unknown code that does nothing on a witness.
    pub(super) fn interfere(&mut self, state: &mut State, gap: &Gap, calls: bool) {
        let interferes = self.run.interference();
        if interferes != Expr::FALSE {
            let before = state.memory.clone();
            self.run_unknown_code(state, gap.clone(), calls);
            state.memory = self.cells.merge(self.run, interferes, &state.memory, &before);
        }
    }
}
