//! Handlers, which may run between any two steps of a proof, and never run on a witness.

use std::ops::Range;

use super::access::{Location, Locations};
use super::input::Root;
use super::memory::{Memory, Object, raw};
use super::order::{Extent, first_bytes, overlap};
use super::{Machine, Phase, State};
use crate::formula::Expr;
use crate::gap::{Cause, Gap};
use crate::ir::*;

/// With more bytes in a row that may have changed, the whole object is given up.
const MAX_BYTEWISE: u64 = 256;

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
        let mut is_published = None;
        let writes = |handler: &&&Handler| {
            let parts =
                if let Object::Global(id) = object { handler.writes.parts.get(&id) } else { None };
            let mut parts = parts.into_iter().flatten();
            parts.any(|bytes| overlap(&(8 * bytes.start..bytes.end.saturating_mul(8)), bits))
                || (handler.writes.follows_pointers
                    && *is_published.get_or_insert_with(|| self.is_published(object)))
        };
        let name = &self.program.functions[self.entry.writers.iter().find(writes)?.function.0].name;
        Some(self.gap(Cause::Interrupted(name.as_str().into())))
    }

    /// Whether a handler may find a pointer to the object.
    fn is_published(&self, object: Object) -> bool {
        let published = &self.program.environment.published;
        let local = |function: FunctionId, local: LocalId| {
            Named::Local(function, self.program.functions[function.0].locals[local.0].name.clone())
        };
        self.is_exposed(object)
            && match object {
                Object::Global(id) => match &self.program.globals[id.0] {
                    Global { role: Role::Hidden, shared, .. } => *shared,
                    _ => published.contains(&Holder::Address(Named::Global(id))),
                },
                Object::Local { function, local: id, .. } => {
                    published.contains(&Holder::Address(local(function, id)))
                }
                Object::Pointee(pointer) => match self.ancestry(Root::Pointee(pointer)).last() {
                    Some(Root::Parameter(position)) => published.contains(&Holder::Contents(
                        local(self.entry.function, LocalId::parameter(position)),
                    )),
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
