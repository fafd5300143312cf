//! Moves a pointer by an index.

use smallvec::SmallVec;
use ulpine::Op;
use ulpine_ir::Index;
use ulpine_ir::gap::Cause;
use ulpine_term::expr::Expr;

use crate::machine::object::Object;
use crate::machine::pointer::{Pointer, Residue, Target};
use crate::machine::run::Run;
use crate::machine::tuning::MAX_CASES;

/// What comes of moving a pointer whose offset in the object is not kept.
pub(in crate::machine) fn far_pointer(run: &Run, object: Object) -> Target {
    Target::Derived(object, run.unmodelled("a pointer that far from its object").into())
}

/// `value` is that of the index, and `size_of` gives the bytes of an object.
pub(in crate::machine) fn indexed(
    run: &mut Run,
    pointer: &Pointer,
    value: Expr,
    index: &Index,
    size_of: impl Fn(Object) -> u64,
) -> Pointer {
    let (room, stride) = ((MAX_CASES / pointer.cases().len()) as i128, i128::from(index.stride));
    let mut cases = SmallVec::<[_; 2]>::new();
    for (when, target) in pointer.cases() {
        let Target::At(object, start) = *target else {
            cases.push((*when, moved_without_offset(run, target, value, index)));
            continue;
        };
        let start = i128::from(start);
        let element = |n: i128| {
            i64::try_from(start + n * stride)
                .map_or(Target::Outside(object), |at| Target::At(object, at))
        };
        if let Some(n) = value.signed_constant() {
            cases.push((*when, element(n)));
            continue;
        }
        if run.is_coarse && matches!(object, Object::Pointee(_)) {
            cases.push((*when, Target::Derived(object, run.gap(Cause::TooLong).into())));
            continue;
        }
        let size = i128::from(size_of(object));
        let (first, last) = match index.length {
            Some(length) => (0, i128::from(length) - 1),
            None => (-start.div_euclid(stride), (size - start).div_euclid(stride)),
        };
        let graph = &mut run.graph;
        let below = graph.apply(Op::BvSlt, &[value, Expr::signed(64, first)]);
        let above = graph.apply(Op::BvSlt, &[Expr::signed(64, last), value]);
        let outside = graph.or(below, above);
        cases.push((graph.and(*when, outside), Target::Outside(object)));
        if last - first <= room {
            for n in first..=last {
                let is_n = graph.apply(Op::Equal, &[value, Expr::signed(64, n)]);
                cases.push((graph.and(*when, is_n), element(n)));
            }
        } else {
            let inside = graph.and_not(*when, outside);
            let target = match start + first * stride >= 0 && start + (last + 1) * stride <= size {
                true => Target::Within(object, Residue::of(start, index.stride)),
                false => {
                    Target::Derived(object, run.unmodelled("an index into so long an array").into())
                }
            };
            cases.push((inside, target));
        }
    }
    run.steps += cases.len() as u64 - 1;
    Pointer::of(&mut run.graph, cases)
}

/// Where an index leads from a target that has no known offset in an object.
fn moved_without_offset(run: &Run, target: &Target, value: Expr, index: &Index) -> Target {
    match *target {
        Target::Within(object, _) | Target::Outside(object)
            if index.length.is_none() && value.constant() != Some(0) =>
        {
            far_pointer(run, object)
        }
        Target::Within(object, offsets) => Target::Within(
            object,
            match value.signed_constant() {
                Some(n) => offsets.moved(n * i128::from(index.stride)),
                None => offsets.moved_by_any(index.stride),
            },
        ),
        Target::Device(address) => {
            Target::Device(address.zip(value.signed_constant()).and_then(|(address, n)| {
                u64::try_from(i128::from(address) + n * i128::from(index.stride)).ok()
            }))
        }
        Target::Function(_) => Target::unknown(run.unmodelled("a pointer into a function's code")),
        _ => target.clone(),
    }
}
