//! The names of the theories' operators.

use super::{Arithmetic, Relation, WordOp};
use crate::{Class, Format, Op, Rounding};

/// An operator of SMT-LIB, by how it is made from the solver's.
#[derive(Clone, Copy, Debug)]
pub(in crate::smtlib) enum Builtin {
    Truth(bool),
    Mode(Rounding),
    Plain(Op),
    /// With its two arguments exchanged.
    Flipped(Op),
    /// `(op a b c)` is `(and (op a b) (op b c))`.
    Chain(Op),
    FlippedChain(Op),
    /// `(op a b c)` is `(op (op a b) c)`.
    LeftAssociative(Op),
    /// `(op a b c)` is `(op a (op b c))`.
    RightAssociative(Op),
    /// With each bit of its result flipped.
    Inverted(Op),
    Word(WordOp),
    /// `(fp sign exponent fraction)`.
    Fields,
    ToFloat(Format),
    Arithmetic(Arithmetic),
}

impl Builtin {
    /// Whether every logic has this name.
    pub(in crate::smtlib) fn is_core(name: &[u8]) -> bool {
        matches!(name, b"true" | b"false" | b"not" | b"and" | b"or" | b"xor" | b"=>")
            || matches!(name, b"=" | b"distinct" | b"ite")
    }

    pub(in crate::smtlib) fn named(name: &[u8]) -> Option<Builtin> {
        use Builtin::*;
        Some(match name {
            [b'f', b'p', b'.', rest @ ..] => Self::float(rest)?,
            [b'b', b'v', rest @ ..] => Self::word(rest)?,
            b"true" => Truth(true),
            b"false" => Truth(false),
            b"not" => Plain(Op::Not),
            b"and" => Plain(Op::And),
            b"or" => Plain(Op::Or),
            b"xor" => LeftAssociative(Op::Xor),
            b"=>" => RightAssociative(Op::Implies),
            b"=" => Chain(Op::Equal),
            b"distinct" => Plain(Op::Distinct),
            b"ite" => Plain(Op::Ite),
            b"select" => Plain(Op::Select),
            b"store" => Plain(Op::Store),
            b"concat" => LeftAssociative(Op::Concat),
            b"ext_rotate_left" => Word(WordOp::RotateLeftBy),
            b"ext_rotate_right" => Word(WordOp::RotateRightBy),
            b"fp" => Fields,
            b"to_ieee_bv" => Plain(Op::FpToBits),
            b"RNE" | b"roundNearestTiesToEven" => Mode(Rounding::NearestEven),
            b"RNA" | b"roundNearestTiesToAway" => Mode(Rounding::NearestAway),
            b"RTP" | b"roundTowardPositive" => Mode(Rounding::Up),
            b"RTN" | b"roundTowardNegative" => Mode(Rounding::Down),
            b"RTZ" | b"roundTowardZero" => Mode(Rounding::TowardZero),
            _ => Arithmetic(Self::arithmetic(name)?),
        })
    }

    fn float(name: &[u8]) -> Option<Builtin> {
        use Builtin::{Chain, FlippedChain, Plain};
        Some(match name {
            b"neg" => Plain(Op::FpNeg),
            b"abs" => Plain(Op::FpAbs),
            b"add" => Plain(Op::FpAdd),
            b"sub" => Plain(Op::FpSub),
            b"mul" => Plain(Op::FpMul),
            b"div" => Plain(Op::FpDiv),
            b"fma" => Plain(Op::FpFma),
            b"sqrt" => Plain(Op::FpSqrt),
            b"rem" => Plain(Op::FpRem),
            b"roundToIntegral" => Plain(Op::FpRoundToIntegral),
            b"min" => Plain(Op::FpMin),
            b"max" => Plain(Op::FpMax),
            b"lt" => Chain(Op::FpLt),
            b"leq" => Chain(Op::FpLeq),
            b"gt" => FlippedChain(Op::FpLt),
            b"geq" => FlippedChain(Op::FpLeq),
            b"eq" => Chain(Op::FpEq),
            b"isNormal" => Plain(Op::FpIs(Class::Normal)),
            b"isSubnormal" => Plain(Op::FpIs(Class::Subnormal)),
            b"isZero" => Plain(Op::FpIs(Class::Zero)),
            b"isInfinite" => Plain(Op::FpIs(Class::Infinite)),
            b"isNaN" => Plain(Op::FpIs(Class::Nan)),
            b"isNegative" => Plain(Op::FpIs(Class::Negative)),
            b"isPositive" => Plain(Op::FpIs(Class::Positive)),
            b"to_ieee_bv" => Plain(Op::FpToBits),
            b"to_real" => Builtin::Arithmetic(Arithmetic::OfFloat),
            _ => return None,
        })
    }

    fn word(name: &[u8]) -> Option<Builtin> {
        use Builtin::{Flipped, Inverted, LeftAssociative, Plain, Word};
        Some(match name {
            b"not" => Plain(Op::BvNot),
            b"neg" => Plain(Op::BvNeg),
            b"and" => LeftAssociative(Op::BvAnd),
            b"or" => LeftAssociative(Op::BvOr),
            b"xor" => LeftAssociative(Op::BvXor),
            b"add" => LeftAssociative(Op::BvAdd),
            b"sub" => LeftAssociative(Op::BvSub),
            b"mul" => LeftAssociative(Op::BvMul),
            b"nand" => Inverted(Op::BvAnd),
            b"nor" => Inverted(Op::BvOr),
            b"xnor" => Inverted(Op::BvXor),
            b"udiv" => Plain(Op::BvUdiv),
            b"urem" => Plain(Op::BvUrem),
            b"sdiv" => Plain(Op::BvSdiv),
            b"srem" => Plain(Op::BvSrem),
            b"smod" => Plain(Op::BvSmod),
            b"shl" => Plain(Op::BvShl),
            b"lshr" => Plain(Op::BvLshr),
            b"ashr" => Plain(Op::BvAshr),
            b"ult" | b"usubo" => Plain(Op::BvUlt),
            b"ule" => Plain(Op::BvUle),
            b"slt" => Plain(Op::BvSlt),
            b"sle" => Plain(Op::BvSle),
            b"ugt" => Flipped(Op::BvUlt),
            b"uge" => Flipped(Op::BvUle),
            b"sgt" => Flipped(Op::BvSlt),
            b"sge" => Flipped(Op::BvSle),
            b"comp" => Word(WordOp::Compare),
            b"redand" => Word(WordOp::AllBits),
            b"redor" => Word(WordOp::AnyBit),
            b"redxor" => Word(WordOp::Parity),
            b"rol" => Word(WordOp::RotateLeftBy),
            b"ror" => Word(WordOp::RotateRightBy),
            b"nego" => Word(WordOp::NegationOverflows),
            b"uaddo" => Word(WordOp::UnsignedSumOverflows),
            b"saddo" => Word(WordOp::SignedOverflows(Op::BvAdd)),
            b"ssubo" => Word(WordOp::SignedOverflows(Op::BvSub)),
            b"smulo" => Word(WordOp::SignedOverflows(Op::BvMul)),
            b"umulo" => Word(WordOp::UnsignedProductOverflows),
            b"sdivo" => Word(WordOp::QuotientOverflows),
            b"2nat" => Builtin::Arithmetic(Arithmetic::OfUnsigned),
            _ => return None,
        })
    }

    fn arithmetic(name: &[u8]) -> Option<Arithmetic> {
        use Arithmetic::*;
        Some(match name {
            b"+" => Add,
            b"-" => Subtract,
            b"*" => Multiply,
            b"/" => Divide,
            b"div" => Quotient,
            b"mod" => Modulo,
            b"abs" => Absolute,
            b"to_real" => ToReal,
            b"to_int" => Floor,
            b"is_int" => IsInteger,
            b"ubv_to_int" => OfUnsigned,
            b"sbv_to_int" => OfSigned,
            b"<" => Compare(Relation::Less),
            b"<=" => Compare(Relation::AtMost),
            b">" => Compare(Relation::Greater),
            b">=" => Compare(Relation::AtLeast),
            _ => return None,
        })
    }
}
