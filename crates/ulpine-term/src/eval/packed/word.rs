//! Booleans and bit-vectors in a machine word.

use crate::Op;
use crate::expr::{Expr, sign_extend};

/// The result, with anything in the bits above its width.
#[inline]
pub(super) fn apply(op: Op, args: &[Expr]) -> Option<u128> {
    let (width, last) = (args[0].sort.width(), args[args.len() - 1]);
    let (a, b) = (args[0].payload, last.payload);
    let (signed_a, signed_b) = (|| sign_extend(a, width), || sign_extend(b, width));
    let count = u32::try_from(b).unwrap_or(u32::MAX);
    Some(match op {
        Op::Not | Op::BvNot => !a,
        Op::And => args.iter().fold(1, |all, arg| all & arg.payload),
        Op::Or => args.iter().fold(0, |any, arg| any | arg.payload),
        Op::BvAnd => a & b,
        Op::BvOr => a | b,
        Op::Xor | Op::BvXor => a ^ b,
        Op::BvNeg => a.wrapping_neg(),
        Op::BvAdd => a.wrapping_add(b),
        Op::BvSub => a.wrapping_sub(b),
        Op::BvMul => a.wrapping_mul(b),
        Op::BvUdiv => a.checked_div(b).unwrap_or(u128::MAX),
        Op::BvUrem => a.checked_rem(b).unwrap_or(a),
        Op::BvSdiv if b == 0 && signed_a() < 0 => 1,
        Op::BvSdiv if b == 0 => u128::MAX,
        Op::BvSdiv => signed_a().wrapping_div(signed_b()) as u128,
        Op::BvSrem if b == 0 => a,
        Op::BvSrem => signed_a().wrapping_rem(signed_b()) as u128,
        Op::BvShl => a.checked_shl(count).unwrap_or(0),
        Op::BvLshr => a.checked_shr(count).unwrap_or(0),
        Op::BvAshr => (signed_a() >> count.min(127)) as u128,
        Op::BvUlt => u128::from(a < b),
        Op::BvUle => u128::from(a <= b),
        Op::BvSlt => u128::from(signed_a() < signed_b()),
        Op::BvSle => u128::from(signed_a() <= signed_b()),
        Op::Concat => a << last.sort.width() | b,
        Op::Extract { low, .. } => a >> low,
        Op::ZeroExtend(_) | Op::FpToBits => a,
        Op::SignExtend(_) => signed_a() as u128,
        _ => return None,
    })
}
