//! More than half of the leading bits cancel in a sum.

use ulpine::{Float, IBig, Op, Rounding};
use ulpine_ir::Emit;
use ulpine_ir::event::{Event, FloatOp, FloatOperation};
use ulpine_term::expr::Expr;

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    let Event::Float(FloatOperation { op, operands, result, .. }) = event else { return };
    let (FloatOp::Add(format) | FloatOp::Sub(format)) = *op else { return };
    let mode = Rounding::NearestEven;
    let ratio =
        Float::from_integer(format, &(IBig::ONE << (format.precision() / 2) as usize), mode);
    let [first, size] = [operands[0].operand, *result].map(|it| code.apply(Op::FpAbs, &[it]));
    let scaled =
        code.apply(Op::FpMul, &[Expr::rounding(mode).into(), size, Expr::float(&ratio).into()]);
    let conditions = [code.are_ordinary(operands), code.apply(Op::FpLt, &[scaled, first])];
    code.fault(&conditions, operands);
}
