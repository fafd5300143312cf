//! Casts, whether written or implicit.

use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Operand, Variable};

use super::Lowering;
use crate::lower::code::value::Value;
use crate::tree::Node;

impl<'a> Lowering<'_, 'a> {
    pub(super) fn cast(&mut self, node: &'a Node) -> Value {
        let operand = node.child(0);
        let ty = if node.kind == "CStyleCastExpr" {
            self.memory().check_array_sizes(node);
            self.file.scopes.written(&node.ty)
        } else {
            self.file.scopes.inferred(&node.ty)
        };
        match node.cast_kind.as_str() {
            "LValueToRValue" => self.read_lvalue(operand),
            "ArrayToPointerDecay" | "FunctionToPointerDecay" => {
                let lvalue = self.lvalue(operand);
                let pointer = self.memory().address(lvalue);
                match pointer.ty.pointee().map(|whole| (&whole.form, whole.volatile)) {
                    Some((Form::Array(element, _), volatile)) => {
                        let element =
                            Type { volatile: volatile || element.volatile, ..Type::clone(element) };
                        Value { ty: element.pointer_to(), ..pointer }
                    }
                    _ => self.operators().convert(pointer, &ty),
                }
            }
            "ToVoid" => {
                // `(void)x` only quiets a warning, and is no use of `x`.
                let read = Some(operand.bare()).filter(|it| it.cast_kind == "LValueToRValue");
                match read.and_then(|read| self.file.variable(read.child(0).bare())) {
                    Some(local @ Variable::Local(_))
                        if !self
                            .file
                            .types()
                            .has_volatile(self.program.variable_type(self.code, local)) => {}
                    _ => self.discard(operand),
                }
                self.code.void()
            }
            "NullToPointer" if ty.pointee().is_some() => self.code.scalar_value(ty, Operand::Null),
            "PointerToIntegral" if operand.bare().opcode == "&" => {
                let lvalue = self.lvalue(operand.bare().child(0));
                let address = self
                    .memory()
                    .offset_from_null(&lvalue)
                    .unwrap_or_else(|| self.memory().address(lvalue));
                self.operators().convert(address, &ty)
            }
            _ => {
                let value = self.value(operand);
                if node.kind == "ImplicitCastExpr" && node.cast_kind == "IntegralCast" {
                    self.code.conversion_event(&value, ty.int());
                }
                self.operators().convert(value, &ty)
            }
        }
    }
}
