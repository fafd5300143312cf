//! What C asks of a value or an access besides its bounds, and the buffers that the library is lent.

use ulpine::Op;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::access::Location;
use super::extent::WHOLE;
use super::input::Root;
use super::memory::{Memory, Object};
use super::pointer::{Pointer, Target};
use super::{Machine, State};

/// How many choices between values are looked through, to see that a byte is 0 or 1.
const MAX_CHOICES: usize = 64;

impl Machine<'_> {
    /// The byte of an input `_Bool` in a struct. Read as another type, it may be a part of a payload
    /// or of another member of a union, so a proof allows for any upper bits.
    pub(super) fn loose_byte(&mut self, bit: Expr) -> Expr {
        let strays = self.straying();
        let any = self.trace.graph.unknown(
            Sort::Bits(7),
            self.unmodelled("the byte of a `_Bool` that is read as another type"),
        );
        let upper = self.trace.graph.ite(strays, any, Expr::bits(7, 0));
        self.trace.graph.concat(upper, bit)
    }

    fn straying(&mut self) -> Expr {
        if self.is_concrete() {
            return Expr::FALSE;
        }
        let key = Cause::Unspecified("the upper bits of a `_Bool`");
        *self.choices.entry(key).or_insert_with(|| self.trace.graph.input(Sort::Bool))
    }

    /// The `_Bool` that is stored as this byte. Compilers make different things of one above 1.
    pub(super) fn truth_in(&mut self, byte: Expr, guard: Expr) -> Expr {
        let mut budget = MAX_CHOICES;
        if let Some(plain) = self.plain_truth(byte, &mut budget) {
            return plain;
        }
        let (gap, strays) =
            (self.gap(Cause::Improper("read a `_Bool` that is neither 0 nor 1")), self.straying());
        let graph = &mut self.trace.graph;
        let is_large = graph.apply(Op::BvUlt, &[Expr::bits(8, 1), byte]);
        let (is_invalid, bit) = (graph.and_not(is_large, strays), graph.extract(byte, 0, 1));
        let (any, valid) =
            (graph.unknown(Sort::Bits(8), gap.clone()), graph.apply(Op::ZeroExtend(7), &[bit]));
        let when = graph.and(guard, is_invalid);
        self.doubt(when, gap);
        self.trace.graph.ite(is_invalid, any, valid)
    }

    /// The value, if the byte's form shows that it was stored as a `_Bool` or is unknown anyway.
    fn plain_truth(&mut self, byte: Expr, budget: &mut usize) -> Option<Expr> {
        let (strays, graph) = (self.straying(), &mut self.trace.graph);
        match graph.application(byte) {
            Some((Op::Ite, &[condition, yes, no])) => {
                *budget = budget.checked_sub(1)?;
                let (yes, no) = (self.plain_truth(yes, budget)?, self.plain_truth(no, budget)?);
                Some(self.trace.graph.ite(condition, yes, no))
            }
            Some((Op::Concat, &[upper, bit])) if matches!(graph.application(upper), Some((Op::Ite, &[choice, ..])) if choice == strays) => {
                Some(graph.apply(Op::ZeroExtend(7), &[bit]))
            }
            Some((op, _)) => (op == Op::ZeroExtend(7)).then_some(byte),
            None => (byte.constant().is_some_and(|byte| byte < 2) || graph.gap(byte).is_some())
                .then_some(byte),
        }
    }

    /// No test may follow a pointer that is not sure to have this alignment.
    pub(super) fn require_alignment(&mut self, pointer: &Pointer, needed: u64, guard: Expr) {
        for (when, target) in pointer.0.iter() {
            let Target::At(object, at) = *target else { continue };
            let ty = match object {
                Object::Global(id) => Some(self.program.globals[id.0].ty.clone()),
                Object::Local { function, local, .. } => {
                    Some(self.program.functions[function.0].locals[local.0].ty.clone())
                }
                Object::Pointee(pointer) => self.window(pointer).map(|(element, ..)| element),
                // `malloc` aligns its blocks for any type.
                _ => None,
            };
            let mut is_loose =
                ty.and_then(|ty| self.program.types.align(&ty)).is_some_and(|its| its < needed);
            if let (true, Object::Pointee(pointer)) = (is_loose, object) {
                self.trace.realigned.insert(Root::Pointee(pointer));
                is_loose = false;
            }
            if is_loose || !at.unsigned_abs().is_multiple_of(needed) {
                let when = self.trace.graph.and(guard, *when);
                self.doubt(
                    when,
                    self.gap(Cause::Improper("follow a pointer that may be misaligned")),
                );
            }
        }
    }

    /// No test may copy between bytes that overlap.
    pub(super) fn require_disjoint(&mut self, [a, b]: [&Pointer; 2], size: Expr, guard: Expr) {
        for ((first, a), (second, b)) in a.0.iter().flat_map(|a| b.0.iter().map(move |b| (a, b))) {
            let distance = match (a, b) {
                (Target::At(a, from), Target::At(b, to)) if a == b => from.abs_diff(*to),
                (Target::At(a, _) | Target::Within(a), Target::At(b, _) | Target::Within(b))
                    if a == b =>
                {
                    0
                }
                _ => continue,
            };
            let graph = &mut self.trace.graph;
            let overlaps = graph.apply(Op::BvUlt, &[Expr::bits(64, distance.into()), size]);
            let when =
                [*first, *second, guard].into_iter().fold(overlaps, |all, it| graph.and(all, it));
            self.doubt(when, self.gap(Cause::Improper("copy between bytes that may overlap")));
        }
    }

    /// Makes unknown the object that a buffer lies in.
    pub(super) fn overwrite(&mut self, memory: &mut Memory, buffer: &Pointer, gap: &Gap) {
        self.trace.exposed = true;
        for (when, target) in buffer.0.iter() {
            match *target {
                Target::At(object, _) | Target::Within(object)
                    if !self.is_linker_symbol(object) =>
                {
                    self.note_write(object, WHOLE);
                    self.spoil(memory, *when, &Location::In(object, gap.clone()));
                }
                _ if target.is_null() => {}
                _ => {
                    self.note_clobber();
                    self.spoil(memory, *when, &Location::Anywhere(gap.clone()));
                }
            }
        }
    }

    /// The library may use this many bytes, or fewer. So a buffer that is too short is no sure fault.
    pub(super) fn lend(
        &mut self,
        buffer: &Pointer,
        size: Expr,
        probe: Option<ProbeId>,
        gap: &Gap,
        state: &State,
    ) {
        let mut at_risk = Expr::FALSE;
        for (when, target) in buffer.0.iter() {
            let room = match *target {
                Target::Absent => continue,
                Target::At(object, at @ 0..) if self.is_alive(object) => {
                    self.room(object, at as u64, state)
                }
                _ => Expr::bits(64, 0),
            };
            let graph = &mut self.trace.graph;
            let exceeds = graph.apply(Op::BvUlt, &[room, size]);
            let exceeds = graph.and(*when, exceeds);
            at_risk = graph.or(at_risk, exceeds);
        }
        let when = self.trace.graph.and(state.guard.expr, at_risk);
        let overruns = self.perhaps(when, gap.clone());
        self.fault(probe, overruns);
    }

    /// The bytes from this offset to the end of the object.
    fn room(&mut self, object: Object, at: u64, state: &State) -> Expr {
        let size = match object {
            Object::Allocated(number) => self.allocations[number].size,
            _ => Expr::bits(64, self.object_size(object).into()),
        };
        let gone = self.is_unallocated(&state.memory, &Location::At(object, at), 0);
        let (graph, at) = (&mut self.trace.graph, Expr::bits(64, at.into()));
        let (is_past, rest) =
            (graph.apply(Op::BvUlt, &[size, at]), graph.apply(Op::BvSub, &[size, at]));
        let has_none = graph.or(is_past, gone);
        graph.ite(has_none, Expr::bits(64, 0), rest)
    }
}
