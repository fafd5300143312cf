//! `malloc`, `free` and their kin.
//!
//! Each allocation that the machine runs is an object of its own. Whether it has been freed is a
//! byte of [`Object::Freed`], so that states merge it as they do any other.

use smallvec::smallvec;
use ulpine::Op;
use ulpine_ir::gap::Cause;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::access::Location;
use super::control::Frame;
use super::memory::{Contents, Memory, Object, raw};
use super::pointer::{Pointer, Target};
use super::scalar::Scalar;
use super::{Machine, State};

/// The largest allocation. A witness counts on getting it, and on the stack gets less.
const MAX_BYTES: u64 = 1 << 20;
const MAX_STACK_BYTES: u64 = 1 << 16;
/// How much is modelled of one whose size depends on the inputs.
pub(super) const WINDOW_BYTES: u64 = 1024;

pub(super) struct Allocated {
    pub size: Expr,
    /// For `alloca`, the number of the call that it ends with.
    pub call: Option<u32>,
}

impl Allocated {
    pub(super) fn known_size(&self) -> Option<u64> {
        self.size.constant().map(|size| size as u64)
    }
}

/// The byte of [`Object::Freed`] for an object that can be freed.
fn flag(object: Object) -> Option<u64> {
    match object {
        Object::Allocated(number) => Some(2 * number as u64),
        Object::Pointee(number) => Some(2 * number as u64 + 1),
        _ => None,
    }
}

impl Machine<'_> {
    pub(super) fn allocate(
        &mut self,
        frame: &Frame,
        manner: &Allocation,
        size: Expr,
        state: &mut State,
    ) -> Pointer {
        let on_stack = matches!(manner, Allocation::Stack);
        let object = Object::Allocated(self.allocations.len());
        let call = self.stack.last().map(|(call, _)| *call).filter(|_| on_stack);
        self.allocations.push(Allocated { size, call });
        self.mark_freed(&mut state.memory, object, Expr::TRUE, false);
        let contents = match manner {
            Allocation::Zeroed => Contents::zero(),
            _ => self.unknown_contents(self.gap(Cause::Unwritten)),
        };
        state.memory.set(object, contents);

        let limit = if on_stack { MAX_STACK_BYTES } else { MAX_BYTES };
        let gap = self.unmodelled(&format!("an allocation of more than {limit} bytes"));
        let too_large = self.trace.graph.apply(Op::BvUlt, &[Expr::bits(64, limit.into()), size]);
        let risk = self.trace.graph.and(state.guard.expr, too_large);
        self.doubt(risk, gap.clone());

        let (mut fails, mut gives_none) = (Expr::FALSE, Expr::FALSE);
        if !on_stack {
            let is_empty = self.trace.graph.is_zero(size);
            let open = self.gap(Cause::Unspecified("the result of allocating no bytes"));
            (fails, gives_none) =
                (self.coincidence(self.gap(Cause::Exhaustion)), self.perhaps(is_empty, open));
        }
        if let Allocation::Resized(old) = manner {
            let (block, moves) = (self.resolve(frame, old), self.trace.graph.not(fails));
            self.carry_over(&mut state.memory, &block, object);
            self.free(&block, moves, old.probe, state);
        }
        let is_null = self.trace.graph.or(fails, gives_none);
        let [null, unknown, own] =
            [Target::Exhausted, Target::Unknown(gap), Target::At(object, 0)].map(Pointer::to);
        let granted = self.choose_pointer(too_large, &unknown, &own);
        self.choose_pointer(is_null, &null, &granted)
    }

    /// Copies what `realloc` keeps of a block.
    fn carry_over(&mut self, memory: &mut Memory, block: &Pointer, new: Object) {
        let fresh = memory.get(new);
        for (when, target) in block.0.iter().filter(|(_, target)| !target.is_null()) {
            let others = memory.get(new);
            let old = if let Target::At(old, 0) = *target { Some(old) } else { None };
            match old.and_then(|old| Some((old, self.known_size(old)?.min(self.known_size(new)?))))
            {
                Some((old, size)) => {
                    let [to, from] =
                        [new, old].map(|at| smallvec![(Expr::TRUE, Location::At(at, 0))]);
                    memory.set(new, fresh.clone());
                    self.copy(memory, &to, &from, Some(size));
                }
                None => {
                    let gap = self.unmodelled("what `realloc` keeps of a size that is not known");
                    memory.set(new, self.unknown_contents(gap));
                }
            }
            if *when != Expr::TRUE {
                let merged = self.merge_contents(*when, new, &memory.get(new), &others);
                memory.set(new, merged);
            }
        }
    }

    /// Frees a block in the runs where `happens` holds. To free anything else is a fault.
    pub(super) fn free(
        &mut self,
        block: &Pointer,
        happens: Expr,
        probe: Option<ProbeId>,
        state: &mut State,
    ) {
        let foreign = self.unmodelled("whether what is freed came from `malloc`");
        let mut faulty = Expr::FALSE;
        for (when, target) in block.0.iter().filter(|(_, target)| !target.is_null()) {
            let ends = self.trace.graph.and(*when, happens);
            let fault = match *target {
                Target::At(object @ Object::Allocated(number), 0)
                    if self.allocations[number].call.is_none() =>
                {
                    self.end_life(&mut state.memory, object, ends)
                }
                Target::At(object @ Object::Pointee(_), 0) => {
                    let again = self.end_life(&mut state.memory, object, ends);
                    let is_foreign = self.perhaps(Expr::TRUE, foreign.clone());
                    self.trace.graph.or(again, is_foreign)
                }
                Target::At(object, _) if !matches!(object, Object::Pointee(_)) => Expr::TRUE,
                _ => {
                    let gap = if let Target::Unknown(gap) = target { gap } else { &foreign };
                    self.spoil(&mut state.memory, ends, &Location::Anywhere(gap.clone()));
                    self.perhaps(Expr::TRUE, gap.clone())
                }
            };
            let fault = self.trace.graph.and(*when, fault);
            faulty = self.trace.graph.or(faulty, fault);
        }
        let when = self.trace.graph.and(state.guard.expr, faulty);
        self.fault(probe, when);
    }

    /// Gives the condition that it had been freed already.
    fn end_life(&mut self, memory: &mut Memory, object: Object, when: Expr) -> Expr {
        let before = self.is_freed(memory, object);
        self.note_write(object, super::extent::WHOLE);
        self.note_free(object);
        self.spoil(memory, when, &Location::In(object, self.unmodelled("what is left by `free`")));
        self.mark_freed(memory, object, when, true);
        before
    }

    fn mark_freed(&mut self, memory: &mut Memory, object: Object, when: Expr, freed: bool) {
        let Some(at) = flag(object).filter(|_| self.entry.effects.frees) else { return };
        let before = self.load_at(memory, Object::Freed, at, raw(1)).expr();
        let after = self.trace.graph.ite(when, Expr::bits(8, freed.into()), before);
        let to = smallvec![(Expr::TRUE, Location::At(Object::Freed, at))];
        self.store(memory, &to, 0, &Scalar::Word(after));
    }

    pub(super) fn is_freed(&mut self, memory: &Memory, object: Object) -> Expr {
        let Some(at) = flag(object).filter(|_| self.entry.effects.frees) else {
            return Expr::FALSE;
        };
        let byte = self.load_at(memory, Object::Freed, at, raw(1)).expr();
        let lives = self.trace.graph.is_zero(byte);
        self.trace.graph.not(lives)
    }

    /// When an access is of freed memory, or past an end that depends on the inputs.
    pub(super) fn is_unallocated(&mut self, memory: &Memory, to: &Location, size: u64) -> Expr {
        let (&Location::At(object, _) | &Location::In(object, _)) = to else { return Expr::FALSE };
        let mut freed = self.is_freed(memory, object);
        if flag(object).is_some() {
            freed = self.note_use(object, freed);
        }
        let &Location::At(Object::Allocated(number), at) = to else { return freed };
        let ends = [self.allocations[number].size, Expr::bits(64, (at + size).into())];
        let beyond = self.trace.graph.apply(Op::BvUlt, &ends);
        self.trace.graph.or(freed, beyond)
    }

    fn known_size(&self, object: Object) -> Option<u64> {
        if let Object::Allocated(number) = object {
            self.allocations[number].known_size()
        } else {
            None
        }
    }

    /// Whether only the start of the object is modelled, since its size depends on the inputs.
    pub(super) fn has_open_size(&self, object: Object) -> bool {
        matches!(object, Object::Allocated(_)) && self.known_size(object).is_none()
    }
}
