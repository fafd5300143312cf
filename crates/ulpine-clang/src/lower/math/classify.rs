//! What the macros of math.h expand to: classification, quiet comparison, `NAN` and `INFINITY`.

use ulpine_filter::{Class, Float, Format};
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Computation, Emit, NOT_FINITE, Operand};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Math;
use crate::lower::code::value::Value;
use crate::tree::Node;

impl Math<'_> {
    /// The builtins that stand for constants.
    pub(in crate::lower) fn constant_function(
        &mut self,
        name: &str,
        arguments: &[Node],
        ty: &Type,
    ) -> Option<Value> {
        let Form::Float(format) = ty.form else { return None };
        let is_empty_string = |node: &Node| {
            node.descendants().all(|part| part.value == "\"\"" || part.kind == "ImplicitCastExpr")
        };
        let constant = match (name, arguments) {
            ("inf" | "inff" | "infl" | "huge_val" | "huge_valf" | "huge_vall", []) => {
                Expr::float(&Float::infinity(format, false)).into()
            }
            ("nan" | "nanf" | "nanl", [payload]) if is_empty_string(payload) => {
                // A NaN among the IR's constants is any NaN, and this is one in particular.
                let bits = Expr::bits(format.width(), Expr::float(&Float::nan(format)).constant()?);
                self.code.apply(Op::FpFromBits(format), &[bits.into()])
            }
            _ => return None,
        };
        Some(self.code.scalar_value(ty.clone(), constant))
    }

    pub(super) fn classify(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        let last = arguments.last()?;
        let Form::Float(format) = last.ty.form else { return None };
        let x = last.operand();
        let name = name.trim_start_matches('_');
        let holds = match (name, arguments) {
            ("isnan" | "isnanf" | "isnanl", [_]) => self.code.is(Class::Nan, x),
            ("isnormal", [_]) => self.code.is(Class::Normal, x),
            ("isfinite" | "finite" | "finitef" | "finitel", [_]) => {
                self.code.is_none_of(NOT_FINITE, &[x])
            }
            ("isinf_sign" | "isinf" | "isinff" | "isinfl", [_]) => {
                return Some(self.signed_infinity(name, x));
            }
            ("signbit" | "signbitf" | "signbitl", [_]) => return Some(self.sign_bit(format, x)),
            ("fpclassify", [nan, infinite, normal, subnormal, zero, _]) => {
                let answers = [nan, infinite, normal, subnormal, zero];
                return Some(self.select_by_class(x, answers.map(Value::clone)));
            }
            // The numbering of glibc, musl and newlib.
            ("fpclassify" | "fpclassifyf" | "fpclassifyl", [_]) => {
                return Some(
                    self.select_by_class(x, [0, 1, 4, 3, 2].map(|n| self.code.int_constant(n))),
                );
            }
            ("isless", [a, b]) => self.operators().compare("<", a, b),
            ("islessequal", [a, b]) => self.operators().compare("<=", a, b),
            ("isgreater", [a, b]) => self.operators().compare(">", a, b),
            ("isgreaterequal", [a, b]) => self.operators().compare(">=", a, b),
            ("islessgreater", [a, b]) => {
                let either = ["<", ">"].map(|op| self.operators().compare(op, a, b));
                self.code.any(&either)
            }
            ("isunordered", [a, b]) => {
                let either = [a, b].map(|value| self.operators().compare("!=", value, value));
                self.code.any(&either)
            }
            _ => return None,
        };
        Some(self.code.truth_value(holds))
    }

    /// `answers` are for NaN, infinity, normal, subnormal and zero.
    fn select_by_class(&mut self, x: Operand, answers: [Value; 5]) -> Value {
        let int = self.file.types().int();
        let answers = answers.map(|answer| self.operators().convert(answer, &int).operand());
        let classes = [Class::Nan, Class::Infinite, Class::Normal, Class::Subnormal];
        let answer = classes.into_iter().zip(answers).fold(answers[4], |other, (class, answer)| {
            let is_it = self.code.is(class, x);
            self.code.ite(is_it, answer, other)
        });
        self.code.scalar_value(int, answer)
    }

    fn signed_infinity(&mut self, name: &str, x: Operand) -> Value {
        let [zero, one, minus_one] = [0, 1, -1].map(|n| self.code.int_constant(n).operand());
        let for_negative = match name {
            "isinf_sign" => minus_one,
            _ => self.code.one_or(-1, "the non-zero value of `isinf`"),
        };
        let (infinite, negative) =
            (self.code.is(Class::Infinite, x), self.code.is(Class::Negative, x));
        let sign = self.code.ite(negative, for_negative, one);
        let answer = self.code.ite(infinite, sign, zero);
        self.code.scalar_value(self.file.types().int(), answer)
    }

    fn sign_bit(&mut self, format: Format, x: Operand) -> Value {
        // Where clang gives 1, gcc leaves the bit where it found it.
        let gccs = if format == Format::BINARY32 { i32::MIN.into() } else { 512 };
        let set = self.code.one_or(gccs, "the non-zero value of `signbit`");
        let (is_set, zero) =
            (self.code.compute(Computation::SignBit(x)), self.code.int_constant(0));
        let answer = self.code.ite(is_set, set, zero.operand());
        self.code.scalar_value(zero.ty, answer)
    }
}
