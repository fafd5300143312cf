//! Unsigned arithmetic wraps.

use ulpine::Op;
use ulpine_ir::event::{Event, IntegerOperation};
use ulpine_ir::types::Int;
use ulpine_ir::{Emit, Operand};

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    let Event::Integer(IntegerOperation { op, int, operands, result, .. }) = event else { return };
    let (a, b) = (operands[0].operand, operands[operands.len() - 1].operand);
    let wraps = match op {
        _ if int.signed => return,
        Op::BvAdd => {
            let room = code.apply(Op::BvNot, &[b]);
            code.apply(Op::BvUlt, &[room, a])
        }
        Op::BvSub => code.apply(Op::BvUlt, &[a, b]),
        Op::BvNeg => code.exceeds(a, *int, 0),
        Op::BvMul => product_wraps(*int, [a, b], *result, code),
        _ => return,
    };
    code.fault(&[wraps], operands);
}

fn product_wraps(int: Int, [a, b]: [Operand; 2], result: Operand, code: &mut Planter) -> Operand {
    if int.bits > 64 {
        // No word is wide enough for the exact product, so this divides the result again.
        let quotient = code.apply(Op::BvUdiv, &[result, b]);
        let exact = [code.equals(b, int, 0), code.apply(Op::Equal, &[quotient, a])];
        let exact = code.any(&exact);
        return code.not(exact);
    }
    let wide = Int { bits: 2 * int.bits, ..int };
    let factors = [a, b].map(|factor| code.resize(factor, int, wide.bits));
    let product = code.apply(Op::BvMul, &factors);
    code.exceeds(product, wide, int.greatest())
}
