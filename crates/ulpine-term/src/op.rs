//! The operations that terms are built from.

use crate::{Class, Format};

/// An operation, with the meaning that SMT-LIB gives it.
///
/// An operation that rounds takes the rounding mode as its first argument. Where the
/// standard leaves a result open, the result is a free function of the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `not a`.
    Not,
    /// All of any number of Booleans.
    And,
    /// One or more of any number of Booleans.
    Or,
    /// Exactly one of two Booleans.
    Xor,
    /// `a => b`.
    Implies,
    /// The same value, in any sort: NaN equals NaN, and the two zeros differ.
    Equal,
    /// No two of the arguments are [`Op::Equal`].
    Distinct,
    /// `if a { b } else { c }`.
    Ite,

    /// Each bit flipped.
    BvNot,
    /// Bitwise and.
    BvAnd,
    /// Bitwise or.
    BvOr,
    /// Bitwise exclusive or.
    BvXor,
    /// Wrapping negation.
    BvNeg,
    /// Wrapping sum.
    BvAdd,
    /// Wrapping difference.
    BvSub,
    /// Wrapping product.
    BvMul,
    /// Unsigned quotient; all ones for a zero divisor.
    BvUdiv,
    /// Unsigned remainder; the dividend for a zero divisor.
    BvUrem,
    /// Signed quotient, rounded toward zero.
    BvSdiv,
    /// Signed remainder, with the sign of the dividend.
    BvSrem,
    /// Signed remainder, with the sign of the divisor.
    BvSmod,
    /// Shift left.
    BvShl,
    /// Shift right, filling with zeros.
    BvLshr,
    /// Shift right, filling with the sign.
    BvAshr,
    /// Unsigned `a < b`.
    BvUlt,
    /// Unsigned `a <= b`.
    BvUle,
    /// Signed `a < b`.
    BvSlt,
    /// Signed `a <= b`.
    BvSle,
    /// The bits of `a` above those of `b`.
    Concat,
    /// The bits from `high` down to `low`.
    Extract {
        /// The last bit kept.
        high: u32,
        /// The first bit kept; 0 is the least significant.
        low: u32,
    },
    /// Widened by this many zeros.
    ZeroExtend(u32),
    /// Widened by this many copies of the sign.
    SignExtend(u32),

    /// `-x`.
    FpNeg,
    /// `|x|`.
    FpAbs,
    /// `x + y`, rounded.
    FpAdd,
    /// `x - y`, rounded.
    FpSub,
    /// `x * y`, rounded.
    FpMul,
    /// `x / y`, rounded.
    FpDiv,
    /// `x * y + z`, rounded once.
    FpFma,
    /// The square root, rounded.
    FpSqrt,
    /// IEEE 754's remainder, whose quotient is the nearest integer.
    FpRem,
    /// Rounded to an integer in the same format.
    FpRoundToIntegral,
    /// The lesser, ignoring a NaN. Open for zeros of opposite sign.
    FpMin,
    /// The greater, ignoring a NaN. Open for zeros of opposite sign.
    FpMax,
    /// IEEE 754's `x < y`.
    FpLt,
    /// IEEE 754's `x <= y`.
    FpLeq,
    /// IEEE 754's `x == y`: NaN equals nothing, and the two zeros are equal.
    FpEq,
    /// Whether the float is in this class.
    FpIs(Class),
    /// A float, rounded to this format.
    FpConvert(Format),
    /// A signed bit-vector, rounded to this format.
    FpFromSigned(Format),
    /// An unsigned bit-vector, rounded to this format.
    FpFromUnsigned(Format),
    /// The float that a bit-vector encodes.
    FpFromBits(Format),
    /// Rounded to a signed bit-vector of this width. Open where it does not fit.
    FpToSigned(u32),
    /// Rounded to an unsigned bit-vector of this width. Open where it does not fit.
    FpToUnsigned(u32),
    /// A float's encoding. For NaN it is open among the encodings of NaN.
    FpToBits,

    /// An array's element at an index.
    Select,
    /// An array, changed at an index to an element.
    Store,
}
