//! Calls of the functions of math.h that are not exact.

use ulpine_filter::{Format, Rounding};
use ulpine_ir::event::FloatOp;
use ulpine_ir::libm::Libm;
use ulpine_ir::{Computation, Emit, Operand, Premise};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Math;
use crate::lower::code::value::Value;

impl Math<'_> {
    /// `None` if the function has no model.
    pub(super) fn libm(
        &mut self,
        name: &str,
        format: Format,
        arguments: &[Value],
    ) -> Option<Operand> {
        let function = Libm::new(name, format, arguments.len(), self.c_library())?;
        self.environment.premises.insert(Premise::Libm);
        self.environment.assumptions.insert(function.library().assumption());
        let all: Vec<_> = arguments.iter().collect();
        let operands: Vec<_> = arguments.iter().map(Value::operand).collect();
        let may_fold = Expr::bool(self.may_fold(function)).into();
        let with_flag = operands.iter().copied().chain([may_fold]).collect();
        let result = self.code.compute(Computation::Libm(function, with_flag));
        let result = self.if_rounding_to_nearest(result, &arguments[0], function);
        let result = self.floats().unless_upset(name, arguments, result);
        self.code.float_event(FloatOp::Libm(function), &all, result, None);
        Some(result)
    }

    /// Whether the compiler may work the call out itself, or rewrite it.
    fn may_fold(&self, function: Libm) -> bool {
        let given = &self.file.unit.compilation.given;
        let own = format!("-fno-builtin-{function}");
        let last_word = given.iter().rev().find_map(|flag| match flag.as_str() {
            "-fbuiltin" | "-fhosted" => Some(true),
            "-fno-builtin" | "-ffreestanding" => Some(false),
            _ => (*flag == own).then_some(false),
        });
        last_word != Some(false)
            || self.file.declared.contains_key(&*format!("__builtin_{function}"))
    }

    /// Libraries promise little in the other modes.
    fn if_rounding_to_nearest(&mut self, result: Operand, like: &Value, function: Libm) -> Operand {
        let mode = self.floats().rounding_mode();
        if let Operand::Constant(_) = mode {
            return result;
        }
        let is_nearest =
            self.code.apply(Op::Equal, &[mode, Expr::rounding(Rounding::NearestEven).into()]);
        let gap = self.code.gap(format!("`{function}` in another rounding mode"));
        let otherwise = self.code.unknown(self.file.types(), like.ty.clone(), gap).operand();
        self.code.ite(is_nearest, result, otherwise)
    }
}
