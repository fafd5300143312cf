//! What each operation means, written apart from the solver's evaluator.
//!
//! The two share only the exact arithmetic of `Float`, which has tests of its own.

use std::cmp::Ordering::{Equal, Greater, Less};

use ulpine::{Class, Float, Format, IBig, Op, Rounding, Sort};

use super::code::{self, Code, bits, ones};

/// `op` on arguments of these sorts, or `None` where the standard leaves the result open.
pub(crate) fn apply(op: Op, sorts: &[Sort], args: &[Code]) -> Option<Code> {
    let slot = || {
        let Sort::Array(parts) = &sorts[0] else { unreachable!() };
        (args[1] as u32 * bits(&parts.1), ones(bits(&parts.1)))
    };
    Some(match (op, sorts.last()) {
        (Op::Not, _) => args[0] ^ 1,
        (Op::And, _) => args.iter().all(|&arg| arg == 1).into(),
        (Op::Or, _) => args.contains(&1).into(),
        (Op::Xor, _) => args[0] ^ args[1],
        (Op::Implies, _) => (args[0] <= args[1]).into(),
        (Op::Equal, _) => (args[0] == args[1]).into(),
        (Op::Distinct, _) => (0..args.len()).all(|i| !args[..i].contains(&args[i])).into(),
        (Op::Ite, _) => args[2 - args[0] as usize],
        (Op::Select, _) => (args[0] >> slot().0) & slot().1,
        (Op::Store, _) => (args[0] & !(slot().1 << slot().0)) | (args[2] << slot().0),
        (_, Some(Sort::Float(format))) => return on_floats(op, *format, args),
        (_, Some(Sort::BitVec(width))) => on_words(op, *width, args),
        _ => unreachable!("{op:?} does not take {sorts:?}"),
    })
}

/// `width` is that of the last argument.
fn on_words(op: Op, width: u32, args: &[Code]) -> Code {
    let (a, b) = (args[0], args[args.len() - 1]);
    let signed = |word: Code| ((word << (128 - width)) as i128) >> (128 - width);
    let shift = b.min(128) as u32;
    let rounded = |format, integer: IBig| {
        code::of_float(&Float::from_integer(format, &integer, Rounding::ALL[a as usize]))
    };
    let result = match op {
        Op::Concat => return (a << width) | b,
        Op::Extract { high, low } => return (a >> low) & ones(high - low + 1),
        Op::ZeroExtend(_) => return a,
        Op::SignExtend(more) => return signed(a) as Code & ones(width + more),
        Op::FpFromBits(format) => return code::of_float(&code::float(format, a)),
        Op::FpFromSigned(format) => return rounded(format, signed(b).into()),
        Op::FpFromUnsigned(format) => return rounded(format, b.into()),
        Op::BvUlt => (a < b).into(),
        Op::BvUle => (a <= b).into(),
        Op::BvSlt => (signed(a) < signed(b)).into(),
        Op::BvSle => (signed(a) <= signed(b)).into(),
        Op::BvNot => !a,
        Op::BvAnd => a & b,
        Op::BvOr => a | b,
        Op::BvXor => a ^ b,
        Op::BvNeg => a.wrapping_neg(),
        Op::BvAdd => a.wrapping_add(b),
        Op::BvSub => a.wrapping_sub(b),
        Op::BvMul => a.wrapping_mul(b),
        Op::BvUdiv => a.checked_div(b).unwrap_or(Code::MAX),
        Op::BvUrem => a.checked_rem(b).unwrap_or(a),
        Op::BvSdiv if b == 0 => (if signed(a) < 0 { 1 } else { -1i128 }) as Code,
        Op::BvSrem | Op::BvSmod if b == 0 => a,
        Op::BvSdiv => signed(a).wrapping_div(signed(b)) as Code,
        Op::BvSrem => signed(a).wrapping_rem(signed(b)) as Code,
        Op::BvSmod => match signed(a).wrapping_rem_euclid(signed(b)) {
            rest if rest != 0 && signed(b) < 0 => (rest + signed(b)) as Code,
            rest => rest as Code,
        },
        Op::BvShl => a.checked_shl(shift).unwrap_or(0),
        Op::BvLshr => a.checked_shr(shift).unwrap_or(0),
        Op::BvAshr => (signed(a) >> shift.min(127)) as Code,
        _ => unreachable!("{op:?} does not take words"),
    };
    result & ones(width)
}

fn on_floats(op: Op, format: Format, args: &[Code]) -> Option<Code> {
    let x = |place: usize| code::float(format, args[place]);
    let mode = || Rounding::ALL[args[0] as usize];
    let order = || x(0).compare(&x(1));
    let integer = || x(1).to_integer(mode());
    let result = match op {
        Op::FpLt => return Some((order() == Some(Less)).into()),
        Op::FpLeq => return Some(matches!(order(), Some(Less | Equal)).into()),
        Op::FpEq => return Some((order() == Some(Equal)).into()),
        Op::FpIs(class) => return Some(x(0).is(class).into()),
        Op::FpToBits => return (!x(0).is(Class::Nan)).then_some(args[0]),
        Op::FpToUnsigned(width) => {
            return Code::try_from(integer()?).ok().filter(|&word| word <= ones(width));
        }
        Op::FpToSigned(width) => {
            let word = i128::try_from(integer()?).ok()?;
            return matches!(word >> (width - 1), 0 | -1).then_some(word as Code & ones(width));
        }
        Op::FpMin | Op::FpMax => match (order(), op) {
            (Some(Equal), _) => return (args[0] == args[1]).then_some(args[0]),
            (None, _) => x(usize::from(x(0).is(Class::Nan))),
            (Some(Less), Op::FpMin) | (Some(Greater), Op::FpMax) => x(0),
            _ => x(1),
        },
        Op::FpNeg => x(0).neg(),
        Op::FpAbs => x(0).abs(),
        Op::FpAdd => x(1).add(&x(2), mode()),
        Op::FpSub => x(1).sub(&x(2), mode()),
        Op::FpMul => x(1).mul(&x(2), mode()),
        Op::FpDiv => x(1).div(&x(2), mode()),
        Op::FpFma => x(1).fma(&x(2), &x(3), mode()),
        Op::FpSqrt => x(1).sqrt(mode()),
        Op::FpRem => x(0).rem(&x(1)),
        Op::FpRoundToIntegral => x(1).round_to_integral(mode()),
        Op::FpConvert(to) => x(1).convert(to, mode()),
        _ => unreachable!("{op:?} does not take floats"),
    };
    Some(code::of_float(&result))
}
