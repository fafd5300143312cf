//! Operands that are not NaN give a NaN.

use ulpine::Class;
use ulpine_ir::Emit;
use ulpine_ir::event::{Event, FloatOp, FloatOperation};

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    let Event::Float(FloatOperation { op, operands, result, .. }) = event else { return };
    if let FloatOp::Narrow
    | FloatOp::FromInteger(..)
    | FloatOp::PositiveDifference
    | FloatOp::Scale = op
    {
        return;
    }
    let are_numbers = code.are_none_of(&[Class::Nan], operands);
    let is_nan = match op {
        FloatOp::Unmodelled(gap) => code.unknown_truth(gap.clone()),
        _ => code.is(Class::Nan, *result),
    };
    code.fault(&[are_numbers, is_nan], operands);
}
