//! A non-zero result is rounded to zero.

use ulpine::Class;
use ulpine_ir::Emit;
use ulpine_ir::event::{Event, FloatOp, FloatOperation};

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    let Event::Float(FloatOperation { op, operands, result, .. }) = event else { return };
    // The exact result of these is zero only if an operand is zero or infinite.
    if let FloatOp::Mul | FloatOp::Div | FloatOp::Narrow | FloatOp::Scale = op {
        let conditions = [code.are_ordinary(operands), code.is(Class::Zero, *result)];
        code.fault(&conditions, operands);
    }
}
