//! Calls of the functions of math.h that are not exact.

mod faults;

use ulpine_filter::{Format, Rounding};
use ulpine_ir::event::FloatOp;
use ulpine_ir::libm::{Libm, Library};
use ulpine_ir::*;
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::{Lowering, Value};

impl Lowering<'_> {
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
        let result = self.compute(Computation::Libm(function, with_flag));
        let result = self.if_rounding_to_nearest(result, &arguments[0], function);
        let result = self.unless_upset(name, arguments, result);
        self.float_event(FloatOp::Libm(function), &all, result, None);
        Some(result)
    }

    fn c_library(&self) -> Library {
        let compilation = &self.unit.compilation;
        compilation.library.unwrap_or_else(|| compilation.usual_library())
    }

    /// Whether the compiler may work the call out itself, or rewrite it.
    fn may_fold(&self, function: Libm) -> bool {
        let given = &self.unit.compilation.given;
        let own = format!("-fno-builtin-{function}");
        let last_word = given.iter().rev().find_map(|flag| match flag.as_str() {
            "-fbuiltin" | "-fhosted" => Some(true),
            "-fno-builtin" | "-ffreestanding" => Some(false),
            _ => (*flag == own).then_some(false),
        });
        last_word != Some(false) || self.declared.contains_key(&*format!("__builtin_{function}"))
    }

    /// Libraries promise little in the other modes.
    fn if_rounding_to_nearest(&mut self, result: Operand, like: &Value, function: Libm) -> Operand {
        let mode = self.rounding_mode();
        if let Operand::Constant(_) = mode {
            return result;
        }
        let is_nearest =
            self.apply(Op::Equal, &[mode, Expr::rounding(Rounding::NearestEven).into()]);
        let gap = self.gap(format!("`{function}` in another rounding mode"));
        let otherwise = self.unknown(like.ty.clone(), gap).operand();
        self.ite(is_nearest, result, otherwise)
    }
}
