//! Finite operands give an infinity, or in a directed mode the greatest finite value in its place.

use ulpine::Class;
use ulpine_ir::event::{Event, FloatOp, FloatOperation};
use ulpine_ir::{Emit, NOT_FINITE, Operand};

use super::Planter;
use super::float_div_by_zero::is_at_pole;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    let Event::Float(operation) = event else { return };
    let operands = &operation.operands;
    let conditions = match operation.op {
        FloatOp::Add(_)
        | FloatOp::Sub(_)
        | FloatOp::Mul
        | FloatOp::Narrow
        | FloatOp::Fma
        | FloatOp::PositiveDifference
        | FloatOp::Scale => vec![code.are_none_of(NOT_FINITE, operands), is_huge(operation, code)],
        FloatOp::Div => vec![code.are_ordinary(operands), is_huge(operation, code)],
        FloatOp::FromInteger(int, format)
            if i64::from(int.bits - u32::from(int.signed)) > format.emax() =>
        {
            vec![is_huge(operation, code)]
        }
        FloatOp::Libm(function) => {
            let elsewhere = is_at_pole(function, &operands[0], code).map(|it| code.not(it));
            let is_made = [code.are_none_of(NOT_FINITE, operands), is_huge(operation, code)];
            is_made.into_iter().chain(elsewhere).collect()
        }
        FloatOp::Unmodelled(ref gap) => {
            vec![code.are_none_of(&[Class::Nan], operands), code.unknown_truth(gap.clone())]
        }
        FloatOp::FromInteger(..) | FloatOp::Sqrt | FloatOp::Remainder => return,
    };
    code.fault(&conditions, operands);
}

fn is_huge(operation: &FloatOperation, code: &mut Planter) -> Operand {
    let infinite = code.is(Class::Infinite, operation.result);
    operation.saturates.map_or(infinite, |saturates| code.any(&[infinite, saturates]))
}
