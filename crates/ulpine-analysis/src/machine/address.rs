//! Pointers as numbers. Only the low bits are known, which the alignment of the object fixes.

use ulpine_ir::Variable;
use ulpine_ir::gap::Gap;
use ulpine_ir::types::Form;
use ulpine_term::expr::{Expr, Sort};

use super::object::Object;
use super::objects::Objects;
use super::pointer::{Pointer, Target};
use super::run::Run;

/// No target aligns an integer to more, but for some of those that have 128-bit ones.
const WIDEST_INTEGER: u64 = 8;

pub(super) fn as_number(
    run: &mut Run,
    objects: &Objects,
    pointer: &Pointer,
    width: u32,
    gap: &Gap,
) -> Expr {
    let any = run.graph.unknown(Sort::Bits(width), gap.clone());
    run.steps += pointer.cases().len() as u64;
    let mut number = None;
    for (when, target) in pointer.cases() {
        let (known, low) = match *target {
            Target::At(object, at) => (alignment(run, objects, object).trailing_zeros(), at),
            _ => (if target.is_null() { width } else { 0 }, 0),
        };
        let own = match known.min(width) {
            0 => any,
            all if all == width => Expr::signed(width, low.into()),
            known => {
                let high = run.graph.extract(any, known, width - known);
                run.graph.concat(high, Expr::signed(known, low.into()))
            }
        };
        number = Some(number.map_or(own, |others| run.graph.ite(*when, own, others)));
    }
    number.unwrap_or(any)
}

/// What the object's address is sure to be a multiple of.
fn alignment(run: &Run, objects: &Objects, object: Object) -> u64 {
    let types = &run.program.types;
    let variable = match object {
        Object::Global(id) => Some((None, Variable::Global(id))),
        Object::Local(local) => Some((Some(local.function()), Variable::Local(local.id()))),
        _ => None,
    };
    let given = variable.and_then(|it| run.program.environment.alignments.get(&it).copied());
    // Targets with short pointers align less than their types' sizes.
    let ty = objects.type_of(object).filter(|_| types.target.pointer >= 4);
    let by_type = ty.and_then(|ty| match ty.innermost().form {
        Form::Int(_) => types.align(ty).map(|bytes| bytes.min(WIDEST_INTEGER)),
        _ => types.align(ty),
    });
    given.or(by_type).filter(|_| !objects.is_linker_symbol(object)).unwrap_or(1).max(1)
}
