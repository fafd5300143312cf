//! Reads of volatile objects, and pointers to devices.
//!
//! For a proof, each such read gives any value. A witness lists the values that it needs of what a
//! device or a handler can change, and takes any other object to hold what was put there.

use ulpine_ir::gap::Cause;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::access::{Location, Locations};
use super::control::Frame;
use super::memory::{Memory, Object};
use super::pointer::{Pointer, Target};
use super::scalar::Scalar;
use super::{Machine, Phase, State};

impl Machine<'_> {
    pub(super) fn load_volatile(
        &mut self,
        frame: &Frame,
        place: &Place,
        reading: Reading,
        draw: Option<usize>,
        state: &mut State,
    ) -> Scalar {
        let from = self.locate(frame, place, Some(self.bytes_read(reading)), state);
        if self.phase < Phase::Auditing {
            self.assumed.extend(from.iter().filter_map(|(_, location)| location.object()));
            return self.fetch(state, &from, reading);
        }
        if let Base::Variable(Variable::Local(LocalId(local))) = place.base
            && let Local { name, escapes: false, .. } = &frame.function.locals[local]
            && !frame.function.polled.contains(name)
        {
            return self.fetch(state, &from, reading);
        }
        let is_only = from.len() == 1;
        let (changing, steady): (Locations, Locations) =
            from.into_iter().partition(|(_, location)| draw.is_some() && self.can_change(location));
        let Some(draw) = draw.filter(|_| !changing.is_empty()) else {
            return self.load_steady(state, &steady, reading);
        };
        let any =
            changing.iter().fold(Expr::FALSE, |any, (when, _)| self.trace.graph.or(any, *when));
        let taken = self.trace.graph.and(state.guard.expr, if is_only { Expr::TRUE } else { any });
        let drawn = self.draw(draw, taken);
        self.allow_for_setter(&mut state.memory, &changing, reading, &drawn);
        if steady.is_empty() {
            return drawn;
        }
        let held = self.load_steady(state, &steady, reading);
        self.choose(any, &drawn, &held)
    }

    fn load_steady(&mut self, state: &State, from: &Locations, reading: Reading) -> Scalar {
        let (held, changes) = (self.fetch(state, from, reading), self.interference());
        if changes == Expr::FALSE {
            return held;
        }
        let changed = self.unknown(held.shape(), self.gap(Cause::Volatile));
        self.choose(changes, &changed, &held)
    }

    /// `memcpy` takes no volatile source, but firmware casts that away.
    pub(super) fn allow_for_changing_source(
        &mut self,
        memory: &mut Memory,
        to: &Locations,
        from: &Locations,
    ) {
        let is_volatile = |(_, location): &(Expr, Location)| {
            matches!(location.object(), Some(Object::Global(_))) && self.can_change(location)
        };
        if from.iter().any(is_volatile) && !self.is_concrete() {
            let changes = self.interference();
            for object in to.iter().filter_map(|(_, location)| location.object()) {
                self.spoil(memory, changes, &Location::In(object, self.gap(Cause::Volatile)));
            }
        }
    }

    /// Whether a witness may count on a change. An assumption says nothing of later values, so
    /// none may change what one is about.
    fn can_change(&self, location: &Location) -> bool {
        match location.object() {
            Some(object) if self.assumed.contains(&object) => false,
            Some(Object::Global(id)) => {
                let global = &self.program.globals[id.0];
                self.program.types.has_volatile(&global.ty)
                    && (global.role == Role::Variable || global.initialiser.is_none())
            }
            Some(object) => matches!(object, Object::Pointee(_)),
            None => matches!(location, Location::Device(_)),
        }
    }

    /// An address that comes from an unknown may be that of a variable.
    pub(super) fn device(&mut self, address: Expr) -> Pointer {
        if let Some(gap) = self.trace.graph.gaps(address).next() {
            return Pointer::to(Target::Unknown(gap.clone()));
        }
        self.trace.steps += self.trace.graph.cone(&[address]).len() as u64;
        let is_null = self.trace.graph.is_zero(address);
        let register = Target::Device(address.constant().map(|address| address as u64));
        self.choose_pointer(is_null, &Pointer::to(Target::Absent), &Pointer::to(register))
    }
}
