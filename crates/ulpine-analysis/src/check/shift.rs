//! A shift is undefined, by its count or by its result.

use ulpine::Op;
use ulpine_ir::event::{Event, IntegerOperation};
use ulpine_ir::{Emit, Instruction, Undefined};

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    match event {
        Event::Integer(
            shift @ IntegerOperation { op: Op::BvShl | Op::BvLshr | Op::BvAshr, .. },
        ) => {
            plant_shift(shift, code);
        }
        Event::Hazard { undefined: Undefined::Shift, condition, .. } => code.hazard(*condition),
        _ => {}
    }
}

fn plant_shift(shift: &IntegerOperation, code: &mut Planter) {
    let &IntegerOperation { op, int, ref operands, wraps, .. } = shift;
    let (value, count) = (operands[0].operand, operands[1].operand);
    let count_type = operands[1].ty.int().unwrap_or(int);
    let bad_count = code.exceeds(count, count_type, u128::from(int.bits) - 1);
    // As unsigned numbers, the negative operands are too large as well.
    let too_large = (op == Op::BvShl && !wraps).then(|| {
        let count = code.resize(count, count_type, int.bits);
        let room = code.apply(Op::BvLshr, &[int.constant(int.greatest() as i128).into(), count]);
        code.apply(Op::BvUlt, &[room, value])
    });
    if let Some(probe) = code.goal(None, operands) {
        let either = too_large.map_or(bad_count, |too_large| code.any(&[bad_count, too_large]));
        code.check(either, Some(probe), None, operands);
    }
    // Compilers define the result of a large operand, so a run goes on past that.
    if let Some(too_large) = too_large {
        code.emit(Instruction::ShiftWraps(too_large));
    }
    code.check(bad_count, None, Some(Undefined::Shift), &[]);
}
