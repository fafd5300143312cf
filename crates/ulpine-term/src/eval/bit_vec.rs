//! Bit-vector operations, on exact integers.

use crate::{BitVec, IBig, Op, Value};

pub(super) fn apply(op: Op, args: &[&Value]) -> Value {
    let a = args[0].bit_vec();
    let b = args[args.len() - 1].bit_vec();
    let (x, y) = (IBig::from(a.unsigned().clone()), IBig::from(b.unsigned().clone()));
    let width = a.width();
    let shift = || usize::try_from(b.unsigned()).unwrap_or(usize::MAX).min(width as usize);

    let (width, result) = match op {
        Op::BvUlt => return (x < y).into(),
        Op::BvUle => return (x <= y).into(),
        Op::BvSlt => return (a.signed() < b.signed()).into(),
        Op::BvSle => return (a.signed() <= b.signed()).into(),

        Op::BvNot => (width, !x),
        Op::BvAnd => (width, x & y),
        Op::BvOr => (width, x | y),
        Op::BvXor => (width, x ^ y),
        Op::BvNeg => (width, -x),
        Op::BvAdd => (width, x + y),
        Op::BvSub => (width, x - y),
        Op::BvMul => (width, x * y),

        Op::BvSdiv if y.is_zero() && a.bit(width - 1) => (width, IBig::ONE),
        Op::BvUdiv | Op::BvSdiv if y.is_zero() => (width, IBig::NEG_ONE),
        Op::BvUrem | Op::BvSrem | Op::BvSmod if y.is_zero() => (width, x),
        Op::BvUdiv => (width, x / y),
        Op::BvUrem => (width, x % y),
        Op::BvSdiv => (width, a.signed() / b.signed()),
        Op::BvSrem => (width, a.signed() % b.signed()),
        Op::BvSmod => (width, (a.signed() % b.signed() + b.signed()) % b.signed()),

        Op::BvShl => (width, x << shift()),
        Op::BvLshr => (width, x >> shift()),
        Op::BvAshr => (width, a.signed() >> shift()),

        Op::Concat => (width + b.width(), (x << b.width() as usize) | y),
        Op::Extract { high, low } => (high - low + 1, x >> low as usize),
        Op::ZeroExtend(more) => (width + more, x),
        Op::SignExtend(more) => (width + more, a.signed()),
        _ => unreachable!("{op:?} does not take bit-vectors"),
    };
    BitVec::wrapping(width, result).into()
}
