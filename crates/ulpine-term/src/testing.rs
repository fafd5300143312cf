//! The values and operations that exhaustive tests range over, here and in the engines.

use crate::{Class, Format, Op, Sort, Value};

/// Every value of a small sort.
pub fn values(sort: &Sort) -> Vec<Value> {
    (0..sort.cardinality().expect("the sort is small")).map(|n| sort.nth_value(n)).collect()
}

/// Every operation but those on arrays. Conversions go to `format` and to `width` bits.
pub fn operations(format: Format, width: u32) -> Vec<Op> {
    use Class::*;
    use Op::*;
    let mut ops = vec![Not, And, Or, Xor, Implies, Equal, Distinct, Ite];
    ops.extend([BvNot, BvAnd, BvOr, BvXor, BvNeg, BvAdd, BvSub, BvMul, BvUdiv, BvUrem, BvSdiv]);
    ops.extend([BvSrem, BvSmod, BvShl, BvLshr, BvAshr, BvUlt, BvUle, BvSlt, BvSle, Concat]);
    ops.extend([(1, 0), (2, 1), (3, 3), (4, 2), (5, 4)].map(|(high, low)| Extract { high, low }));
    ops.extend([ZeroExtend(0), ZeroExtend(2), SignExtend(0), SignExtend(2)]);
    ops.extend([FpNeg, FpAbs, FpAdd, FpSub, FpMul, FpDiv, FpFma, FpSqrt, FpRem, FpMin, FpMax]);
    ops.extend([FpRoundToIntegral, FpLt, FpLeq, FpEq, FpToBits, FpFromBits(format)]);
    ops.extend([Normal, Subnormal, Zero, Infinite, Nan, Negative, Positive].map(FpIs));
    ops.extend([FpConvert(format), FpFromSigned(format), FpFromUnsigned(format)]);
    ops.extend([FpToSigned(width), FpToUnsigned(width)]);
    ops
}
