//! The functions that should be exact, in the libraries where they are not.

use ulpine_filter::{Class, Float, Format, Rounding};
use ulpine_ir::libm::{Allowed, Bound, Fault};
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Emit, Operand};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Math;
use crate::lower::code::Builder;
use crate::lower::code::value::Value;

fn constant(format: Format, value: f64, mode: Rounding) -> Operand {
    Expr::float(&Float::from(value).convert(format, mode)).into()
}

impl Math<'_> {
    /// The result of a call, given the right one. That stays possible even where the library has a
    /// fault, since the compiler may not call the library at all.
    pub(super) fn as_the_library_does(
        &mut self,
        name: &str,
        arguments: &[Value],
        ty: &Type,
        exact: Operand,
    ) -> Operand {
        let Form::Float(format) = arguments[0].ty.form else { return exact };
        let (library, mut result) =
            (self.c_library(), self.floats().unless_upset(name, arguments, exact));
        for Fault { allowed, region, .. } in library.faults(name, format) {
            self.environment.assumptions.insert(library.assumption());
            let gap = self.code.gap(format!("the error of `{name}` in {}", library.name()));
            let mut conditions = vec![self.code.unknown_truth(gap.clone())];
            for bound in region {
                let subject = match bound.argument.map(|at| &arguments[at]) {
                    Some(exponent) if exponent.ty.int().is_some() => {
                        self.floats().rounded(Op::FpFromSigned(format), &[exponent.operand()])
                    }
                    argument => argument.map_or(exact, Value::operand),
                };
                conditions.push(is_within(self.code, bound, format, subject));
            }
            let wrong = match *allowed {
                Allowed::Unfused => self.rounded_twice(arguments, format, format),
                Allowed::Widened => self.rounded_twice(arguments, format, Format::BINARY64),
                _ => self.code.unknown(self.file.types(), ty.clone(), gap).operand(),
            };
            if let Allowed::Ulps(ulps) = *allowed {
                conditions.push(is_near(self.code, wrong, exact, format, ulps));
            }
            let applies = self.code.all(&conditions);
            result = self.code.ite(applies, wrong, result);
        }
        result
    }

    /// `x * y + z`, with each step rounded to `inner`.
    fn rounded_twice(&mut self, arguments: &[Value], format: Format, inner: Format) -> Operand {
        let convert = |this: &mut Self, value, to| match format == inner {
            true => value,
            false => this.floats().rounded(Op::FpConvert(to), &[value]),
        };
        let [x, y, z] = [0, 1, 2].map(|at| convert(self, arguments[at].operand(), inner));
        let product = self.floats().rounded(Op::FpMul, &[x, y]);
        let sum = self.floats().rounded(Op::FpAdd, &[product, z]);
        convert(self, sum, format)
    }
}

fn is_within(code: &mut Builder, bound: &Bound, format: Format, value: Operand) -> Operand {
    let Some([low, high]) = bound.ends else { return code.is(Class::Nan, value) };
    let value = if bound.is_on_size { code.apply(Op::FpAbs, &[value]) } else { value };
    let above = code.apply(Op::FpLeq, &[constant(format, low, Rounding::Up), value]);
    let below = code.apply(Op::FpLeq, &[value, constant(format, high, Rounding::Down)]);
    code.all(&[above, below])
}

/// Whether two finite values are at most so many ULPs of the second apart.
fn is_near(
    code: &mut Builder,
    value: Operand,
    exact: Operand,
    format: Format,
    ulps: f64,
) -> Operand {
    let up = Expr::rounding(Rounding::Up).into();
    let relative = constant(format, ulps * 2f64.powi(1 - format.precision() as i32), Rounding::Up);
    let least = Float::from_ordinal(format, &1.into());
    let absolute = least.mul(&Float::from(ulps).convert(format, Rounding::Up), Rounding::Up);
    let size = code.apply(Op::FpAbs, &[exact]);
    let error = code.apply(Op::FpMul, &[up, size, relative]);
    let error = code.apply(Op::FpAdd, &[up, error, Expr::float(&absolute).into()]);
    // Rounding inward keeps each end finite, and loses no float.
    let low = code.apply(Op::FpSub, &[up, exact, error]);
    let high = code.apply(Op::FpAdd, &[Expr::rounding(Rounding::Down).into(), exact, error]);
    let conditions = [
        code.apply(Op::FpLeq, &[low, value]),
        code.apply(Op::FpLeq, &[value, high]),
        code.is_none_of(&[Class::Infinite], &[value, exact]),
    ];
    code.all(&conditions)
}
