//! Subnormal operands and results that are taken as zero.
//!
//! The solver's underflow is gradual, so each operation is wrapped on both sides.

use ulpine_filter::{Class, Float, Format, IBig, Rounding};
use ulpine_ir::types::Form;
use ulpine_ir::{Emit, FloatStep, Operand, Side, Subnormals};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Floats;
use super::half::is_half;
use crate::lower::code::value::Value;
use crate::words::is_among;

/// These tell a subnormal from zero by its bits, and then compute with it.
const NORMALISING: &str = "log log2 log10 pow atan2 hypot fmod remainder frexp ldexp scalbn \
    scalbln fma";

impl Floats<'_> {
    /// Whether this side is flushed as the run starts. `None` if it never is.
    pub(super) fn starts_flushing(&mut self, side: Side) -> Option<Operand> {
        let side = match self.fpu.arithmetic.subnormals {
            Some(Subnormals::Flush) => return Some(Expr::TRUE.into()),
            None if self.environment.control.may_flush => Some(side),
            None | Some(Subnormals::Keep) => return None,
            Some(_) => None,
        };
        Some(self.code.step(FloatStep::StartsFlushing(side), &[]))
    }

    /// When a value that is `tiny` is flushed here. `None` if it never is.
    fn is_flushed(
        &mut self,
        side: Side,
        op: Op,
        format: Format,
        tiny: impl FnOnce(&mut Self) -> Operand,
    ) -> Option<Operand> {
        if self.code.is_static || !(self.fpu.arithmetic.can_flush(format) || is_half(format)) {
            return None;
        }
        let mut conditions = vec![self.flushes(side)?, tiny(self)];
        // Half floats have a switch of their own, and a library's conversion may be optimised away.
        let arithmetic = &self.fpu.arithmetic;
        let is_sure = !is_half(format)
            && match op {
                Op::FpConvert(_) => arithmetic.can_flush(Format::BINARY64),
                _ => true,
            };
        if !is_sure {
            conditions.push(
                self.code.unknown_truth(self.code.unspecified("whether a subnormal is flushed")),
            );
        }
        Some(self.code.all(&conditions))
    }

    pub(super) fn flushed_operand(
        &mut self,
        op: Op,
        format: Format,
        x: Operand,
        all: &[Operand],
    ) -> Operand {
        let Some(when) =
            self.is_flushed(Side::Operands, op, format, |this| this.code.is(Class::Subnormal, x))
        else {
            return x;
        };
        let flushed = self.code.step(FloatStep::Flush(op), &[&[when, x], all].concat());
        self.inherit_factors(x, flushed, false);
        flushed
    }

    pub(super) fn flushed_result(
        &mut self,
        op: Op,
        format: Format,
        result: Operand,
        operands: &[Operand],
    ) -> Operand {
        if matches!(op, Op::FpFromSigned(_) | Op::FpFromUnsigned(_)) {
            return result;
        }
        let tiny = |this: &mut Self| this.is_tiny(op, format, result, operands);
        match self.is_flushed(Side::Results, op, format, tiny) {
            Some(when) => {
                self.code.step(FloatStep::Flush(op), &[&[when, result], operands].concat())
            }
            None => result,
        }
    }

    /// ARM tests a result before it is rounded, and x86 as if the exponent had no limit. So one
    /// that rounds up to the least normal number may be flushed too.
    fn is_tiny(
        &mut self,
        op: Op,
        format: Format,
        result: Operand,
        operands: &[Operand],
    ) -> Operand {
        let least = Float::from_ordinal(format, &(IBig::ONE << (format.precision() - 1) as usize));
        let size = self.code.apply(Op::FpAbs, &[result]);
        let is_least = self.code.apply(Op::FpEq, &[size, Expr::float(&least).into()]);
        let is_subnormal = self.code.is(Class::Subnormal, result);
        let was_less = match op {
            // So small a sum is exact, unless it is fused.
            Op::FpAdd | Op::FpSub if self.fpu.arithmetic.contraction(format).is_none() => {
                return is_subnormal;
            }
            Op::FpAdd | Op::FpSub => Expr::TRUE.into(),
            _ => {
                let toward_zero = Expr::rounding(Rounding::TowardZero).into();
                let truncated = self.code.apply(op, &[&[toward_zero], operands].concat());
                self.code.is(Class::Subnormal, truncated)
            }
        };
        let open = self
            .code
            .unknown_truth(self.code.unspecified("whether a result that rounds up is flushed"));
        let rounds_up = self.code.all(&[is_least, was_less, open]);
        self.code.any(&[is_subnormal, rounds_up])
    }

    /// When a library may go wrong on this value, because it is subnormal and some side is flushed.
    fn upsets_library(&mut self, format: Format, x: Operand) -> Option<Operand> {
        let sides = [
            self.flushes(Side::Operands)?,
            self.flushes(Side::Results).filter(|_| format.width() <= 64)?,
        ];
        let open =
            self.code.unknown_truth(self.code.unspecified("what the library makes of a subnormal"));
        let conditions = [self.code.any(&sides), self.code.is(Class::Subnormal, x), open];
        Some(self.code.all(&conditions))
    }

    /// The value, or perhaps zero.
    pub(super) fn perhaps_flushed(&mut self, format: Format, x: Operand) -> Operand {
        match self.upsets_library(format, x) {
            Some(when) => self.code.step(FloatStep::Flush(Op::FpAbs), &[when, x, x]),
            None => x,
        }
    }

    /// The result of a math function, or anything if flushing breaks its way with an argument.
    pub(in crate::lower) fn unless_upset(
        &mut self,
        name: &str,
        arguments: &[Value],
        mut result: Operand,
    ) -> Operand {
        let normalises = [name, name.strip_suffix('f').unwrap_or(name)]
            .iter()
            .any(|it| is_among(it, NORMALISING));
        for argument in arguments.iter().filter(|_| normalises) {
            if let Form::Float(format) = argument.ty.form
                && let Some(when) = self.upsets_library(format, argument.operand())
            {
                let gap = self.code.gap(format!("`{name}` of a subnormal under flushing"));
                let anything =
                    self.code.unknown(self.file.types(), argument.ty.clone(), gap).operand();
                result = self.code.ite(when, anything, result);
            }
        }
        result
    }
}
