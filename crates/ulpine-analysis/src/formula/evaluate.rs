//! Operations on constants, with the meaning that the solver gives them.

use std::cmp::Ordering;

use ulpine::{Float, IBig, Op, Rounding};

use super::{Expr, Sort, decode, sign_extend};

pub(super) fn result_sort(op: Op, args: &[Expr]) -> Sort {
    let last = args[args.len() - 1].sort;
    match op {
        Op::Equal | Op::BvUlt | Op::BvUle | Op::BvSlt | Op::BvSle => Sort::Bool,
        Op::FpLt | Op::FpLeq | Op::FpEq | Op::FpIs(_) => Sort::Bool,
        Op::Concat => Sort::Bits(args[0].sort.width() + last.width()),
        Op::Extract { high, low } => Sort::Bits(high - low + 1),
        Op::ZeroExtend(more) | Op::SignExtend(more) => Sort::Bits(last.width() + more),
        Op::FpToSigned(width) | Op::FpToUnsigned(width) => Sort::Bits(width),
        Op::FpToBits => Sort::Bits(last.width()),
        Op::FpConvert(format)
        | Op::FpFromSigned(format)
        | Op::FpFromUnsigned(format)
        | Op::FpFromBits(format) => Sort::Float(format),
        _ => last,
    }
}

/// Where the solver leaves a result open, this picks one: the lowering never uses it.
pub(super) fn evaluate(op: Op, args: &[Expr], sort: Sort) -> Expr {
    let payload = match op {
        Op::Ite => return args[if args[0] == Expr::TRUE { 1 } else { 2 }],
        Op::Equal => u128::from(args[0] == args[1]),
        _ => on_words(op, args).unwrap_or_else(|| on_floats(op, args)),
    };
    Expr { sort, ..Expr::bits(sort.width(), payload) }
}

fn on_words(op: Op, args: &[Expr]) -> Option<u128> {
    let (width, last) = (args[0].sort.width(), args[args.len() - 1]);
    let (a, b) = (args[0].payload, last.payload);
    let (signed_a, signed_b) = (sign_extend(a, width), sign_extend(b, last.sort.width()));
    let count = u32::try_from(b).unwrap_or(u32::MAX);
    Some(match op {
        Op::Not | Op::BvNot => !a,
        Op::And | Op::BvAnd => a & b,
        Op::Or | Op::BvOr => a | b,
        Op::Xor | Op::BvXor => a ^ b,
        Op::BvNeg => a.wrapping_neg(),
        Op::BvAdd => a.wrapping_add(b),
        Op::BvSub => a.wrapping_sub(b),
        Op::BvMul => a.wrapping_mul(b),
        Op::BvUdiv => a.checked_div(b).unwrap_or(u128::MAX),
        Op::BvUrem => a.checked_rem(b).unwrap_or(a),
        Op::BvSdiv if b == 0 && signed_a < 0 => 1,
        Op::BvSdiv if b == 0 => u128::MAX,
        Op::BvSdiv => signed_a.wrapping_div(signed_b) as u128,
        Op::BvSrem if b == 0 => a,
        Op::BvSrem => signed_a.wrapping_rem(signed_b) as u128,
        Op::BvShl => a.checked_shl(count).unwrap_or(0),
        Op::BvLshr => a.checked_shr(count).unwrap_or(0),
        Op::BvAshr => (signed_a >> count.min(127)) as u128,
        Op::BvUlt => u128::from(a < b),
        Op::BvUle => u128::from(a <= b),
        Op::BvSlt => u128::from(signed_a < signed_b),
        Op::BvSle => u128::from(signed_a <= signed_b),
        Op::Concat => a << last.sort.width() | b,
        Op::Extract { low, .. } => a >> low,
        Op::ZeroExtend(_) | Op::FpToBits => a,
        Op::SignExtend(_) => signed_a as u128,
        _ => return None,
    })
}

fn on_floats(op: Op, args: &[Expr]) -> u128 {
    let (mode, args) = match args[0].sort {
        Sort::Rounding => (Rounding::ALL[args[0].payload as usize], &args[1..]),
        _ => (Rounding::NearestEven, args),
    };
    let float = |index: usize| match args[index].sort {
        Sort::Float(format) => decode(format, args[index].payload),
        sort => unreachable!("the lowering gave {op:?} an argument of sort {sort:?}"),
    };
    let order = || float(0).compare(&float(1));
    let word = args[0].payload;
    let result = match op {
        Op::FpLt => return u128::from(order() == Some(Ordering::Less)),
        Op::FpLeq => return u128::from(order().is_some_and(Ordering::is_le)),
        Op::FpEq => return u128::from(order() == Some(Ordering::Equal)),
        Op::FpIs(class) => return u128::from(float(0).is(class)),
        Op::FpToSigned(_) | Op::FpToUnsigned(_) => {
            let low_bits = |integer: IBig| u128::try_from(integer & IBig::from(u128::MAX)).ok();
            return float(0).to_integer(mode).and_then(low_bits).unwrap_or(0);
        }
        Op::FpNeg => float(0).neg(),
        Op::FpAbs => float(0).abs(),
        Op::FpAdd => float(0).add(&float(1), mode),
        Op::FpSub => float(0).sub(&float(1), mode),
        Op::FpMul => float(0).mul(&float(1), mode),
        Op::FpDiv => float(0).div(&float(1), mode),
        Op::FpFma => float(0).fma(&float(1), &float(2), mode),
        Op::FpSqrt => float(0).sqrt(mode),
        Op::FpRem => float(0).rem(&float(1)),
        Op::FpRoundToIntegral => float(0).round_to_integral(mode),
        Op::FpConvert(format) => float(0).convert(format, mode),
        Op::FpFromBits(format) => decode(format, word),
        Op::FpFromUnsigned(format) => Float::from_integer(format, &word.into(), mode),
        Op::FpFromSigned(format) => {
            Float::from_integer(format, &sign_extend(word, args[0].sort.width()).into(), mode)
        }
        _ => unreachable!("the lowering does not use {op:?}"),
    };
    Expr::float(&result).payload
}
