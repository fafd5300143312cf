//! Floating-point operations as the build carries them out.

pub(super) mod assembly;
mod contraction;
mod control;
mod flush;
mod half;
pub(super) mod rounding;
mod soft;
pub(super) mod watch;

use half::{HALF_EXCESS, is_half};
use rustc_hash::{FxHashMap, FxHashSet};
use ulpine_filter::Format;
use ulpine_ir::source::Span;
use ulpine_ir::types::Form;
use ulpine_ir::{Emit, Environment, FloatStep, Operand, Register};
use ulpine_term::Op;

use super::code::Builder;
use super::code::value::Value;
use super::file::File;
use crate::arithmetic::Arithmetic;

/// How the function that is being lowered computes.
pub(super) struct FloatState {
    pub arithmetic: Arithmetic,
    unrounded: Unrounded,
}

impl FloatState {
    pub(super) fn new(arithmetic: Arithmetic) -> FloatState {
        FloatState { arithmetic, unrounded: Unrounded::default() }
    }
}

/// What the compiler may not have rounded yet, in the function that is being lowered.
#[derive(Default)]
struct Unrounded {
    /// The factors of each product. A register does not outlive its expression.
    products: FxHashMap<Register, [Operand; 2]>,
    /// The registers whose values bring their factors with them.
    chosen: FxHashSet<Register>,
    /// The operations on half floats, which are computed in `float` until they are stored.
    halves: Vec<Span>,
}

/// Operations on floats, with the contraction, flushing and rounding that the build gives them.
pub(super) struct Floats<'s> {
    pub code: &'s mut Builder,
    pub fpu: &'s mut FloatState,
    pub file: &'s File<'s>,
    pub environment: &'s Environment,
}

impl Floats<'_> {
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
            self.fpu.unrounded.products.insert(product, [a, b]);
        }
        if is_half(format) {
            self.note_half(op, format, values[0]);
        }
        if is_conversion { self.loosened(result, Some(values[0])) } else { result }
    }

    pub(super) fn negation(&mut self, value: &Value) -> Operand {
        let negated = self.code.apply(Op::FpNeg, &[value.operand()]);
        self.inherit_factors(value.operand(), negated, true);
        self.loosened(negated, None)
    }

    /// Any value for a proof, if the compiler is free here or may not have rounded `source`.
    fn loosened(&mut self, operand: Operand, source: Option<&Value>) -> Operand {
        let arithmetic = &self.fpu.arithmetic;
        let applies = !self.code.is_static || arithmetic.has_excess_precision;
        let liberty = arithmetic.liberty.clone().filter(|_| applies);
        let is_unrounded = source.is_some_and(|source| self.is_unrounded_half(source));
        match liberty.or_else(|| is_unrounded.then(|| HALF_EXCESS.into())) {
            Some(cause) => self.code.step(FloatStep::Loose(cause), &[operand]),
            None => operand,
        }
    }

    /// An argument or the result of a math function, which may look at bits or compute with them.
    pub(super) fn across_library(&mut self, name: &str, value: &Value) -> Value {
        let Form::Float(format) = value.ty.form else { return value.clone() };
        let keeps_bits = ["fabs", "copysign"].iter().any(|start| name.starts_with(start));
        let operand = value.operand();
        let operand = if keeps_bits { operand } else { self.perhaps_flushed(format, operand) };
        value.with(self.loosened(operand, Some(value)))
    }
}
