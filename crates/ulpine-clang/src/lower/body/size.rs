//! `sizeof`, `_Alignof` and `_Countof`.

use ulpine_ir::Exit;
use ulpine_ir::types::Form;
use ulpine_term::expr::Expr;

use super::Lowering;
use crate::lower::code::value::Value;
use crate::tree::Node;

impl<'a> Lowering<'_, 'a> {
    pub(super) fn size_or_alignment(&mut self, node: &'a Node) -> Value {
        if node.arg_type.is_some() {
            self.memory().check_array_sizes(node);
        }
        let subject = match &node.arg_type {
            Some(name) => self.file.scopes.written(name),
            None => self.type_of(node.child(0)),
        };
        // An operand is evaluated if it is an array of variable length.
        let may_vary = matches!(subject.innermost().form, Form::Opaque);
        if may_vary && node.child(0).ty.plain().contains('[') && node.child(0).has_effects() {
            self.code.exit(Exit::Lost(self.code.gap(format!("`{}` with side effects", node.name))));
        }
        let known = match node.name.as_str() {
            "sizeof" => self.file.types().size(&subject),
            "alignof" if node.arg_type.is_some() => self.file.types().align(&subject),
            "_Countof" => match subject.form {
                Form::Array(_, count) => count,
                _ => None,
            },
            _ => None,
        };
        let ty = self.file.scopes.inferred(&node.ty);
        match (known, ty.int()) {
            (Some(bytes), Some(int)) => {
                self.code.scalar_value(ty, Expr::bits(int.bits, bytes.into()).into())
            }
            _ => {
                let doubt = self.file.types().doubt(&subject);
                self.code.unknown(
                    self.file.types(),
                    ty,
                    doubt.unwrap_or_else(|| self.code.gap(format!("`{}` of this type", node.name))),
                )
            }
        }
    }
}
