//! Functions that the program defines, and that the compiler knows as the library's.

use std::mem;

use ulpine_ir::types::Type;
use ulpine_ir::{Emit, Operand};
use ulpine_term::expr::Expr;

use super::Library;
use crate::lower::code::value::{Data, Value};
use crate::lower::file::callee::{READERS, is_math, is_standard};
use crate::tree::Node;
use crate::words::is_among;

/// Compilers have instructions for these, and use them even where the program has a definition.
const INLINED: &str =
    "abs labs llabs fabs sqrt copysign floor ceil trunc round rint nearbyint fmin fmax fma";

impl Library<'_> {
    /// The result of the program's own function, or of the compiler's code for its namesake.
    pub(in crate::lower) fn or_inlined(
        &mut self,
        callee: &Node,
        arguments: &[Value],
        own: Value,
    ) -> Value {
        let name = &*callee.name;
        let is_known = self.file.declared.get(name).is_some_and(|(it, _)| it.has("BuiltinAttr"));
        let stems = [name, name.strip_suffix(['f', 'l']).unwrap_or(name)];
        if !is_known || !self.file.symbols.is_defined_for(self.file.number, name) {
            return own;
        }
        let is_constant = |value: &Value| {
            matches!(value.data, Data::Scalar(Operand::Constant(_)))
                || self.literal_text(value).is_some()
        };
        let inlined = if stems.iter().any(|stem| is_among(stem, INLINED)) {
            let quiet = mem::replace(&mut self.code.quiet, true);
            let inlined = self.modelled_function(name, arguments, &own.ty);
            self.code.quiet = quiet;
            inlined
        } else if (is_among(name, READERS) || is_math(name))
            && own.ty.shape().is_some()
            && arguments.iter().all(is_constant)
        {
            Some(self.folded(name, arguments, &own.ty))
        } else {
            None
        };
        let Some(inlined) = inlined.filter(|it| it.ty.shape() == own.ty.shape()) else {
            return own;
        };
        let gap = self
            .code
            .unspecified("which runs, the program's function or the compiler's of that name,");
        let is_inlined = self.code.unknown_truth(gap);
        let result = self.code.ite(is_inlined, inlined.operand(), own.operand());
        self.code.scalar_value(own.ty, result)
    }

    /// What a compiler makes of a call on constants.
    fn folded(&mut self, name: &str, arguments: &[Value], ty: &Type) -> Value {
        let text = arguments.first().and_then(|text| self.literal_text(text));
        match (name, text.filter(|text| !text.contains('\\')), ty.int()) {
            ("strlen", Some(text), Some(int)) => {
                self.code.scalar_value(ty.clone(), Expr::bits(int.bits, text.len() as u128).into())
            }
            _ => self.code.unknown(
                self.file.types(),
                ty.clone(),
                self.code.gap(format!("the compiler's own `{name}`")),
            ),
        }
    }

    /// A compiler that knows a function by its name may put its own code in the place of a call.
    pub(in crate::lower) fn note_library_namesake(&mut self, definition: &Node) {
        let name = &definition.name;
        if definition.has("BuiltinAttr") && self.code.function.is_exported && is_standard(name) {
            let assumption = "a call of a library function that the files define runs their definition, as under -fno-builtin, unless it may be a single instruction or its arguments are literals";
            self.program.environment.assumptions.insert(assumption.to_owned());
        }
    }
}
