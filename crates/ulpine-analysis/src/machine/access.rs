//! Loads and stores through pointers, and the faults that they may be.

use smallvec::SmallVec;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::control::Frame;
use super::extent::extent_of;
use super::heap::WINDOW_BYTES;
use super::memory::{Memory, Object, raw};
use super::pointer::Target;
use super::scalar::Scalar;
use super::{Machine, Phase, State};

/// The most bytes that one copy or fill moves exactly.
const MAX_BLOCK: u64 = 1 << 16;

/// Where an access goes, in cases of which one holds.
pub(super) type Locations = SmallVec<[(Expr, Location); 1]>;

pub(super) enum Location {
    At(Object, u64),
    /// Somewhere in this object.
    In(Object, Gap),
    /// Anywhere that unknown code can reach.
    Anywhere(Gap),
    /// In no object that we model.
    Nowhere(Gap),
    Device(Gap),
}

impl Location {
    pub(super) fn object(&self) -> Option<Object> {
        if let Location::At(object, _) | Location::In(object, _) = self {
            Some(*object)
        } else {
            None
        }
    }
}

impl Machine<'_> {
    pub(super) fn object_size(&self, object: Object) -> u64 {
        let ty = match object {
            Object::Global(global) => &self.program.globals[global.0].ty,
            Object::Local { function, local, .. } => {
                &self.program.functions[function.0].locals[local.0].ty
            }
            Object::Pointee(pointer) => {
                return self.window(pointer).map_or(0, |(_, size, count)| size * count);
            }
            Object::Allocated(number) => {
                return self.allocations[number].known_size().unwrap_or(WINDOW_BYTES);
            }
            Object::Freed | Object::Result => return 0,
        };
        self.program.types.size(ty).unwrap_or(0)
    }

    pub(super) fn is_alive(&self, object: Object) -> bool {
        let call = match object {
            Object::Local { call, .. } => Some(call),
            Object::Allocated(number) => self.allocations[number].call,
            _ => None,
        };
        call.is_none_or(|call| self.stack.iter().rev().any(|(active, _)| *active == call))
    }

    pub(super) fn is_constant(&self, object: Object) -> bool {
        matches!(object, Object::Global(id) if self.program.globals[id.0].role == Role::Constant)
    }

    /// A name such as `_sdata` or `__heap_start`, which no file defines, only marks an address.
    /// Its type says nothing of what lies there.
    pub(super) fn is_linker_symbol(&self, object: Object) -> bool {
        let Object::Global(id) = object else { return false };
        let Global { name, initialiser, role, .. } = &self.program.globals[id.0];
        initialiser.is_none()
            && matches!(role, Role::Variable | Role::Constant)
            && (name.starts_with('_') || matches!(&**name, "end" | "edata" | "etext"))
    }

    /// Resolves an access of `size` bytes, or of an unknown number, and reports its faults.
    pub(super) fn locate(
        &mut self,
        frame: &Frame,
        place: &Place,
        size: Option<u64>,
        state: &State,
    ) -> Locations {
        let (mut locations, mut faulty) = (Locations::new(), Expr::FALSE);
        for (when, target) in self.resolve(frame, place).0.iter() {
            if let Target::Absent | Target::Exhausted = target {
                let when = self.trace.graph.and(state.guard.expr, *when);
                if *target == Target::Exhausted {
                    self.fault(place.probe, when);
                }
                self.crash(when);
                continue;
            }
            let (location, is_fault) = self.classify(target, size);
            if let (&Location::At(Object::Pointee(pointer), at), Some(size)) = (&location, size) {
                let extent = self.trace.extents.entry(pointer).or_default();
                *extent = (at + size).max(*extent);
            }
            let fault = match (&location, is_fault) {
                (Location::In(_, gap) | Location::Anywhere(gap) | Location::Nowhere(gap), None) => {
                    self.perhaps(*when, gap.clone())
                }
                (Location::Device(gap), _) => {
                    let when = self.trace.graph.and(state.guard.expr, *when);
                    self.doubt(when, gap.clone());
                    Expr::FALSE
                }
                _ if is_fault == Some(true) => *when,
                _ => {
                    let gone = self.is_unallocated(&state.memory, &location, size.unwrap_or(0));
                    self.trace.graph.and(*when, gone)
                }
            };
            faulty = self.trace.graph.or(faulty, fault);
            locations.push((*when, location));
        }
        let when = self.trace.graph.and(state.guard.expr, faulty);
        self.fault(place.probe, when);
        locations
    }

    /// Says that a pointer is used outside any object.
    pub(super) fn fault(&mut self, probe: Option<ProbeId>, when: Expr) {
        if when == Expr::FALSE {
            return;
        }
        if let Some(probe) = probe {
            self.reach(probe, when, Vec::new);
        }
        self.undefined(when, Cause::Undefined(Undefined::OutOfBounds));
    }

    /// Says that a null pointer is followed, after which the run does not count.
    pub(super) fn crash(&mut self, when: Expr) {
        self.crashed = self.trace.graph.or(self.crashed, when);
        self.undefined(when, Cause::NullInput);
    }

    /// Where an access goes and, if that is known, whether it is out of bounds.
    fn classify(&self, target: &Target, size: Option<u64>) -> (Location, Option<bool>) {
        let outside =
            || (Location::Nowhere(self.gap(Cause::Undefined(Undefined::OutOfBounds))), Some(true));
        match (target, size) {
            (Target::Unknown(gap), _) => (Location::Anywhere(gap.clone()), None),
            (Target::Device(_), _) => (Location::Device(self.gap(Cause::Device)), Some(false)),
            (Target::Function(_), _) => {
                (Location::Nowhere(self.unmodelled("a function's code")), None)
            }
            (&(Target::At(object, _) | Target::Within(object)), _) if !self.is_alive(object) => (
                Location::Nowhere(
                    self.unmodelled("the access of a variable that no longer exists"),
                ),
                None,
            ),
            (&(Target::At(object, _) | Target::Within(object) | Target::Outside(object)), None) => {
                (Location::In(object, self.unmodelled("a size that depends on the inputs")), None)
            }
            (&Target::Within(object), _) if !self.has_open_size(object) => (
                Location::In(object, self.unmodelled("an index into so long an array")),
                Some(false),
            ),
            (&Target::At(object, at), Some(size))
                if at >= 0 && (at as u64).saturating_add(size) <= self.object_size(object) =>
            {
                (Location::At(object, at as u64), Some(false))
            }
            (
                &(Target::At(object @ Object::Pointee(_), _)
                | Target::Outside(object @ Object::Pointee(_))),
                _,
            ) => (Location::In(object, self.gap(Cause::Extent)), None),
            (&(Target::At(object, _) | Target::Within(object) | Target::Outside(object)), _)
                if self.has_open_size(object) =>
            {
                let what = format!(
                    "an access outside the first {WINDOW_BYTES} bytes of an allocation of any size"
                );
                (Location::In(object, self.unmodelled(&what)), None)
            }
            (&(Target::At(object, _) | Target::Outside(object)), _)
                if self.is_linker_symbol(object) =>
            {
                (Location::Anywhere(self.unmodelled("what lies beyond the linker's symbol")), None)
            }
            _ => outside(),
        }
    }

    pub(super) fn load(
        &mut self,
        memory: &Memory,
        from: &Locations,
        skip: u64,
        shape: Shape,
    ) -> Scalar {
        let mut result = None;
        for (when, location) in from {
            let value = match location {
                Location::At(object, at) => self.load_at(memory, *object, at + skip, shape),
                Location::In(_, gap)
                | Location::Anywhere(gap)
                | Location::Nowhere(gap)
                | Location::Device(gap) => self.unknown(shape, gap.clone()),
            };
            result = Some(match result {
                Some(other) => self.choose(*when, &value, &other),
                None => value,
            });
        }
        result.unwrap_or_else(|| self.unknown(shape, self.gap(Cause::NullInput)))
    }

    pub(super) fn bytes_read(&self, reading: Reading) -> u64 {
        match reading {
            Reading::Whole(shape) => shape.size(&self.program.types.target),
            Reading::Bits(bits) => bits.bytes(),
        }
    }

    /// A load whose value the program uses, so that it must have been set.
    pub(super) fn fetch(&mut self, state: &State, from: &Locations, reading: Reading) -> Scalar {
        let value = match reading {
            Reading::Whole(shape) => self.load(&state.memory, from, 0, shape),
            Reading::Bits(bits) => self.load_bits(&state.memory, from, bits),
        };
        let is_unset = |gap: &&Gap| matches!(gap.cause, Cause::Uninitialised | Cause::Unwritten);
        if let Some(gap) = self.gap_of(&value).filter(is_unset) {
            self.doubt(state.guard.expr, gap.clone());
        }
        let bits = match reading {
            Reading::Whole(_) => 0..8 * self.bytes_read(reading),
            Reading::Bits(bits) => extent_of(bits),
        };
        let Some((when, gap)) = self.disturbance(from, bits) else { return value };
        let other = self.unknown(value.shape(), gap);
        self.choose(when, &other, &value)
    }

    pub(super) fn store(&mut self, memory: &mut Memory, to: &Locations, skip: u64, value: &Scalar) {
        for (when, location) in to {
            let when = if to.len() == 1 { Expr::TRUE } else { *when };
            let &Location::At(object, at) = location else {
                self.spoil(memory, when, location);
                continue;
            };
            if self.is_constant(object) && self.phase == Phase::Running {
                self.doubt(when, self.unmodelled("a write to a constant"));
            }
            let mut contents = memory.take(object);
            let mut value = value.clone();
            if when != Expr::TRUE {
                let old = self.read(&contents, object, at + skip, value.shape());
                value = self.choose(when, &value, &old);
            }
            self.write(&mut contents, at + skip, value);
            memory.set(object, contents);
        }
    }

    /// Makes unknown all that a write to this location may change, in the runs where `when` holds.
    pub(super) fn spoil(&mut self, memory: &mut Memory, when: Expr, location: &Location) {
        let mut spoiled = memory.clone();
        match location {
            Location::At(object, _) => {
                spoiled.set(
                    *object,
                    self.unknown_contents(self.unmodelled("a copy of so many bytes")),
                );
            }
            Location::In(object, gap) => spoiled.set(*object, self.unknown_contents(gap.clone())),
            Location::Anywhere(gap) => self.clobber(&mut spoiled, gap.clone()),
            Location::Nowhere(_) | Location::Device(_) => return,
        }
        *memory =
            if when == Expr::TRUE { spoiled } else { self.merge_memory(when, &spoiled, memory) };
    }

    /// The size of a copy or fill that can be done exactly. Any other spoils what it writes to.
    fn block_size(&mut self, memory: &mut Memory, to: &Locations, size: Option<u64>) -> u64 {
        // A null input has no location at all.
        let cases = to.len().max(1) as u64;
        size.filter(|size| size.saturating_mul(cases) <= MAX_BLOCK).unwrap_or_else(|| {
            to.iter().for_each(|(when, location)| self.spoil(memory, *when, location));
            0
        })
    }

    pub(super) fn copy(
        &mut self,
        memory: &mut Memory,
        to: &Locations,
        from: &Locations,
        size: Option<u64>,
    ) {
        let size = self.block_size(memory, to, size);
        // Moving whole cells keeps floats and pointers from turning into bytes.
        let model = from.iter().find_map(|(_, location)| match *location {
            Location::At(object, at) => Some((object, at)),
            _ => None,
        });
        let (mut done, mut values) = (0, Vec::new());
        while done < size {
            let mut shape = raw(size - done);
            if let Some((object, at)) = model {
                shape = self.piece(&memory.get(object), object, at + done, shape).shape();
            }
            let value = self.load(memory, from, done, shape);
            let length = self.size_of(&value);
            values.push((done, value));
            done += length;
        }
        self.trace.steps += (values.len() * (to.len() + from.len())) as u64;
        values.iter().for_each(|(skip, value)| self.store(memory, to, *skip, value));
    }

    pub(super) fn fill(
        &mut self,
        memory: &mut Memory,
        to: &Locations,
        byte: Expr,
        size: Option<u64>,
    ) {
        let size = self.block_size(memory, to, size);
        self.trace.steps += size;
        for skip in (0..size).step_by(8) {
            let word =
                (1..(size - skip).min(8)).fold(byte, |word, _| self.trace.graph.concat(byte, word));
            self.store(memory, to, skip, &Scalar::Word(word));
        }
    }
}
