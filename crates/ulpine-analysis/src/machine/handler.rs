//! Handlers, which may run between any two steps of a proof, and never run on a witness.

use std::collections::BTreeSet;
use std::ops::Range;

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::access::{Location, Locations};
use super::extent::{Extent, first_bytes, overlap};
use super::input::Root;
use super::memory::{Memory, Object, raw};
use super::scalar::Scalar;
use super::{Machine, Phase, State};

/// With more bytes in a row that may have changed, the whole object is given up.
const MAX_BYTEWISE: u64 = 256;

/// Whether the handler assigns to these bits by name.
fn names(handler: &Handler, object: Object, bits: &Extent) -> bool {
    let Object::Global(id) = object else { return false };
    let mut parts = handler.writes.parts.get(&id).into_iter().flatten();
    parts.any(|bytes| overlap(&(8 * bytes.start..bytes.end.saturating_mul(8)), bits))
}

impl Machine<'_> {
    /// When a read of these bits may give something else than they hold, and why: a handler or
    /// another operand writes to them.
    pub(super) fn disturbance(&mut self, from: &Locations, bits: Extent) -> Option<(Expr, Gap)> {
        let mut found: Option<(Expr, Gap)> = None;
        for (when, location) in from {
            let Some((object, bits)) = location.extent(&bits) else { continue };
            let (happens, gap) = match self.note_read(object, &bits) {
                Some(gap) => (self.reordering(), gap),
                None => match self.handler_of(object, &bits) {
                    Some(gap) => (self.interference(), gap),
                    None => continue,
                },
            };
            let when = if from.len() == 1 { happens } else { self.trace.graph.and(happens, *when) };
            let (any, _) = found.get_or_insert((Expr::FALSE, gap));
            *any = self.trace.graph.or(*any, when);
        }
        found
    }

    /// The same for a copy that has just been made. Only the bytes that are disturbed become unknown,
    /// unless the copy is long or may be from several places.
    pub(super) fn disturb_copy(
        &mut self,
        memory: &mut Memory,
        to: &Locations,
        from: &Locations,
        size: Option<u64>,
    ) {
        let Some((when, gap)) = self.disturbance(from, first_bytes(size)) else { return };
        let (Some(size @ ..=MAX_BYTEWISE), &[(_, Location::At(object, at))]) = (size, &to[..])
        else {
            for object in to.iter().filter_map(|(_, location)| location.object()) {
                self.spoil(memory, when, &Location::In(object, gap.clone()));
            }
            return;
        };
        let disturbed: Vec<_> = (0..size)
            .filter(|byte| self.disturbance(from, 8 * byte..8 * byte + 8).is_some())
            .collect();
        for run in disturbed.chunk_by(|a, b| a + 1 == *b) {
            self.blur(memory, object, at + run[0]..at + run[0] + run.len() as u64, when, &gap);
        }
    }

    /// Makes some bytes unknown, in the runs where `when` holds.
    pub(super) fn blur(
        &mut self,
        memory: &mut Memory,
        object: Object,
        bytes: Range<u64>,
        when: Expr,
        gap: &Gap,
    ) {
        if bytes.end - bytes.start > MAX_BYTEWISE {
            return self.spoil(memory, when, &Location::In(object, gap.clone()));
        }
        let (mut contents, mut at) = (memory.take(object), bytes.start);
        while at < bytes.end {
            // Cell by cell, so that a pointer does not turn into bytes.
            let held = self.piece(&contents, object, at, raw(bytes.end - at));
            let (other, size) = (self.unknown(held.shape(), gap.clone()), self.size_of(&held));
            let value = self.choose(when, &other, &held);
            self.write(&mut contents, at, value);
            at += size;
        }
        memory.set(object, contents);
    }

    /// A witness that finds a volatile global changed may owe that to a handler, which would have
    /// made its other writes too.
    pub(super) fn allow_for_setter(
        &mut self,
        memory: &mut Memory,
        from: &Locations,
        reading: Reading,
        found: &Scalar,
    ) {
        if !self.is_concrete() {
            return;
        }
        let (entry, size) = (self.entry, self.bytes_read(reading));
        let sets = |handler: &&&Handler| {
            let mut read = from.iter().filter_map(|(_, at)| at.extent(&first_bytes(Some(size))));
            // One that the run has not set is an input, and may have had this value all along.
            read.any(|(object, bits)| memory.lists(object) && names(handler, object, &bits))
        };
        let setters: Vec<_> = entry.writers.iter().filter(sets).collect();
        if setters.is_empty() {
            return;
        }
        let held = match reading {
            Reading::Whole(shape) => self.load(memory, from, 0, shape),
            Reading::Bits(bits) => self.load_bits(memory, from, bits),
        };
        if held.expr() == found.expr() {
            return;
        }
        for Handler { function, writes, .. } in setters {
            let name = self.program.functions[function.0].name.as_str();
            let gap = self.gap(Cause::Woken(name.into()));
            let has_targets = !self.program.environment.made_volatile.is_empty();
            if writes.follows_pointers || (writes.follows_volatile_pointers && has_targets) {
                self.clobber(memory, gap.clone());
            }
            for (id, parts) in writes.parts.iter().filter(|it| entry.effects.globals.contains(it.0))
            {
                let object = Object::Global(*id);
                for bytes in parts {
                    let end = bytes.end.min(self.object_size(object)).max(bytes.start);
                    self.blur(memory, object, bytes.start..end, Expr::TRUE, &gap);
                }
            }
        }
    }

    /// The gap that names a handler that may write to these bits.
    fn handler_of(&self, object: Object, bits: &Extent) -> Option<Gap> {
        if self.is_concrete() || self.phase != Phase::Running {
            return None;
        }
        if let Object::Global(id) = object
            && self.is_exposed(object)
            && self
                .program
                .environment
                .given_to_devices
                .contains(&Holder::Address(Named::Global(id)))
        {
            return Some(self.unmodelled("what a device may write to the variable that is read"));
        }
        let Environment { published, made_volatile, .. } = &self.program.environment;
        let mut is_published = None;
        let writes = |handler: &&&Handler| {
            let Writes { follows_pointers, follows_volatile_pointers, .. } = handler.writes;
            names(handler, object, bits)
                || ((follows_pointers
                    || (follows_volatile_pointers && self.is_among(made_volatile, object)))
                    && *is_published.get_or_insert_with(|| self.is_among(published, object)))
        };
        let name = &self.program.functions[self.entry.writers.iter().find(writes)?.function.0].name;
        Some(self.gap(Cause::Interrupted(name.as_str().into())))
    }

    /// Whether one of these may be a pointer to the object.
    fn is_among(&self, holders: &BTreeSet<Holder>, object: Object) -> bool {
        let local = |function: FunctionId, local: LocalId| {
            Named::Local(function, self.program.functions[function.0].locals[local.0].name.clone())
        };
        self.is_exposed(object)
            && !holders.is_empty()
            && match object {
                Object::Global(id) => match &self.program.globals[id.0] {
                    Global { role: Role::Hidden, shared, .. } => *shared,
                    _ => holders.contains(&Holder::Address(Named::Global(id))),
                },
                Object::Local { function, local: id, .. } => {
                    holders.contains(&Holder::Address(local(function, id)))
                }
                Object::Pointee(pointer) => match self.ancestry(Root::Pointee(pointer)).last() {
                    Some(Root::Parameter(position)) => holders.contains(&Holder::Contents(local(
                        self.entry.function,
                        LocalId::parameter(position),
                    ))),
                    _ => true,
                },
                Object::Allocated(_) => true,
                Object::Freed | Object::Result => false,
            }
    }

    /// Runs each handler whose goals this entry answers for, from any state.
    pub(super) fn run_handlers(&mut self, state: &State) {
        let installed = if self.is_concrete() { &[][..] } else { &self.entry.installed };
        for &id in installed {
            let function = &self.program.functions[id.0];
            let gap =
                Gap { cause: Cause::Handler(function.name.as_str().into()), at: function.span };
            self.aside(state.clone(), gap.clone(), |this, mut state| {
                this.clobber(&mut state.memory, gap.clone());
                let arguments =
                    (0..function.parameters).map(|_| this.unknown_contents(gap.clone())).collect();
                this.call(id, arguments, state);
            });
        }
    }

    /// Runs code that a proof must allow for and no witness runs, only for the goals in it.
    pub(super) fn aside(&mut self, state: State, gap: Gap, run: impl FnOnce(&mut Self, State)) {
        let (happens, faults) =
            (self.trace.graph.beyond_witnesses(gap), (self.undefined, self.crashed));
        if let (Some(state), _) = self.split(state, happens) {
            run(self, state);
        }
        (self.undefined, self.crashed) = faults;
    }
}
