//! Products that the compiler may fuse with a sum.

use ulpine_filter::{Float, Format, Rounding};
use ulpine_ir::types::Form;
use ulpine_ir::{Contraction, Emit, FloatStep, Operand};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Floats;
use crate::lower::code::value::{Data, Value};

impl Floats<'_> {
    pub(super) fn contracted(
        &mut self,
        op: Op,
        format: Format,
        mode: Operand,
        values: &[&Value],
    ) -> Operand {
        let mut args: Vec<_> =
            [mode].into_iter().chain(values.iter().map(|v| v.operand())).collect();
        let contraction =
            |format| self.fpu.arithmetic.contraction(format).filter(|_| !self.code.is_static);
        let crossing = |it: &Contraction| it.crosses_statements;
        let (own, single) = (contraction(format), contraction(Format::BINARY32).filter(crossing));
        let (own, narrowed) = match (op, format, &values[0].ty.form) {
            (Op::FpConvert(_), _, &Form::Float(from)) if from.width().min(format.width()) == 32 => {
                (None, single)
            }
            (Op::FpAdd | Op::FpSub | Op::FpMul | Op::FpDiv, ..) => {
                (own, single.filter(|_| format.width() > 32))
            }
            _ => (None, None),
        };
        let mut has_product = false;
        if own.is_some_and(|own| !crossing(&own)) && matches!(op, Op::FpAdd | Op::FpSub) {
            for arg in &mut args[1..] {
                has_product |= self.factors(*arg).is_some() || self.is_chosen(*arg);
                *arg = self.with_factors(*arg);
            }
        }
        match (own.filter(|own| has_product || crossing(own)), narrowed) {
            (None, None) => self.code.apply(op, &args),
            (own, _) => self.code.step(FloatStep::Contracted { op, own, narrowed }, &args),
        }
    }

    fn with_factors(&mut self, operand: Operand) -> Operand {
        match self.factors(operand) {
            Some([a, b]) => self.code.step(FloatStep::Product, &[operand, a, b]),
            None => operand,
        }
    }

    /// An arm of a `?:` whose condition is constant. Clang emits just the one that is taken.
    pub(in crate::lower) fn arm_in_place(&mut self, arm: Value) -> Value {
        match (&arm.ty.form, &arm.data) {
            (&Form::Float(format), &Data::Scalar(operand))
                if self
                    .fpu
                    .arithmetic
                    .contraction(format)
                    .is_some_and(|it| !it.crosses_statements) =>
            {
                arm.with(self.with_factors(operand))
            }
            _ => arm,
        }
    }

    /// The value of such a `?:`.
    pub(in crate::lower) fn note_chosen(&mut self, value: &Value) {
        if let Data::Scalar(Operand::Register(register)) = value.data {
            self.fpu.unrounded.chosen.insert(register);
        }
    }

    fn is_chosen(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Register(register) if self.fpu.unrounded.chosen.contains(&register))
    }

    fn factors(&self, product: Operand) -> Option<[Operand; 2]> {
        let Operand::Register(product) = product else { return None };
        self.fpu.unrounded.products.get(&product).copied()
    }

    /// Says that the second operand, which is made from the first, is this product if that is one.
    pub(super) fn inherit_factors(&mut self, from: Operand, to: Operand, is_negated: bool) {
        if let (true, Operand::Register(to)) = (self.is_chosen(from), to) {
            self.fpu.unrounded.chosen.insert(to);
        }
        if let (Some([a, b]), Operand::Register(to)) = (self.factors(from), to) {
            let a = if is_negated { self.code.apply(Op::FpNeg, &[a]) } else { a };
            self.fpu.unrounded.products.insert(to, [a, b]);
        }
    }

    /// Compilers make a product of `pow(x, 2)`, and `x` of `pow(x, 1)` and `ldexp(x, 0)`.
    pub(in crate::lower) fn as_arithmetic(
        &mut self,
        name: &str,
        arguments: &[Value],
        mut result: Value,
    ) -> Value {
        let ([x, y], &Form::Float(format)) = (arguments, &result.ty.form) else { return result };
        let crosses = |format| {
            self.fpu.arithmetic.contraction(format).is_some_and(|it| it.crosses_statements)
        };
        if !crosses(format) && !crosses(Format::BINARY32) {
            return result;
        }
        let number = |n: f32| Expr::float(&Float::from(n).convert(format, Rounding::NearestEven));
        let cases = match (name.trim_end_matches('f'), y.ty.int()) {
            ("pow", None) => {
                let mode = self.rounding_mode_of(Some(format));
                vec![
                    (number(1.0), x.operand()),
                    (number(2.0), self.contracted(Op::FpMul, format, mode, &[x, x])),
                ]
            }
            ("ldexp" | "scalbn", Some(int)) => vec![(Expr::bits(int.bits, 0), x.operand())],
            _ => Vec::new(),
        };
        for (exponent, same) in cases {
            let applies = self.code.apply(Op::Equal, &[y.operand(), exponent.into()]);
            result =
                result.with(self.code.step(FloatStep::Alias, &[result.operand(), applies, same]));
        }
        result
    }
}
