//! Floating-point operations as the build carries them out.

mod assembly;
mod control;
mod flush;
mod half;
mod soft;

use half::{HALF_EXCESS, is_half};
use rustc_hash::{FxHashMap, FxHashSet};
use ulpine_filter::{Float, Format, Rounding};
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::*;
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::{Data, Lowering, Value};

/// What the compiler may not have rounded yet, in the function that is being lowered.
#[derive(Default)]
pub(super) struct Unrounded {
    /// The factors of each product. A register does not outlive its expression.
    products: FxHashMap<Register, [Operand; 2]>,
    /// The registers whose values bring their factors with them.
    chosen: FxHashSet<Register>,
    /// The operations on half floats, which are computed in `float` until they are stored.
    halves: Vec<Span>,
}

impl Value {
    fn with(&self, operand: Operand) -> Value {
        Value { data: Data::Scalar(operand), ..self.clone() }
    }
}

impl Lowering<'_> {
    pub(super) fn step(&mut self, step: FloatStep, args: &[Operand]) -> Operand {
        self.compute(Computation::Float(step, args.into()))
    }

    /// The operands of a comparison, a conversion or arithmetic, as the processor takes them.
    pub(super) fn as_taken<const N: usize>(&mut self, op: Op, values: [&Value; N]) -> [Value; N] {
        let operands = values.map(Value::operand);
        values.map(|value| {
            let Form::Float(format) = value.ty.form else { return value.clone() };
            let flushed = self.flushed_operand(op, format, value.operand(), &operands);
            value.with(self.loosened(flushed, Some(value)))
        })
    }

    /// An operation that rounds, on operands that come from [`Self::as_taken`].
    pub(super) fn operation(&mut self, op: Op, format: Format, values: &[&Value]) -> Operand {
        let mode = self.rounding_mode_of(Some(format));
        let operands: Vec<_> = values.iter().map(|value| value.operand()).collect();
        let result = self.contracted(op, format, mode, values);
        let result = self.as_libgcc_subtracts(op, format, result, &operands);
        // The x87 or a library narrows a `long double`, and flushes nothing.
        let is_wide = matches!(values[0].ty.form, Form::Float(from) if from.width() > 64);
        let result =
            if is_wide { result } else { self.flushed_result(op, format, result, &operands) };
        let is_conversion = !matches!(op, Op::FpAdd | Op::FpSub | Op::FpMul | Op::FpDiv);
        if let (Op::FpMul, Operand::Register(product), &[a, b]) = (op, result, &operands[..]) {
            self.body.unrounded.products.insert(product, [a, b]);
        }
        if is_half(format) {
            self.note_half(op, format, values[0]);
        }
        if is_conversion { self.loosened(result, Some(values[0])) } else { result }
    }

    fn contracted(&mut self, op: Op, format: Format, mode: Operand, values: &[&Value]) -> Operand {
        let mut args: Vec<_> =
            [mode].into_iter().chain(values.iter().map(|v| v.operand())).collect();
        let contraction =
            |format| self.body.arithmetic.contraction(format).filter(|_| !self.body.is_static);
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
            (None, None) => self.apply(op, &args),
            (own, _) => self.step(FloatStep::Contracted { op, own, narrowed }, &args),
        }
    }

    fn with_factors(&mut self, operand: Operand) -> Operand {
        match self.factors(operand) {
            Some([a, b]) => self.step(FloatStep::Product, &[operand, a, b]),
            None => operand,
        }
    }

    /// An arm of a `?:` whose condition is constant. Clang emits just the one that is taken.
    pub(super) fn arm_in_place(&mut self, arm: Value) -> Value {
        match (&arm.ty.form, &arm.data) {
            (&Form::Float(format), &Data::Scalar(operand))
                if self
                    .body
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
    pub(super) fn note_chosen(&mut self, value: &Value) {
        if let Data::Scalar(Operand::Register(register)) = value.data {
            self.body.unrounded.chosen.insert(register);
        }
    }

    fn is_chosen(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Register(register) if self.body.unrounded.chosen.contains(&register))
    }

    fn factors(&self, product: Operand) -> Option<[Operand; 2]> {
        let Operand::Register(product) = product else { return None };
        self.body.unrounded.products.get(&product).copied()
    }

    /// Says that the second operand, which is made from the first, is this product if that is one.
    fn inherit_factors(&mut self, from: Operand, to: Operand, is_negated: bool) {
        if let (true, Operand::Register(to)) = (self.is_chosen(from), to) {
            self.body.unrounded.chosen.insert(to);
        }
        if let (Some([a, b]), Operand::Register(to)) = (self.factors(from), to) {
            let a = if is_negated { self.apply(Op::FpNeg, &[a]) } else { a };
            self.body.unrounded.products.insert(to, [a, b]);
        }
    }

    pub(super) fn negation(&mut self, value: &Value) -> Operand {
        let negated = self.apply(Op::FpNeg, &[value.operand()]);
        self.inherit_factors(value.operand(), negated, true);
        self.loosened(negated, None)
    }

    /// Any value for a proof, if the compiler is free here or may not have rounded `source`.
    fn loosened(&mut self, operand: Operand, source: Option<&Value>) -> Operand {
        let arithmetic = &self.body.arithmetic;
        let applies = !self.body.is_static || arithmetic.has_excess_precision;
        let liberty = arithmetic.liberty.clone().filter(|_| applies);
        let is_unrounded = source.is_some_and(|source| self.is_unrounded_half(source));
        match liberty.or_else(|| is_unrounded.then(|| HALF_EXCESS.into())) {
            Some(cause) => self.step(FloatStep::Loose(cause), &[operand]),
            None => operand,
        }
    }

    /// A function or builtin of math.h, fenv.h or the floating-point unit, if this is one.
    pub(super) fn float_function(
        &mut self,
        name: &str,
        arguments: &[Value],
        ty: &Type,
    ) -> Option<Value> {
        let control = self.rounding_function(name, arguments);
        if let Some(value) = control.or_else(|| self.control_function(name, arguments, ty)) {
            return Some(value);
        }
        let taken: Vec<_> =
            arguments.iter().map(|value| self.across_library(name, value)).collect();
        let result = self.classify(name, &taken).or_else(|| self.math(name, &taken, ty))?;
        let result = self.across_library(name, &result);
        Some(self.as_arithmetic(name, &taken, result))
    }

    /// An argument or the result of a math function, which may look at bits or compute with them.
    fn across_library(&mut self, name: &str, value: &Value) -> Value {
        let Form::Float(format) = value.ty.form else { return value.clone() };
        let keeps_bits = ["fabs", "copysign"].iter().any(|start| name.starts_with(start));
        let operand = value.operand();
        let operand = if keeps_bits { operand } else { self.perhaps_flushed(format, operand) };
        value.with(self.loosened(operand, Some(value)))
    }

    /// Compilers make a product of `pow(x, 2)`, and `x` of `pow(x, 1)` and `ldexp(x, 0)`.
    fn as_arithmetic(&mut self, name: &str, arguments: &[Value], mut result: Value) -> Value {
        let ([x, y], &Form::Float(format)) = (arguments, &result.ty.form) else { return result };
        let crosses = |format| {
            self.body.arithmetic.contraction(format).is_some_and(|it| it.crosses_statements)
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
            let applies = self.apply(Op::Equal, &[y.operand(), exponent.into()]);
            result = result.with(self.step(FloatStep::Alias, &[result.operand(), applies, same]));
        }
        result
    }
}
