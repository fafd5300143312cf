//! Signed arithmetic overflows.

use ulpine::Op;
use ulpine_ir::event::{Event, IntegerOperation};
use ulpine_ir::types::Int;
use ulpine_ir::{Emit, Operand, Undefined};
use ulpine_term::expr::Expr;

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    match event {
        Event::Integer(operation) => {
            if let Some(overflows) = overflows(operation, code) {
                code.fault(&[overflows], &operation.operands);
            }
        }
        Event::Hazard { undefined: Undefined::IntOverflow, condition, .. } => {
            code.hazard(*condition);
        }
        _ => {}
    }
}

/// `None` if the operation is not one that can.
fn overflows(operation: &IntegerOperation, code: &mut Planter) -> Option<Operand> {
    let &IntegerOperation { op, int, ref operands, result, wraps } = operation;
    let (a, b) = (operands.first()?.operand, operands.last()?.operand);
    Some(match op {
        // This traps even under -fwrapv.
        Op::BvSdiv | Op::BvSrem => is_least_and_minus_one(int, a, b, code),
        _ if wraps => return None,
        Op::BvNeg => code.equals(a, int, int.least()),
        Op::BvAdd if a.constant().is_some() => sum_overflows(op, int, b, a, code),
        Op::BvAdd | Op::BvSub => sum_overflows(op, int, a, b, code),
        Op::BvMul if int.bits > 64 => widest_product_overflows(int, a, b, result, code),
        Op::BvMul => product_overflows(int, a, b, code),
        _ => return None,
    })
}

/// Compares `a` with a limit, which is a constant whenever `b` is.
fn sum_overflows(op: Op, int: Int, a: Operand, b: Operand, code: &mut Planter) -> Operand {
    let (is_sum, greatest) = (op == Op::BvAdd, int.greatest() as i128);
    if let Some(b) = b.constant().and_then(Expr::signed_constant) {
        let limit = |end: i128| int.constant(if is_sum { end - b } else { end + b }).into();
        return match b {
            0 => Expr::FALSE.into(),
            _ if (b > 0) == is_sum => code.apply(Op::BvSlt, &[limit(greatest), a]),
            _ => code.apply(Op::BvSlt, &[a, limit(int.least())]),
        };
    }
    let inverse = if is_sum { Op::BvSub } else { Op::BvAdd };
    let [top, bottom] =
        [greatest, int.least()].map(|end| code.apply(inverse, &[int.constant(end).into(), b]));
    let (above, below) = (code.apply(Op::BvSlt, &[top, a]), code.apply(Op::BvSlt, &[a, bottom]));
    let negative = code.apply(Op::BvSlt, &[b, int.constant(0).into()]);
    if is_sum { code.ite(negative, below, above) } else { code.ite(negative, above, below) }
}

fn product_overflows(int: Int, a: Operand, b: Operand, code: &mut Planter) -> Operand {
    let wide = Int { bits: 2 * int.bits, ..int };
    let factors = [a, b].map(|factor| code.resize(factor, int, wide.bits));
    let product = code.apply(Op::BvMul, &factors);
    let above = code.apply(Op::BvSlt, &[wide.constant(int.greatest() as i128).into(), product]);
    let below = code.apply(Op::BvSlt, &[product, wide.constant(int.least()).into()]);
    code.any(&[above, below])
}

/// No word is wide enough for the exact product, so this divides the result again.
fn widest_product_overflows(
    int: Int,
    a: Operand,
    b: Operand,
    result: Operand,
    code: &mut Planter,
) -> Operand {
    let quotient = code.apply(Op::BvSdiv, &[result, b]);
    let exact = [code.equals(b, int, 0), code.apply(Op::Equal, &[quotient, a])];
    let exact = code.any(&exact);
    let cases = [code.not(exact), is_least_and_minus_one(int, a, b, code)];
    code.any(&cases)
}

fn is_least_and_minus_one(int: Int, a: Operand, b: Operand, code: &mut Planter) -> Operand {
    let is_minus_one = code.equals(b, int, -1);
    if is_minus_one.constant() == Some(Expr::FALSE) {
        return is_minus_one;
    }
    let is_least = code.equals(a, int, int.least());
    code.all(&[is_least, is_minus_one])
}
