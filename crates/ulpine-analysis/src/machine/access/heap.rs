//! `malloc`, `free` and their kin. Each allocation that the machine runs is an object of its own.

use smallvec::smallvec;
use ulpine::Op;
use ulpine_ir::gap::Cause;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::{Access, Location};
use crate::machine::extent::WHOLE;
use crate::machine::frame::{Frame, State};
use crate::machine::memory::{Contents, Memory};
use crate::machine::object::Object;
use crate::machine::pointer::{Pointer, Target};
use crate::machine::tuning::{MAX_HEAP_BYTES, MAX_STACK_BYTES, SETUP_STEPS};

pub(in crate::machine) fn allocate(
    access: &mut Access,
    frame: &Frame,
    manner: &Allocation,
    size: Expr,
    state: &mut State,
) -> Pointer {
    let (run, cells) = (&mut *access.run, &mut *access.cells);
    let on_stack = matches!(manner, Allocation::Stack);
    let object = cells.objects.allocate(size, on_stack);
    cells.set_freed(run, &mut state.memory, object, Expr::TRUE, false);
    let contents = match manner {
        Allocation::Zeroed => Contents::zero(),
        _ => cells.unknown(run.gap(Cause::Unwritten)),
    };
    state.memory.set(object, contents);
    run.steps += SETUP_STEPS;

    let limit = if on_stack { MAX_STACK_BYTES } else { MAX_HEAP_BYTES };
    let gap = run.unmodelled(&format!("an allocation of more than {limit} bytes"));
    let too_large = run.graph.apply(Op::BvUlt, &[Expr::bits(64, limit.into()), size]);
    let risk = run.graph.and(state.guard.expr, too_large);
    run.doubt(risk, gap.clone());

    let (mut fails, mut gives_none) = (Expr::FALSE, Expr::FALSE);
    if !on_stack {
        let is_empty = run.graph.is_zero(size);
        let open = run.gap(Cause::Unspecified("the result of allocating no bytes"));
        (fails, gives_none) = (run.coincidence(|| Cause::Exhaustion), run.perhaps(is_empty, open));
    }
    if let Allocation::Resized(old) = manner {
        let (block, moves) = (access.resolve(frame, old), access.run.graph.not(fails));
        carry_over(access, &mut state.memory, &block, object);
        free(access, &block, moves, old.probe, state);
    }
    let graph = &mut access.run.graph;
    let is_null = graph.or(fails, gives_none);
    let [null, unknown, own] =
        [Target::Exhausted, Target::unknown(gap), Target::At(object, 0)].map(Pointer::to);
    let granted = Pointer::choose(graph, too_large, &unknown, &own);
    Pointer::choose(graph, is_null, &null, &granted)
}

/// Copies what `realloc` keeps of a block.
fn carry_over(access: &mut Access, memory: &mut Memory, block: &Pointer, new: Object) {
    let fresh = memory.get(new);
    for (when, target) in block.cases().iter().filter(|(_, target)| !target.is_null()) {
        let (others, objects) = (memory.get(new), &access.cells.objects);
        if let Target::At(old, 0) = *target
            && let Some((a, b)) = objects.allocated_size(old).zip(objects.allocated_size(new))
        {
            let [to, from] = [new, old].map(|at| smallvec![(Expr::TRUE, Location::At(at, 0))]);
            memory.set(new, fresh.clone());
            access.move_cells(memory, &to, &from, Some(a.min(b)));
        } else {
            let gap = access.run.unmodelled("what `realloc` keeps of a size that is not known");
            memory.set(new, access.cells.unknown(gap));
        }
        if *when != Expr::TRUE {
            let own = memory.get(new);
            memory.set(new, access.cells.merge_contents(access.run, *when, new, &own, &others));
        }
    }
}

/// Frees a block in the runs where `happens` holds. To free anything else is a fault.
pub(in crate::machine) fn free(
    access: &mut Access,
    block: &Pointer,
    happens: Expr,
    probe: Option<ProbeId>,
    state: &mut State,
) {
    let foreign = access.run.unmodelled("whether what is freed came from `malloc`");
    let mut faulty = Expr::FALSE;
    for (when, target) in block.cases().iter().filter(|(_, target)| !target.is_null()) {
        let ends = access.run.graph.and(*when, happens);
        let fault = match *target {
            Target::At(object @ Object::Allocated(number), 0)
                if access.cells.objects.allocations[number].call.is_none() =>
            {
                end_life(access, &mut state.memory, object, ends)
            }
            Target::At(object @ Object::Pointee(_), 0) => {
                let again = end_life(access, &mut state.memory, object, ends);
                let is_foreign = access.run.perhaps(Expr::TRUE, foreign.clone());
                access.run.graph.or(again, is_foreign)
            }
            Target::At(object, _) if !matches!(object, Object::Pointee(_)) => Expr::TRUE,
            _ => {
                let gap = target.gap().unwrap_or(&foreign);
                access.spoil(&mut state.memory, ends, &Location::Anywhere(gap.clone()));
                access.run.perhaps(Expr::TRUE, gap.clone())
            }
        };
        let fault = access.run.graph.and(*when, fault);
        faulty = access.run.graph.or(faulty, fault);
    }
    let when = access.run.graph.and(state.guard.expr, faulty);
    access.recorder.fault(access.run, probe, when);
}

/// Gives the condition that it had been freed already.
fn end_life(access: &mut Access, memory: &mut Memory, object: Object, when: Expr) -> Expr {
    let before = access.cells.is_freed(access.run, memory, object);
    access.note_write(object, WHOLE);
    access.order.note_free(access.run, object);
    let gap = access.run.unmodelled("what is left by `free`");
    access.spoil(memory, when, &Location::In(object, gap));
    access.cells.set_freed(access.run, memory, object, when, true);
    before
}
