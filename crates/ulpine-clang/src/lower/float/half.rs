//! Half floats on a processor that does not compute in them. Compilers use `float` for the parts of
//! an expression, and round only what is stored.

use ulpine_filter::{Float, Format, Rounding};
use ulpine_ir::Operand;
use ulpine_ir::source::Span;
use ulpine_ir::types::Form;
use ulpine_term::Op;

use super::Floats;
use crate::compilation::Family;
use crate::lower::code::value::Value;
use crate::tree::Node;

pub(super) const HALF_EXCESS: &str = "the excess precision of half floats";

pub(super) fn is_half(format: Format) -> bool {
    format.width() < 32
}

fn fits(number: f64, format: Format) -> bool {
    Float::from(number).convert(format, Rounding::NearestEven).to_f64() == number
}

impl Floats<'_> {
    /// Sees each operation whose result is a half float.
    pub(super) fn note_half(&mut self, op: Op, format: Format, first: &Value) {
        let is_unrounded = match (op, first.operand()) {
            (Op::FpConvert(_), _) => false,
            // GCC converts an integer operand to `float`. A cast has more text than its operand.
            (Op::FpFromSigned(_) | Op::FpFromUnsigned(_), operand) => {
                let is_exact = matches!(operand, Operand::Constant(n) if n.signed_constant().is_some_and(|n| fits(n as f64, format)));
                let is_cast = self.code.at.start < first.span.start;
                !is_exact && !is_cast && self.file.unit.compilation.family != Family::Clang
            }
            _ => true,
        };
        self.fpu.unrounded.halves.extend(is_unrounded.then_some(self.code.at));
    }

    /// GCC keeps a literal such as `0.1f16` in `float`, too.
    pub(in crate::lower) fn note_literal(&mut self, literal: &Node, format: Format) {
        if is_half(format) && self.file.unit.compilation.family != Family::Clang {
            let text = self.file.unit.sources.text(literal.last_spelling()).to_lowercase();
            let number = text.trim_end_matches("f16").trim_end_matches('b').parse();
            self.fpu
                .unrounded
                .halves
                .extend((!number.is_ok_and(|it| fits(it, format))).then_some(self.code.at));
        }
    }

    pub(super) fn is_unrounded_half(&self, value: &Value) -> bool {
        let Span { file, start, end, .. } = value.span;
        let is_inside = |it: &Span| it.file == file && start <= it.start && it.end <= end;
        matches!(value.ty.form, Form::Float(format) if is_half(format) && !self.fpu.arithmetic.is_native(format))
            && self.fpu.unrounded.halves.iter().any(is_inside)
    }
}
