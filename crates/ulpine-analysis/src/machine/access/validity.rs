//! What C asks of an access besides its bounds, and the buffers that the library is lent.

use ulpine::Op;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::{Access, Location};
use crate::machine::extent::WHOLE;
use crate::machine::frame::State;
use crate::machine::input::Root;
use crate::machine::memory::Memory;
use crate::machine::object::Object;
use crate::machine::pointer::{Pointer, Target};
use crate::machine::run::Run;

/// No test may follow a pointer that is not sure to have this alignment.
pub(in crate::machine) fn require_alignment(
    access: &mut Access,
    pointer: &Pointer,
    needed: u64,
    guard: Expr,
) {
    let run = &mut *access.run;
    for (when, target) in pointer.cases() {
        let Target::At(object, at) = *target else { continue };
        // An allocation has no type, and `malloc` aligns it for any.
        let align = access.cells.objects.type_of(object).and_then(|ty| run.program.types.align(ty));
        let mut is_loose = align.is_some_and(|align| align < needed);
        if let (true, Object::Pointee(pointer)) = (is_loose, object) {
            access.recorder.trace.realigned.insert(Root::Pointee(pointer));
            is_loose = false;
        }
        if is_loose || !at.unsigned_abs().is_multiple_of(needed) {
            let when = run.graph.and(guard, *when);
            run.doubt(when, run.gap(Cause::Improper("follow a pointer that may be misaligned")));
        }
    }
}

/// No test may copy between bytes that overlap.
pub(in crate::machine) fn require_disjoint(
    run: &mut Run,
    [a, b]: [&Pointer; 2],
    size: Expr,
    guard: Expr,
) {
    run.charge(a.cases().len() * b.cases().len());
    let pairs = a.cases().iter().flat_map(|a| b.cases().iter().map(move |b| (a, b)));
    for ((first, a), (second, b)) in pairs {
        let distance = match (a, b) {
            (Target::At(a, from), Target::At(b, to)) if a == b => from.abs_diff(*to),
            (Target::At(a, _) | Target::Within(a, _), Target::At(b, _) | Target::Within(b, _))
                if a == b =>
            {
                0
            }
            _ => continue,
        };
        let graph = &mut run.graph;
        let overlaps = graph.apply(Op::BvUlt, &[Expr::bits(64, distance.into()), size]);
        let when =
            [*first, *second, guard].into_iter().fold(overlaps, |all, it| graph.and(all, it));
        run.doubt(when, run.gap(Cause::Improper("copy between bytes that may overlap")));
    }
}

/// Makes unknown the object that a buffer lies in.
pub(in crate::machine) fn overwrite(
    access: &mut Access,
    memory: &mut Memory,
    buffer: &Pointer,
    gap: &Gap,
) {
    access.cells.exposed = true;
    for (when, target) in buffer.cases() {
        match *target {
            Target::At(object, _) | Target::Within(object, _) | Target::Derived(object, _)
                if !access.cells.objects.is_linker_symbol(object) =>
            {
                if access.cells.objects.is_alive(object) {
                    access.note_write(object, WHOLE);
                    access.spoil(memory, *when, &Location::In(object, gap.clone()));
                }
            }
            _ if target.is_null() => {}
            _ => {
                access.note_clobber();
                access.spoil(memory, *when, &Location::Anywhere(gap.clone()));
            }
        }
    }
}

/// The library may use this many bytes, or fewer. So a buffer that is too short is no sure fault.
pub(in crate::machine) fn lend(
    access: &mut Access,
    buffer: &Pointer,
    size: Expr,
    probe: Option<ProbeId>,
    gap: &Gap,
    state: &State,
) {
    let mut at_risk = Expr::FALSE;
    for (when, target) in buffer.cases() {
        let room = match *target {
            Target::Absent => continue,
            Target::At(object, at @ 0..) if access.cells.objects.is_alive(object) => {
                room(access, object, at as u64, &state.memory)
            }
            _ => Expr::bits(64, 0),
        };
        let graph = &mut access.run.graph;
        let exceeds = graph.apply(Op::BvUlt, &[room, size]);
        let exceeds = graph.and(*when, exceeds);
        at_risk = graph.or(at_risk, exceeds);
    }
    let when = access.run.graph.and(state.guard.expr, at_risk);
    let overruns = access.run.perhaps(when, gap.clone());
    access.recorder.fault(access.run, probe, overruns);
}

/// The bytes from this offset to the end of the object.
fn room(access: &mut Access, object: Object, at: u64, memory: &Memory) -> Expr {
    let size = match object {
        Object::Allocated(number) => access.cells.objects.allocations[number].size,
        _ => Expr::bits(64, access.cells.objects.size(object).into()),
    };
    let gone = access.is_unallocated(memory, &Location::At(object, at), 0);
    let (graph, at) = (&mut access.run.graph, Expr::bits(64, at.into()));
    let (is_past, rest) =
        (graph.apply(Op::BvUlt, &[size, at]), graph.apply(Op::BvSub, &[size, at]));
    let has_none = graph.or(is_past, gone);
    graph.ite(has_none, Expr::bits(64, 0), rest)
}
