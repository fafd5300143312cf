//! Bit-fields that are wider than an `int`. GCC computes in their width, and clang in that of their
//! declared type. The two agree for as long as each value fits the field.

use ulpine_ir::Premise;
use ulpine_ir::types::Int;

use super::Lowering;
use crate::compilation::Family;
use crate::lower::code::value::Value;
use crate::tree::Node;

impl Lowering<'_, '_> {
    /// The result of an expression, which is unknown where GCC would cut it short.
    pub(super) fn in_gccs_width(&mut self, node: &Node, value: Value) -> Value {
        let may_grow = matches!(&*node.opcode, "+" | "-" | "*" | "<<" | "~");
        match may_grow.then(|| self.gccs_width(node)).flatten() {
            Some(width) => self.operators().if_it_fits(value, width),
            None => value,
        }
    }

    /// The width of a bit-field in which GCC works out this expression, if there is one.
    fn gccs_width(&self, node: &Node) -> Option<Int> {
        let has_met_one = self.program.environment.premises.contains(&Premise::WideBitFields);
        if !has_met_one || self.file.unit.compilation.family == Family::Clang {
            return None;
        }
        let node = node.bare();
        match (&*node.kind, &*node.opcode) {
            ("MemberExpr", _) => {
                let field = self.file.scopes.fields.get(&node.referenced_member_decl)?;
                let (width, declared) = (field.bit_field?.width, field.ty.int()?);
                let is_wide = width > self.file.types().int().int()?.bits && width < declared.bits;
                is_wide.then_some(Int { bits: width, ..declared })
            }
            ("ConditionalOperator", _) => self.common_width(node.child(1), node.child(2)),
            (_, ",") => self.gccs_width(node.child(1)),
            ("BinaryOperator", "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^") => {
                self.common_width(node.child(0), node.child(1))
            }
            ("ImplicitCastExpr" | "CompoundAssignOperator", _)
            | (_, "=" | "<<" | ">>" | "+" | "-" | "~" | "++" | "--") => {
                self.gccs_width(node.child(0))
            }
            _ => None,
        }
    }

    /// Likewise, after the usual arithmetic conversions of these two.
    pub(super) fn common_width(&self, left: &Node, right: &Node) -> Option<Int> {
        let is_promoted = |node: &Node| {
            let from = self.file.scopes.inferred(&node.child(0).ty);
            node.kind == "ImplicitCastExpr"
                && from
                    .int()
                    .is_some_and(|int| u64::from(int.bits) <= 8 * self.file.types().target.int)
        };
        match (self.gccs_width(left), self.gccs_width(right)) {
            (Some(a), Some(b)) => [a, b].into_iter().max_by_key(|int| (int.bits, !int.signed)),
            (Some(width), None) => is_promoted(right).then_some(width),
            (None, Some(width)) => is_promoted(left).then_some(width),
            (None, None) => None,
        }
    }
}
