//! Comparisons and differences of pointers.

use indexmap::IndexMap;
use smallvec::SmallVec;
use ulpine::Op;
use ulpine_ir::Role;
use ulpine_ir::gap::Cause;
use ulpine_term::expr::{Expr, Sort};

use super::cells::Cells;
use super::frame::State;
use super::memory::Memory;
use super::object::Object;
use super::objects::Objects;
use super::pointer::{Pointer, Target};
use super::run::Run;
use super::tuning::{MAX_CASES, MAX_LOOK_BACK};
use crate::formula::Graph;

pub(super) fn are_equal(
    run: &mut Run,
    cells: &mut Cells,
    sides: [Pointer; 2],
    state: &State,
) -> Expr {
    let is_null_test = sides.iter().any(|side| matches!(side.cases(), [(_, Target::Null)]));
    let [a, b] =
        if is_null_test { sides } else { sides.map(|it| narrowed(run, it, state.guard.expr)) };
    if a.cases().len() * b.cases().len() > MAX_CASES {
        return by_offsets(run, &a, &b, Op::Equal, Sort::Bool);
    }
    run.steps += (a.cases().len() * b.cases().len()) as u64;
    let [inside_a, inside_b] = [&a, &b].map(|side| {
        let inside = |to| !is_null_test && is_inside(run, cells, to, &state.memory);
        side.cases().iter().map(|(_, to)| to).map(inside).collect::<SmallVec<[_; 8]>>()
    });
    let (mut result, mut unknown, mut equal_inputs) = (None, None, None);
    for ((in_a, to_a), inside_a) in a.cases().iter().zip(inside_a) {
        for ((in_b, to_b), inside_b) in b.cases().iter().zip(&inside_b) {
            let same = match compare(&cells.objects, to_a, to_b, inside_a && *inside_b) {
                Equality::Known(is_equal) => Expr::bool(is_equal),
                // Code that compares input pointers expects them to be equal at times.
                Equality::IfAliased => *equal_inputs.get_or_insert_with(|| {
                    run.coincidence(|| {
                        Cause::Unmodelled("whether these input pointers are equal".into())
                    })
                }),
                Equality::Unknown => {
                    *unknown.get_or_insert_with(|| unknown_relation(run, &a, &b, Sort::Bool))
                }
            };
            let both = run.graph.and(*in_a, *in_b);
            result = Some(result.map_or(same, |other| run.graph.ite(both, same, other)));
        }
    }
    result.unwrap_or_else(|| unknown_relation(run, &a, &b, Sort::Bool))
}

pub(super) fn distance(run: &mut Run, sides: [Pointer; 2], guard: Expr) -> Expr {
    let [a, b] = sides.map(|side| narrowed(run, side, guard));
    by_offsets(run, &a, &b, Op::BvSub, Sort::Bits(64))
}

enum Equality {
    Known(bool),
    /// They differ unless the caller has passed pointers to the same object.
    IfAliased,
    Unknown,
}

/// `inside` says that each address is that of no other object.
fn compare(objects: &Objects, a: &Target, b: &Target, inside: bool) -> Equality {
    match (a, b) {
        _ if a.gap().is_some() || b.gap().is_some() => Equality::Unknown,
        (null, Target::Outside(_)) | (Target::Outside(_), null) if null.is_null() => {
            Equality::Unknown
        }
        _ if a.is_null() || b.is_null() => Equality::Known(a.is_null() == b.is_null()),
        (Target::Function(_), Target::Function(_))
        | (Target::Device(Some(_)), Target::Device(Some(_))) => Equality::Known(a == b),
        (&Target::At(a, in_a), &Target::At(b, in_b)) if a == b => Equality::Known(in_a == in_b),
        (&Target::At(a, _), &Target::At(b, _)) if inside => match (a, b) {
            // Equal constants may share bytes.
            _ if [a, b].iter().all(|it| objects.has_role(*it, Role::Constant)) => Equality::Unknown,
            (Object::Pointee(_), Object::Pointee(_) | Object::Global(_))
            | (Object::Global(_), Object::Pointee(_)) => Equality::IfAliased,
            _ => Equality::Known(false),
        },
        _ => Equality::Unknown,
    }
}

/// Whether the address is that of no other object. One may begin where another ends, or where
/// another was.
fn is_inside(run: &mut Run, cells: &mut Cells, target: &Target, memory: &Memory) -> bool {
    let (&Target::At(object, at), objects) = (target, &cells.objects) else { return false };
    let size = if objects.has_open_size(object) { 0 } else { objects.size(object) };
    objects.is_alive(object)
        && !objects.is_linker_symbol(object)
        && (0..size as i64).contains(&at)
        && cells.is_freed(run, memory, object) == Expr::FALSE
}

/// An operation on the offsets of two pointers, which is unknown unless they share an object.
fn by_offsets(run: &mut Run, a: &Pointer, b: &Pointer, op: Op, sort: Sort) -> Expr {
    if let ([(_, Target::At(a, in_a))], [(_, Target::At(b, in_b))]) = (a.cases(), b.cases())
        && a == b
    {
        return run.graph.apply(op, &[in_a, in_b].map(|at| Expr::signed(64, (*at).into())));
    }
    run.steps += (a.cases().len() + b.cases().len()) as u64;
    let (mut result, graph) = (unknown_relation(run, a, b, sort), &mut run.graph);
    let [a, b] = [a, b].map(|side| offsets(graph, side));
    for (object, (in_a, offset_a)) in a {
        if let Some(&(in_b, offset_b)) = b.get(&object) {
            let (both, value) = (graph.and(in_a, in_b), graph.apply(op, &[offset_a, offset_b]));
            result = graph.ite(both, value, result);
        }
    }
    result
}

/// When the pointer is into each object, and how far. A plain address is into none.
fn offsets(graph: &mut Graph, pointer: &Pointer) -> IndexMap<Option<Object>, (Expr, Expr)> {
    let mut offsets = IndexMap::new();
    for (when, target) in pointer.cases() {
        let (object, at) = match *target {
            Target::At(object, at) => (Some(object), Expr::signed(64, at.into())),
            Target::Device(Some(address)) => (None, Expr::bits(64, address.into())),
            _ if target.is_null() => (None, Expr::bits(64, 0)),
            _ => continue,
        };
        let (any, offset) = offsets.entry(object).or_insert((Expr::FALSE, at));
        (*any, *offset) = (graph.or(*any, *when), graph.ite(*when, at, *offset));
    }
    offsets
}

fn unknown_relation(run: &mut Run, a: &Pointer, b: &Pointer, sort: Sort) -> Expr {
    let blamed = a.cases().iter().chain(b.cases()).find_map(|(_, target)| target.gap().cloned());
    let gap = blamed.unwrap_or_else(|| run.unmodelled("the relation between these pointers"));
    run.graph.unknown(sort, gap)
}

/// The pointer without the null that a test or an access has plainly ruled out. A walk from it to
/// a fixed end is then a loop that no input can end.
fn narrowed(run: &mut Run, pointer: Pointer, guard: Expr) -> Pointer {
    if pointer.cases().len() == 1 || !pointer.cases().iter().any(|(_, target)| target.is_null()) {
        return pointer;
    }
    let (holding, failing) =
        (operands(&run.graph, Op::And, guard), operands(&run.graph, Op::Or, run.faults.crashed));
    run.charge(holding.len() + failing.len());
    let graph = &mut run.graph;
    let mut is_ruled_out = |when: Expr| {
        let is_crash = |crash: &Expr| match graph.application(*crash) {
            Some((Op::And, &[guard, null])) if null == when => holding.contains(&guard),
            _ => *crash == when,
        };
        failing.iter().any(is_crash) || holding.contains(&graph.not(when))
    };
    let cases = pointer.cases().iter().filter(|(when, to)| !(to.is_null() && is_ruled_out(*when)));
    let cases: Vec<_> = cases.cloned().collect();
    Pointer::of(graph, cases)
}

/// The latest operands of a chain such as `(a and b) and c`, and the shorter chains in it.
fn operands(graph: &Graph, op: Op, mut chain: Expr) -> Vec<Expr> {
    let mut found = vec![chain];
    while let Some((top, &[rest, last])) = graph.application(chain)
        && top == op
        && found.len() < 2 * MAX_LOOK_BACK
    {
        found.extend([last, rest]);
        chain = rest;
    }
    found
}
