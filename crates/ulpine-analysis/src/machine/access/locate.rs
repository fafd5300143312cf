//! Where an access goes, and the faults that it may be.

use smallvec::smallvec;
use ulpine::Op;
use ulpine_ir::gap::Cause;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::{Access, Location, Locations};
use crate::machine::frame::{Frame, State};
use crate::machine::memory::Memory;
use crate::machine::object::Object;
use crate::machine::pointer::{Pointer, Target};
use crate::machine::tuning::ALLOCATION_WINDOW;
use crate::machine::value;

impl Access<'_, '_> {
    /// Where a place is.
    pub(in crate::machine) fn resolve(&mut self, frame: &Frame, place: &Place) -> Pointer {
        let mut pointer = match place.base {
            Base::Variable(variable) => Pointer::to(Target::At(frame.object(variable), 0)),
            Base::Pointer(pointer) => frame.pointer(pointer),
        };
        for index in &place.indices {
            let size_of = |object| self.cells.objects.size(object);
            pointer = value::indexed(self.run, &pointer, frame.number(index.value), index, size_of);
        }
        if place.offset == 0 {
            return pointer;
        }
        pointer.map(|target| match *target {
            Target::At(object, at) => Target::At(object, at.saturating_add_unsigned(place.offset)),
            Target::Within(object, offsets) => {
                Target::Within(object, offsets.moved(place.offset.into()))
            }
            Target::Device(address) => {
                Target::Device(address.and_then(|address| address.checked_add(place.offset)))
            }
            _ => target.clone(),
        })
    }

    /// A place as a value. Moving a null pointer is undefined, and gives one that is not null.
    pub(in crate::machine) fn address(
        &mut self,
        frame: &Frame,
        place: &Place,
        guard: Expr,
    ) -> Pointer {
        let (pointer, run) = (self.resolve(frame, place), &mut *self.run);
        if (place.offset == 0 && place.indices.is_empty())
            || matches!(pointer.cases(), [(_, Target::At(..))])
        {
            return pointer;
        }
        let mut cases = pointer.cases().to_vec();
        for (when, target) in &mut cases {
            match target {
                Target::Null => {
                    *target = Target::unknown(run.unmodelled("arithmetic on a null pointer"))
                }
                Target::Outside(object) if place.offset != 0 => {
                    *target = value::far_pointer(run, *object)
                }
                Target::Absent | Target::Exhausted => {
                    let when = run.graph.and(guard, *when);
                    run.undefined(when, Cause::NullInput);
                }
                _ => {}
            }
        }
        run.steps += cases.len() as u64;
        Pointer::of(&mut run.graph, cases)
    }

    /// The object and offset of an access that goes to one place and plainly is no fault.
    #[inline]
    pub(in crate::machine) fn direct(
        &mut self,
        frame: &Frame,
        place: &Place,
        size: u64,
    ) -> Option<(Object, u64)> {
        let (object, mut at) = match place.base {
            Base::Variable(variable) => (frame.object(variable), 0),
            Base::Pointer(Operand::Register(register)) => {
                match *frame.registers[register.0].pointer().cases() {
                    [(_, Target::At(object, at))] if self.cells.objects.is_alive(object) => {
                        (object, at)
                    }
                    _ => return None,
                }
            }
            Base::Pointer(_) => return None,
        };
        for index in &place.indices {
            let count = i64::try_from(frame.number(index.value).signed_constant()?).ok()?;
            at = at.checked_add(count.checked_mul(index.stride.try_into().ok()?)?)?;
        }
        let at = u64::try_from(at.checked_add_unsigned(place.offset)?).ok()?;
        let end = at.checked_add(size).filter(|end| *end <= self.cells.objects.size(object))?;
        if self.cells.freed_flag(object).is_some() || self.cells.objects.has_open_size(object) {
            return None;
        }
        if let Object::Pointee(pointer) = object {
            self.cells.objects.inputs.note_extent(pointer, end);
        }
        Some((object, at))
    }

    /// Resolves an access of `size` bytes, or of an unknown number, and reports its faults.
    pub(in crate::machine) fn locate(
        &mut self,
        frame: &Frame,
        place: &Place,
        size: Option<u64>,
        state: &State,
    ) -> Locations {
        if let Some((object, at)) = size.and_then(|size| self.direct(frame, place, size)) {
            return smallvec![(Expr::TRUE, Location::At(object, at))];
        }
        let (mut locations, mut faulty, guard) = (Locations::new(), Expr::FALSE, state.guard.expr);
        for (when, target) in self.resolve(frame, place).cases() {
            self.run.steps += 1;
            if let Target::Absent | Target::Exhausted = target {
                let when = self.run.graph.and(guard, *when);
                if *target == Target::Exhausted {
                    self.recorder.fault(self.run, place.probe, when);
                }
                self.run.crash(when);
                continue;
            }
            let (location, is_fault) = self.classify(target, size);
            if let (&Location::At(Object::Pointee(pointer), at), Some(size)) = (&location, size) {
                self.cells.objects.inputs.note_extent(pointer, at + size);
            }
            let fault = match (&location, is_fault) {
                (Location::In(Object::Pointee(_), _), None) if size.is_some() => {
                    self.run.perhaps(*when, self.run.gap(Cause::Extent))
                }
                (Location::In(_, gap) | Location::Anywhere(gap) | Location::Nowhere(gap), None) => {
                    self.run.perhaps(*when, gap.clone())
                }
                (Location::Device(gap), _) => {
                    let when = self.run.graph.and(guard, *when);
                    self.run.doubt(when, gap.clone());
                    Expr::FALSE
                }
                _ if is_fault == Some(true) => *when,
                _ => {
                    let gone = self.is_unallocated(&state.memory, &location, size.unwrap_or(0));
                    self.run.graph.and(*when, gone)
                }
            };
            faulty = self.run.graph.or(faulty, fault);
            locations.push((*when, location));
        }
        let when = self.run.graph.and(guard, faulty);
        self.recorder.fault(self.run, place.probe, when);
        locations
    }

    /// Where an access goes and, if that is known, whether it is out of bounds.
    fn classify(&self, target: &Target, size: Option<u64>) -> (Location, Option<bool>) {
        use Target::{At, Derived, Outside, Within};
        let (run, objects) = (&*self.run, &self.cells.objects);
        match (target, size) {
            (Target::Unknown(gap), _) => (Location::Anywhere((**gap).clone()), None),
            (Target::Device(_), _) => (Location::Device(run.gap(Cause::Device)), Some(false)),
            (Target::Function(_), _) => {
                (Location::Nowhere(run.unmodelled("a function's code")), None)
            }
            (&(At(object, _) | Within(object, _) | Derived(object, _)), _)
                if !objects.is_alive(object) =>
            {
                let gap = run.unmodelled("the access of a variable that no longer exists");
                (Location::Nowhere(gap), None)
            }
            (&Derived(object, ref gap), _) if !objects.is_linker_symbol(object) => {
                (Location::In(object, (**gap).clone()), None)
            }
            (&(At(object, _) | Within(object, _) | Outside(object)), None) => {
                (Location::In(object, run.unmodelled("a size that depends on the inputs")), None)
            }
            (&Within(object, offsets), _) if !objects.has_open_size(object) => {
                let gap = run.unmodelled("an index into so long an array");
                (Location::Element(object, offsets, gap), Some(false))
            }
            (&At(object, at @ 0..), Some(size))
                if (at as u64).saturating_add(size) <= objects.size(object) =>
            {
                (Location::At(object, at as u64), Some(false))
            }
            (&(At(object @ Object::Pointee(_), _) | Outside(object @ Object::Pointee(_))), _) => {
                (Location::In(object, run.gap(Cause::Extent)), None)
            }
            (&(At(object, _) | Within(object, _) | Outside(object)), _)
                if objects.has_open_size(object) =>
            {
                let what = format!(
                    "an access outside the first {ALLOCATION_WINDOW} bytes of an allocation of any size"
                );
                (Location::In(object, run.unmodelled(&what)), None)
            }
            (&(At(object, _) | Outside(object) | Derived(object, _)), _)
                if objects.is_linker_symbol(object) =>
            {
                (Location::Anywhere(run.unmodelled("what lies beyond the linker's symbol")), None)
            }
            _ => (Location::Nowhere(run.gap(Cause::Undefined(Undefined::OutOfBounds))), Some(true)),
        }
    }

    /// When an access is of freed memory, or past an end that depends on the inputs.
    pub(super) fn is_unallocated(&mut self, memory: &Memory, to: &Location, size: u64) -> Expr {
        let Some(object) = to.object() else { return Expr::FALSE };
        let mut freed = self.cells.is_freed(self.run, memory, object);
        if self.cells.freed_flag(object).is_some() {
            freed = self.order.note_use(self.run, object, freed);
        }
        let &Location::At(Object::Allocated(number), at) = to else { return freed };
        let ends =
            [self.cells.objects.allocations[number].size, Expr::bits(64, (at + size).into())];
        let beyond = self.run.graph.apply(Op::BvUlt, &ends);
        self.run.graph.or(freed, beyond)
    }
}
