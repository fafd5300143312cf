//! The functions that take a float apart, or change its exponent.

use ulpine_filter::{Class, Format, Rounding};
use ulpine_ir::event::FloatOp;
use ulpine_ir::types::{Int, Type};
use ulpine_ir::{Emit, Instruction, NOT_FINITE, Operand};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Math;
use super::exact::{like_sign_of, number};
use crate::lower::code::Builder;
use crate::lower::code::value::Value;
use crate::lower::float::rounding::{WIDE_EXPONENT_BITS, wide};

impl Math<'_> {
    /// The product is exact in a format with a wider exponent, so it is rounded only once.
    pub(super) fn scale(
        &mut self,
        name: &str,
        format: Format,
        arguments: &[Value],
    ) -> Option<Operand> {
        let [x, power] = arguments else { return None };
        let (wide, int) =
            (wide(format)?, power.ty.int().filter(|int| int.signed && int.bits >= 32)?);
        let word = |value: i64| Operand::from(Expr::signed(int.bits, value.into()));
        let (mut exponent, limit) = (power.operand(), 4 * format.emax());
        for (sides, bound) in [([exponent, word(-limit)], -limit), ([word(limit), exponent], limit)]
        {
            let beyond = self.code.apply(Op::BvSlt, &sides);
            exponent = self.code.ite(beyond, word(bound), exponent);
        }
        let biased = self.code.apply(Op::BvAdd, &[exponent, word(wide.emax())]);
        let field = self.code.resize(biased, int, WIDE_EXPONENT_BITS + 1);
        let bits =
            self.code.apply(Op::Concat, &[field, Expr::bits(wide.precision() - 1, 0).into()]);
        let factors = [
            self.floats().rounded(Op::FpConvert(wide), &[x.operand()]),
            self.code.apply(Op::FpFromBits(wide), &[bits]),
        ];
        let exact = self.floats().rounded(Op::FpMul, &factors);
        let result = self.floats().rounded(Op::FpConvert(format), &[exact]);
        let result = self.as_the_library_does(name, arguments, &x.ty, result);
        let saturates = self.floats().saturates(Op::FpConvert(format), format, &[exact]);
        self.code.float_event(FloatOp::Scale, &[x], result, saturates);
        Some(result)
    }

    /// In a format with a wider exponent no value is subnormal, so the field can be read off.
    pub(super) fn split_exponent(
        &mut self,
        format: Format,
        x: Operand,
        out: &Value,
    ) -> Option<Operand> {
        let (wide, int) = (wide(format)?, out.ty.pointee()?.int().filter(|int| int.bits >= 32)?);
        let (low, half) = (wide.precision() - 1, i128::from(wide.emax() - 1));
        let widened = self.floats().rounded(Op::FpConvert(wide), &[x]);
        let bits = self.code.apply(Op::FpToBits, &[widened]);
        let field =
            self.code.apply(Op::Extract { high: low + WIDE_EXPONENT_BITS - 1, low }, &[bits]);
        let field =
            self.code.resize(field, Int { bits: WIDE_EXPONENT_BITS, signed: false }, int.bits);
        let exponent = self.code.apply(Op::BvSub, &[field, Expr::signed(int.bits, half).into()]);
        let (is_zero, finite) =
            (self.code.is(Class::Zero, x), self.code.is_none_of(NOT_FINITE, &[x]));
        let exponent = self.code.ite(is_zero, Expr::bits(int.bits, 0).into(), exponent);
        let open = self.code.unspecified("the exponent that `frexp` gives an infinity or a NaN");
        let open =
            self.code.unknown(self.file.types(), Type::integer(int.bits, true), open).operand();
        let exponent = self.code.ite(finite, exponent, open);
        store_through(self.code, out, exponent);
        let fraction = self.code.apply(Op::Extract { high: low - 1, low: 0 }, &[bits]);
        let bits = self
            .code
            .apply(Op::Concat, &[Expr::signed(WIDE_EXPONENT_BITS + 1, half).into(), fraction]);
        let magnitude = self.code.apply(Op::FpFromBits(wide), &[bits]);
        let magnitude = self.floats().rounded(Op::FpConvert(format), &[magnitude]);
        let ordinary = self.code.is_none_of(&[Class::Nan, Class::Infinite, Class::Zero], &[x]);
        let same = self.code.apply(Op::FpAbs, &[x]);
        let magnitude = self.code.ite(ordinary, magnitude, same);
        Some(like_sign_of(self.code, x, magnitude, format))
    }

    pub(super) fn split_fraction(
        &mut self,
        format: Format,
        value: &Value,
        out: &Value,
    ) -> Option<Operand> {
        let x = out
            .ty
            .pointee()
            .filter(|ty| ty.shape() == value.ty.shape())
            .map(|_| value.operand())?;
        let whole = self
            .code
            .apply(Op::FpRoundToIntegral, &[Expr::rounding(Rounding::TowardZero).into(), x]);
        store_through(self.code, out, whole);
        let (rest, infinite) =
            (self.floats().rounded(Op::FpSub, &[x, whole]), self.code.is(Class::Infinite, x));
        let magnitude = self.code.apply(Op::FpAbs, &[rest]);
        let magnitude = self.code.ite(infinite, number(format, 0), magnitude);
        Some(like_sign_of(self.code, x, magnitude, format))
    }
}

fn store_through(code: &mut Builder, pointer: &Value, value: Operand) {
    let place = code.access_behind(pointer);
    code.emit(Instruction::Store(place, value));
}
