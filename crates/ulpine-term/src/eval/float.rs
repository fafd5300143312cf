//! Floating-point operations.

use std::cmp::Ordering;

use crate::{BitVec, Class, Float, IBig, Op, Rounding, Value};

pub(super) fn apply(op: Op, args: &[&Value]) -> Value {
    let mode = || *args[0].rounding();
    let float = |place: usize| args[place].float();
    let order = || float(0).compare(float(1));
    let choose = |second_if| {
        let second = float(0).is(Class::Nan) || order() == Some(second_if);
        args[usize::from(second)].clone()
    };
    match op {
        Op::FpNeg => float(0).neg().into(),
        Op::FpAbs => float(0).abs().into(),
        Op::FpAdd => float(1).add(float(2), mode()).into(),
        Op::FpSub => float(1).sub(float(2), mode()).into(),
        Op::FpMul => float(1).mul(float(2), mode()).into(),
        Op::FpDiv => float(1).div(float(2), mode()).into(),
        Op::FpFma => float(1).fma(float(2), float(3), mode()).into(),
        Op::FpSqrt => float(1).sqrt(mode()).into(),
        Op::FpRem => float(0).rem(float(1)).into(),
        Op::FpRoundToIntegral => float(1).round_to_integral(mode()).into(),
        Op::FpMin => choose(Ordering::Greater),
        Op::FpMax => choose(Ordering::Less),
        Op::FpLt => order().is_some_and(Ordering::is_lt).into(),
        Op::FpLeq => order().is_some_and(Ordering::is_le).into(),
        Op::FpEq => order().is_some_and(Ordering::is_eq).into(),
        Op::FpIs(class) => float(0).is(class).into(),
        Op::FpConvert(format) => float(1).convert(format, mode()).into(),
        Op::FpFromSigned(format) => {
            Float::from_integer(format, &args[1].bit_vec().signed(), mode()).into()
        }
        Op::FpFromUnsigned(format) => {
            Float::from_integer(format, &args[1].bit_vec().unsigned().clone().into(), mode()).into()
        }
        Op::FpFromBits(format) => Float::from_bits(format, args[0].bit_vec().unsigned()).into(),
        Op::FpToSigned(width) | Op::FpToUnsigned(width) => {
            let (Ok(integer) | Err(integer)) = to_integer(op, mode(), float(1));
            BitVec::wrapping(width, integer).into()
        }
        Op::FpToBits => BitVec::wrapping(float(0).format().width(), float(0).to_bits()).into(),
        _ => unreachable!("{op:?} does not take floats"),
    }
}

/// Whether the standard leaves the result of `op` on these arguments open.
pub fn is_open(op: Op, args: &[&Value]) -> bool {
    match op {
        Op::FpMin | Op::FpMax => {
            args[0] != args[1] && args.iter().all(|arg| arg.float().is(Class::Zero))
        }
        Op::FpToSigned(_) | Op::FpToUnsigned(_) => {
            to_integer(op, *args[0].rounding(), args[1].float()).is_err()
        }
        Op::FpToBits => args[0].float().is(Class::Nan),
        _ => false,
    }
}

/// The least and greatest result of a conversion to an integer.
pub fn integer_range(op: Op) -> (IBig, IBig) {
    let power = |exponent: u32| IBig::ONE << exponent as usize;
    match op {
        Op::FpToSigned(width) => (-power(width - 1), power(width - 1) - IBig::ONE),
        Op::FpToUnsigned(width) => (IBig::ZERO, power(width) - IBig::ONE),
        _ => unreachable!("{op:?} gives no integer"),
    }
}

/// The rounded integer or, if that does not fit, the fixed result that stands for it.
fn to_integer(op: Op, mode: Rounding, float: &Float) -> Result<IBig, IBig> {
    if float.is(Class::Nan) {
        return Err(IBig::ZERO);
    }
    let (least, greatest) = integer_range(op);
    // A float can be an integer of half a billion bits: do not build it to see that.
    let huge = float.exponent().is_some_and(|e| e > i64::from(crate::Sort::MAX_BIT_VEC_WIDTH));
    match if huge { None } else { float.to_integer(mode) } {
        Some(integer) if least <= integer && integer <= greatest => Ok(integer),
        _ => Err(if float.is(Class::Negative) { least } else { greatest }),
    }
}
