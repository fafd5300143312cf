//! The operations that flat code does on the hardware.

use ulpine::{Class, Format, Op, Rounding};
use ulpine_term::expr::{Expr, Sort};

#[derive(Clone, Copy)]
pub(super) enum Code {
    Single(Arithmetic),
    Double(Arithmetic),
    /// On words that lack this many of 64 bits.
    Word(Integer, u8),
    Not,
    And,
    Or,
    Xor,
    Equal,
    Choose,
    Copy,
    /// The entry of this number among those that the hardware does not do.
    Slow(u32),
}

/// It rounds to nearest.
#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    Fma,
    Sqrt,
    Neg,
    Abs,
    Less,
    AtMost,
    Same,
    IsNan,
    IsInfinite,
    IsZero,
    ToSingle,
    ToDouble,
}

#[derive(Clone, Copy)]
pub(super) enum Integer {
    Add,
    Sub,
    Mul,
    Below,
    SignedLess,
    SignedAtMost,
}

macro_rules! on_floats {
    ($code:expr, $float:ty, $operands:expr) => {{
        let (a, b, c) = $operands;
        let (x, y) = (<$float>::from_bits(a as _), <$float>::from_bits(b as _));
        match $code {
            Arithmetic::Add => (x + y).to_bits() as u128,
            Arithmetic::Sub => (x - y).to_bits() as u128,
            Arithmetic::Mul => (x * y).to_bits() as u128,
            Arithmetic::Div => (x / y).to_bits() as u128,
            Arithmetic::Fma => x.mul_add(y, <$float>::from_bits(c as _)).to_bits() as u128,
            Arithmetic::Sqrt => x.sqrt().to_bits() as u128,
            Arithmetic::Neg => (-x).to_bits() as u128,
            Arithmetic::Abs => x.abs().to_bits() as u128,
            Arithmetic::Less => (x < y) as u128,
            Arithmetic::AtMost => (x <= y) as u128,
            Arithmetic::Same => (x == y) as u128,
            Arithmetic::IsNan => x.is_nan() as u128,
            Arithmetic::IsInfinite => x.is_infinite() as u128,
            Arithmetic::IsZero => (x == 0.0) as u128,
            Arithmetic::ToSingle => (f64::from(x) as f32).to_bits() as u128,
            Arithmetic::ToDouble => f64::from(x).to_bits() as u128,
        }
    }};
}

impl Code {
    /// The code for an operation, and the operands that it takes.
    pub(super) fn of(op: Op, operands: &[Expr]) -> Option<(Code, &[Expr])> {
        let nearest = Expr::rounding(Rounding::NearestEven);
        let code = match (op, operands, operands.last()?.sort) {
            (Op::Ite, ..) => Code::Choose,
            (Op::Not, ..) => Code::Not,
            (Op::ZeroExtend(_), ..) => Code::Copy,
            (Op::And | Op::BvAnd, [_, _], _) => Code::And,
            (Op::Or | Op::BvOr, [_, _], _) => Code::Or,
            (Op::Xor | Op::BvXor, [_, _], _) => Code::Xor,
            (Op::Equal, [_, _], Sort::Bool | Sort::Bits(_)) => Code::Equal,
            (_, [_, _], Sort::Bits(width @ ..=64)) => Code::Word(integer(op)?, 64 - width as u8),
            (_, [mode, rest @ ..], _) if *mode == nearest => return Some((float(op, rest)?, rest)),
            _ => float(op, operands)?,
        };
        Some((code, operands))
    }

    #[inline(always)]
    pub(super) fn run(self, a: u128, b: u128, c: u128) -> u128 {
        match self {
            Code::Single(code) => on_floats!(code, f32, (a, b, c)),
            Code::Double(code) => on_floats!(code, f64, (a, b, c)),
            Code::Word(code, spare) => {
                // At the top of a word, an operand wraps and has its sign as the hardware does.
                let (x, y) = ((a as u64) << spare, (b as u64) << spare);
                (match code {
                    Integer::Add => x.wrapping_add(y) >> spare,
                    Integer::Sub => x.wrapping_sub(y) >> spare,
                    Integer::Mul => x.wrapping_mul(b as u64) >> spare,
                    Integer::Below => (x < y) as u64,
                    Integer::SignedLess => ((x as i64) < y as i64) as u64,
                    Integer::SignedAtMost => (x as i64 <= y as i64) as u64,
                }) as u128
            }
            Code::Not => a ^ 1,
            Code::And => a & b,
            Code::Or => a | b,
            Code::Xor => a ^ b,
            Code::Equal => (a == b) as u128,
            Code::Choose if a != 0 => b,
            Code::Choose => c,
            Code::Copy => a,
            Code::Slow(_) => unreachable!("the evaluator does these"),
        }
    }
}

fn integer(op: Op) -> Option<Integer> {
    Some(match op {
        Op::BvAdd => Integer::Add,
        Op::BvSub => Integer::Sub,
        Op::BvMul => Integer::Mul,
        Op::BvUlt => Integer::Below,
        Op::BvSlt => Integer::SignedLess,
        Op::BvSle => Integer::SignedAtMost,
        _ => return None,
    })
}

/// Any rounding mode that is still among the operands is not the hardware's.
fn float(op: Op, operands: &[Expr]) -> Option<Code> {
    let code = match op {
        Op::FpAdd => Arithmetic::Add,
        Op::FpSub => Arithmetic::Sub,
        Op::FpMul => Arithmetic::Mul,
        Op::FpDiv => Arithmetic::Div,
        Op::FpFma => Arithmetic::Fma,
        Op::FpSqrt => Arithmetic::Sqrt,
        Op::FpNeg => Arithmetic::Neg,
        Op::FpAbs => Arithmetic::Abs,
        Op::FpLt => Arithmetic::Less,
        Op::FpLeq => Arithmetic::AtMost,
        Op::FpEq => Arithmetic::Same,
        Op::FpIs(Class::Nan) => Arithmetic::IsNan,
        Op::FpIs(Class::Infinite) => Arithmetic::IsInfinite,
        Op::FpIs(Class::Zero) => Arithmetic::IsZero,
        Op::FpConvert(Format::BINARY32) => Arithmetic::ToSingle,
        Op::FpConvert(Format::BINARY64) => Arithmetic::ToDouble,
        _ => return None,
    };
    match operands.first()?.sort {
        Sort::Float(Format::BINARY32) => Some(Code::Single(code)),
        Sort::Float(Format::BINARY64) => Some(Code::Double(code)),
        _ => None,
    }
}
