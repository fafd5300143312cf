//! An access lies outside its array or object.
//!
//! Subscripts are tested here. Only a run knows what a pointer points into, so the access's places
//! are given the probe too.

use ulpine_ir::event::{Event, Subscript};
use ulpine_ir::{Emit, Operand, Undefined};

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    match *event {
        Event::Access { id, ref subscripts } => {
            let outside: Vec<_> = subscripts.iter().filter_map(|it| is_outside(it, code)).collect();
            let indices: Vec<_> = subscripts.iter().map(|it| it.index.clone()).collect();
            let outside = code.any(&outside);
            let probe = code.fault(&[outside], &indices);
            code.accesses.extend(probe.map(|probe| (id, probe)));
        }
        Event::Hazard { undefined: Undefined::OutOfBounds, condition, access } => match access {
            Some(id) => code.reach(code.accesses.get(&id).copied(), condition),
            None => code.hazard(condition),
        },
        _ => {}
    }
}

fn is_outside(Subscript { index, length }: &Subscript, code: &mut Planter) -> Option<Operand> {
    let int = index.ty.int()?;
    Some(match length {
        // As unsigned numbers, the negative indices are too large as well.
        Ok(length) => code.exceeds(index.operand, int, u128::from(length - 1).min(int.greatest())),
        Err(gap) => code.unknown_truth(gap.clone()),
    })
}
