//! A non-zero addend has no effect.

use ulpine::Op;
use ulpine_ir::Emit;
use ulpine_ir::event::{Event, FloatOp, FloatOperation};

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    let Event::Float(FloatOperation { op, operands, result, .. }) = event else { return };
    let second = match op {
        FloatOp::Add(_) => operands[1].operand,
        FloatOp::Sub(_) => code.apply(Op::FpNeg, &[operands[1].operand]),
        _ => return,
    };
    let unchanged = [operands[0].operand, second].map(|it| code.apply(Op::FpEq, &[*result, it]));
    let conditions = [code.are_ordinary(operands), code.any(&unchanged)];
    code.fault(&conditions, operands);
}
