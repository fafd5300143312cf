//! A finite non-zero value is divided by zero. IEEE 754 counts `log(0)` and the like as that too.

use ulpine::{Class, Float, Op, Rounding};
use ulpine_ir::event::{Event, FloatOp, FloatOperation, Value};
use ulpine_ir::libm::{Libm, Pole};
use ulpine_ir::{Emit, NOT_FINITE, Operand};
use ulpine_term::expr::Expr;

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    let Event::Float(FloatOperation { op, operands, result, .. }) = event else { return };
    let conditions = match *op {
        FloatOp::Div => match code.is(Class::Zero, operands[1].operand) {
            is_zero if is_zero.constant() == Some(Expr::FALSE) => vec![is_zero],
            is_zero => vec![code.are_ordinary(&operands[..1]), is_zero],
        },
        FloatOp::Libm(function) => {
            let Some(at_pole) = is_at_pole(function, &operands[0], code) else { return };
            vec![code.are_none_of(NOT_FINITE, operands), code.is(Class::Infinite, *result), at_pole]
        }
        _ => return,
    };
    code.fault(&conditions, operands);
}

/// `None` if the function has no pole.
pub(super) fn is_at_pole(function: Libm, first: &Value, code: &mut Planter) -> Option<Operand> {
    Some(match function.pole()? {
        Pole::Zero => code.is(Class::Zero, first.operand),
        Pole::Unit => {
            let one = Float::from(1f32).convert(function.format(), Rounding::NearestEven);
            let size = code.apply(Op::FpAbs, &[first.operand]);
            code.apply(Op::FpEq, &[size, Expr::float(&one).into()])
        }
    })
}
