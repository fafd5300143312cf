//! Reads of volatile objects, and pointers to devices.
//!
//! For a proof, each such read gives any value. A witness lists the values that it needs of what a
//! device or a handler can change, and takes any other object to hold what was put there.

use ulpine_ir::gap::Cause;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::{Access, Location, Locations, bytes_read, handlers};
use crate::machine::extent::first_bytes;
use crate::machine::frame::{Frame, State};
use crate::machine::input::Root;
use crate::machine::memory::Memory;
use crate::machine::object::Object;
use crate::machine::pointer::{Pointer, Target};
use crate::machine::run::{Phase, Run};
use crate::machine::scalar::Scalar;
use crate::machine::value;

#[derive(Default)]
pub(in crate::machine) struct Volatiles {
    /// The objects that the preconditions are about.
    assumed: Vec<Object>,
}

impl Volatiles {
    pub(in crate::machine) fn load(
        &mut self,
        access: &mut Access,
        frame: &Frame,
        place: &Place,
        reading: Reading,
        source: Option<usize>,
        state: &mut State,
    ) -> Scalar {
        let from = access.locate(frame, place, Some(bytes_read(access.run, reading)), state);
        if access.run.phase < Phase::Auditing {
            self.assumed.extend(from.iter().filter_map(|(_, location)| location.object()));
            return access.fetch(state, &from, reading);
        }
        if let Base::Variable(Variable::Local(LocalId(local))) = place.base
            && let Local { name, escapes: false, .. } = &frame.function.locals[local]
            && !frame.function.polled.contains(name)
        {
            return access.fetch(state, &from, reading);
        }
        let (is_only, program) = (from.len() == 1, access.run.program);
        let (changing, steady): (Locations, Locations) =
            from.into_iter().partition(|(_, at)| source.is_some() && self.can_change(program, at));
        let Some(source) = source.filter(|_| !changing.is_empty()) else {
            return load_steady(access, state, &steady, reading);
        };
        let graph = &mut access.run.graph;
        let any = changing.iter().fold(Expr::FALSE, |any, (when, _)| graph.or(any, *when));
        let taken = graph.and(state.guard.expr, if is_only { Expr::TRUE } else { any });
        let drawn = draw_at(access, source, &changing, taken);
        if access.run.is_concrete {
            allow_for_setter(access, &mut state.memory, &changing, reading, &drawn);
        }
        if steady.is_empty() {
            return drawn;
        }
        let held = load_steady(access, state, &steady, reading);
        value::choose(access.run, any, &drawn, &held)
    }

    /// After a copy. `memcpy` takes no volatile source, but firmware casts that away.
    pub(in crate::machine) fn allow_for_source(
        &self,
        access: &mut Access,
        memory: &mut Memory,
        to: &Locations,
        from: &Locations,
    ) {
        let is_volatile = |(_, at): &(Expr, Location)| {
            matches!(at.object(), Some(Object::Global(_)))
                && self.can_change(access.run.program, at)
        };
        if !access.run.is_concrete && from.iter().any(is_volatile) {
            let (changes, gap) = (access.run.interference(), access.run.gap(Cause::Volatile));
            access.spoil_objects(memory, changes, to, &gap);
        }
    }

    /// Whether a witness may count on a change. An assumption says nothing of later values, so
    /// none may change what one is about.
    fn can_change(&self, program: &Program, location: &Location) -> bool {
        match location.object() {
            Some(object) if self.assumed.contains(&object) => false,
            Some(Object::Global(id)) => {
                let global = &program.globals[id.0];
                program.types.has_volatile(&global.ty)
                    && (global.role == Role::Variable || global.initialiser.is_none())
            }
            Some(object) => matches!(object, Object::Pointee(_)),
            None => matches!(location, Location::Device(_)),
        }
    }
}

/// A new input from this entry of [`Program::draws`], in the runs where `taken` holds.
pub(in crate::machine) fn draw(access: &mut Access, source: usize, taken: Expr) -> Scalar {
    draw_at(access, source, &Locations::new(), taken)
}

/// The same, for a read of one of these locations.
fn draw_at(access: &mut Access, source: usize, from: &Locations, taken: Expr) -> Scalar {
    let (run, inputs) = (&mut *access.run, &mut access.cells.objects.inputs);
    if let Some(again) = access.recorder.echo.give(run, source, taken) {
        return again;
    }
    if taken == Expr::TRUE && inputs.has_drawn_too_many(run) {
        access.recorder.abandon(run, taken, run.gap(Cause::TooLong));
    }
    let place = |(_, location): &(Expr, Location)| {
        let offset = if let Location::At(_, offset) = location { Some(*offset) } else { None };
        match location.object()? {
            Object::Global(id) => Some((Root::Global(id), offset)),
            Object::Pointee(pointer) => Some((Root::Pointee(pointer), offset)),
            _ => None,
        }
    };
    let ends = inputs.range_of_draw(run.program, source, from.iter().map(place));
    access.recorder.echo.hear(source, inputs.draw(run, source, ends, taken))
}

/// The pointer to a device's register. An address that comes from an unknown may be a variable's.
pub(in crate::machine) fn device(run: &mut Run, address: Expr) -> Pointer {
    let cone = run.graph.cone(&[address]);
    run.steps += cone.len() as u64;
    if let Some(gap) = cone.into_iter().find_map(|node| run.graph.gap(node)) {
        return Pointer::to(Target::unknown(gap.clone()));
    }
    let is_null = run.graph.is_zero(address);
    let register = Pointer::to(Target::Device(address.constant().map(|address| address as u64)));
    Pointer::choose(&mut run.graph, is_null, &Pointer::to(Target::Absent), &register)
}

fn load_steady(access: &mut Access, state: &State, from: &Locations, reading: Reading) -> Scalar {
    let (held, run) = (access.fetch(state, from, reading), &mut *access.run);
    let changes = run.interference();
    if changes == Expr::FALSE {
        return held;
    }
    let changed = value::unknown(run, held.shape(), run.gap(Cause::Volatile));
    value::choose(run, changes, &changed, &held)
}

/// A witness that finds a volatile global changed may owe that to a handler, which would have
/// made its other writes too.
fn allow_for_setter(
    access: &mut Access,
    memory: &mut Memory,
    from: &Locations,
    reading: Reading,
    found: &Scalar,
) {
    let (entry, bits) = (access.entry, first_bytes(Some(bytes_read(access.run, reading))));
    let sets = |handler: &&&Handler| {
        let mut read = from.iter().filter_map(|(_, at)| at.extent(&bits));
        // One that the run has not set is an input, and may have had this value all along.
        read.any(|(object, bits)| {
            memory.listed(object).is_some() && handlers::names(handler, object, &bits)
        })
    };
    let setters: Vec<_> = entry.writers.iter().filter(sets).collect();
    if setters.is_empty() || access.read(memory, from, reading).expr() == found.expr() {
        return;
    }
    for Handler { function, writes, .. } in setters {
        let name = entry.program.functions[function.0].name.as_str();
        let gap = access.run.gap(Cause::Woken(name.into()));
        let has_targets = !entry.program.environment.made_volatile.is_empty();
        if writes.follows_pointers || (writes.follows_volatile_pointers && has_targets) {
            access.cells.clobber(access.run, memory, gap.clone());
        }
        for (id, parts) in writes.parts.iter().filter(|it| entry.effects.globals.contains(it.0)) {
            let object = Object::Global(*id);
            for bytes in parts {
                let end = bytes.end.min(access.cells.objects.size(object)).max(bytes.start);
                access.spoil_bytes(memory, object, bytes.start..end, Expr::TRUE, &gap);
            }
        }
    }
}
