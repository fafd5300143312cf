//! Where the library that stands in for a missing FPU departs from IEEE 754.

use ulpine_filter::{Float, Format, Rounding};
use ulpine_ir::{Emit, Operand};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Floats;
use crate::arithmetic::Architecture;

impl Floats<'_> {
    /// On 32-bit ARM, libgcc may round a difference of two `double`s toward zero if their
    /// exponents are 33 apart, as in `0x1p-2 - 0x1.b00c3054a2d90p-35`.
    pub(super) fn as_libgcc_subtracts(
        &mut self,
        op: Op,
        format: Format,
        result: Operand,
        operands: &[Operand],
    ) -> Operand {
        let (Op::FpAdd | Op::FpSub, Format::BINARY64, &[a, b]) = (op, format, operands) else {
            return result;
        };
        let arithmetic = &self.fpu.arithmetic;
        if arithmetic.architecture() != Architecture::Arm
            || arithmetic.is_native(format)
            || self.code.is_static
        {
            return result;
        }
        let subtrahend = if op == Op::FpSub { b } else { self.code.apply(Op::FpNeg, &[b]) };
        let ratio = self
            .code
            .apply(Op::FpDiv, &[Expr::rounding(Rounding::NearestEven).into(), a, subtrahend]);
        let apart = [-33, 33].map(|exponent| {
            let [low, high] =
                [-1, 1].map(|more| Expr::float(&Float::from(2f64.powi(exponent + more))).into());
            let between = [
                self.code.apply(Op::FpLeq, &[low, ratio]),
                self.code.apply(Op::FpLeq, &[ratio, high]),
            ];
            self.code.all(&between)
        });
        let errs = [
            self.code.any(&apart),
            self.code.unknown_truth(self.code.gap("libgcc's rounding of this difference")),
        ];
        let errs = self.code.all(&errs);
        let truncated = self.code.apply(op, &[Expr::rounding(Rounding::TowardZero).into(), a, b]);
        self.code.ite(errs, truncated, result)
    }
}
