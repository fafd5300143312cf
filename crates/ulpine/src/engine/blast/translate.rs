//! The circuit for each core operation.

use super::circuit::{Bit, Circuit, FALSE};
use super::float::Unpacked;
use super::mode::Mode;
use super::wires::Wires;
use super::word;
use crate::Op;

pub(super) fn apply(g: &Circuit, op: Op, args: &[&Wires]) -> Wires {
    match (op, args) {
        (Op::Not, [a]) => Wires::Bool(!a.bit()),
        (Op::And, _) => Wires::Bool(g.all(args.iter().map(|arg| arg.bit()))),
        (Op::Equal, [a, b]) => Wires::Bool(equal(g, a, b)),
        (Op::Ite, [condition, a, b]) => select(g, condition.bit(), a, b),
        (_, [Wires::Word(a)]) => on_word(g, op, a),
        (_, [Wires::Word(a), Wires::Word(b)]) => on_words(g, op, a, b),
        (_, [Wires::Mode(mode), operands @ ..]) => rounded(g, op, *mode, operands),
        _ => on_floats(g, op, args),
    }
}

fn equal(g: &Circuit, a: &Wires, b: &Wires) -> Bit {
    match (a, b) {
        (Wires::Mode(a), Wires::Mode(b)) => g.any(g.bitwise(Circuit::and, &a.0, &b.0)),
        (Wires::Word(a), Wires::Word(b)) => g.equal(a, b),
        (Wires::Float(x), Wires::Float(y)) => x.identical(g, y),
        _ => g.same(a.bit(), b.bit()),
    }
}

fn select(g: &Circuit, condition: Bit, a: &Wires, b: &Wires) -> Wires {
    match (a, b) {
        (Wires::Mode(a), Wires::Mode(b)) => {
            Wires::Mode(Mode(std::array::from_fn(|i| g.ite(condition, a.0[i], b.0[i]))))
        }
        (Wires::Word(a), Wires::Word(b)) => Wires::Word(g.select(condition, a, b)),
        (Wires::Float(x), Wires::Float(y)) => Wires::Float(Unpacked::select(g, condition, x, y)),
        _ => Wires::Bool(g.ite(condition, a.bit(), b.bit())),
    }
}

fn on_word(g: &Circuit, op: Op, a: &[Bit]) -> Wires {
    Wires::Word(match op {
        Op::BvNot => word::not(a),
        Op::Extract { high, low } => a[low as usize..=high as usize].to_vec(),
        Op::ZeroExtend(more) => word::resized(a, a.len() + more as usize, FALSE),
        Op::SignExtend(more) => word::resized(a, a.len() + more as usize, word::top(a)),
        Op::FpFromBits(format) => return Wires::Float(Unpacked::decode(g, format, a)),
        _ => unreachable!("{op:?} is not a core operation on a word"),
    })
}

fn on_words(g: &Circuit, op: Op, a: &[Bit], b: &[Bit]) -> Wires {
    Wires::Word(match op {
        Op::BvUlt => return Wires::Bool(g.less(a, b)),
        Op::BvSlt => {
            return Wires::Bool(g.less(&word::with_top_flipped(a), &word::with_top_flipped(b)));
        }
        Op::BvAnd => g.bitwise(Circuit::and, a, b),
        Op::BvOr => g.bitwise(Circuit::or, a, b),
        Op::BvXor => g.bitwise(Circuit::xor, a, b),
        Op::BvAdd => g.add(a, b, FALSE).0,
        Op::BvSub => g.subtract(a, b).0,
        Op::BvMul => g.wrapping_product(a, b),
        Op::BvUdiv => g.division(a, b).0,
        Op::BvUrem => g.division(a, b).1,
        Op::BvSdiv => g.signed_division(a, b).0,
        Op::BvSrem => g.signed_division(a, b).1,
        Op::BvShl => g.shift_left(a, b),
        Op::BvLshr => g.shift_right(a, b, FALSE),
        Op::BvAshr => g.shift_right(a, b, word::top(a)),
        Op::Concat => [b, a].concat(),
        _ => unreachable!("{op:?} is not a core operation on two words"),
    })
}

fn rounded(g: &Circuit, op: Op, mode: Mode, operands: &[&Wires]) -> Wires {
    use Wires::{Float, Word};
    match (op, operands) {
        (Op::FpAdd, [Float(x), Float(y)]) => Float(x.add(g, mode, y)),
        (Op::FpSub, [Float(x), Float(y)]) => Float(x.add(g, mode, &y.neg(g))),
        (Op::FpMul, [Float(x), Float(y)]) => Float(x.mul(g, mode, y)),
        (Op::FpDiv, [Float(x), Float(y)]) => Float(x.div(g, mode, y)),
        (Op::FpFma, [Float(x), Float(y), Float(z)]) => Float(x.fma(g, mode, y, z)),
        (Op::FpSqrt, [Float(x)]) => Float(x.sqrt(g, mode)),
        (Op::FpRoundToIntegral, [Float(x)]) => Float(x.round_to_integral(g, mode)),
        (Op::FpConvert(format), [Float(x)]) => Float(x.convert(g, mode, format)),
        (Op::FpFromSigned(format), [Word(a)]) => Float(Unpacked::from_signed(g, mode, format, a)),
        (Op::FpFromUnsigned(format), [Word(a)]) => {
            Float(Unpacked::from_unsigned(g, mode, format, a))
        }
        (Op::FpToSigned(width), [Float(x)]) => Word(x.to_signed(g, mode, width as usize)),
        (Op::FpToUnsigned(width), [Float(x)]) => Word(x.to_unsigned(g, mode, width as usize)),
        _ => unreachable!("{op:?} is not a core operation that rounds"),
    }
}

fn on_floats(g: &Circuit, op: Op, args: &[&Wires]) -> Wires {
    use Wires::{Bool, Float, Word};
    match (op, args) {
        (Op::FpNeg, [Float(x)]) => Float(x.neg(g)),
        (Op::FpAbs, [Float(x)]) => Float(x.abs()),
        (Op::FpRem, [Float(x), Float(y)]) => Float(x.rem(g, y)),
        (Op::FpLt, [Float(x), Float(y)]) => Bool(x.lt(g, y)),
        (Op::FpLeq, [Float(x), Float(y)]) => Bool(x.leq(g, y)),
        (Op::FpEq, [Float(x), Float(y)]) => Bool(x.eq(g, y)),
        (Op::FpIs(class), [Float(x)]) => Bool(x.is(g, class)),
        (Op::FpToBits, [Float(x)]) => Word(x.encode(g)),
        _ => unreachable!("{op:?} is not a core operation on floats"),
    }
}
