//! `sizeof`, `_Alignof` and `_Countof`.

use ulpine_ir::Exit;
use ulpine_ir::types::Form;
use ulpine_term::expr::Expr;

use super::{Lowering, Value};
use crate::tree::Node;

impl<'a> Lowering<'a> {
    /// Clang's tree leaves out a type that is defined in an expression, though its tag hides any other.
    pub(super) fn check_hidden_tag(&mut self, node: &Node) {
        let ty = node.arg_type.as_ref().unwrap_or(&node.ty);
        let mut words =
            ty.qual_type.split(' ').skip_while(|it| matches!(*it, "const" | "volatile"));
        let is_tagged = matches!(words.next(), Some("struct" | "union" | "enum"))
            && words.next().is_some_and(|tag| !tag.contains('('));
        let sources = &self.unit.sources;
        let defines = || match node.arg_type {
            Some(_) => sources.text(self.span(node)).contains('{'),
            None if node.begins_in_macro_definition() => false,
            None => node.spelling_before(node.child(0), sources).is_some_and(|text| {
                text.iter().take_while(|byte| **byte != b')').any(|byte| *byte == b'{')
            }),
        };
        if is_tagged && node.is_expression() && defines() {
            self.exit(Exit::Lost(self.gap("a tag that is defined in an expression")));
        }
    }

    pub(super) fn size_or_alignment(&mut self, node: &'a Node) -> Value {
        if node.arg_type.is_some() {
            self.check_array_sizes(node);
        }
        let subject = match &node.arg_type {
            Some(name) => self.scopes.written(name),
            None => self.type_of(node.child(0)),
        };
        // An operand is evaluated if it is an array of variable length.
        let may_vary = matches!(subject.innermost().form, Form::Opaque);
        if may_vary && node.child(0).ty.plain().contains('[') && node.child(0).has_effects() {
            self.exit(Exit::Lost(self.gap(format!("`{}` with side effects", node.name))));
        }
        let known = match node.name.as_str() {
            "sizeof" => self.types().size(&subject),
            "alignof" if node.arg_type.is_some() => self.types().align(&subject),
            "_Countof" => match subject.form {
                Form::Array(_, count) => count,
                _ => None,
            },
            _ => None,
        };
        let ty = self.scopes.inferred(&node.ty);
        match (known, ty.int()) {
            (Some(bytes), Some(int)) => {
                self.scalar_value(ty, Expr::bits(int.bits, bytes.into()).into())
            }
            _ => {
                let doubt = self.types().doubt(&subject);
                self.unknown(
                    ty,
                    doubt.unwrap_or_else(|| self.gap(format!("`{}` of this type", node.name))),
                )
            }
        }
    }
}
