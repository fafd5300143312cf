//! Expressions that name objects.

use std::mem;

use ulpine_ir::event::Subscript;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Place, Variable};

use super::Lowering;
use crate::lower::code::value::Value;
use crate::lower::memory::{Lvalue, Storage};
use crate::tree::Node;

impl<'a> Lowering<'_, 'a> {
    pub(super) fn lvalue(&mut self, node: &'a Node) -> Lvalue {
        let node = node.bare();
        let span = self.file.span(node);
        let outer = mem::replace(&mut self.code.at, span);
        let lvalue = match (node.kind.as_str(), node.opcode.as_str()) {
            ("DeclRefExpr", _) => match self.file.variable(node) {
                Some(variable) => self.memory().whole(variable),
                None => self.function_or_alias(node),
            },
            ("MemberExpr", _) => self.member(node),
            ("ArraySubscriptExpr", _) => self.subscript(node),
            ("UnaryOperator", "*") => {
                let pointer = self.value(node.child(0));
                self.memory().behind(&pointer, node)
            }
            ("UnaryOperator", "__real" | "__imag") => {
                let whole = self.lvalue(node.child(0));
                self.memory().unmodelled_part(whole, node)
            }
            ("StringLiteral" | "CompoundLiteralExpr", _) => {
                let variable = self.literal_object(node);
                self.memory().whole(variable)
            }
            _ if node.value_category == "lvalue" => {
                self.unmodelled(node);
                let gap = self.code.gap("this kind of lvalue");
                self.memory().anywhere(node, gap)
            }
            _ => {
                let value = self.value(node);
                let temporary = self.operators().temporary(value);
                self.memory().whole(Variable::Local(temporary))
            }
        };
        self.code.at = outer;
        Lvalue { span, ..lvalue }
    }

    pub(super) fn read_lvalue(&mut self, node: &'a Node) -> Value {
        let lvalue = self.lvalue(node);
        if matches!(lvalue.ty.form, Form::Void | Form::Function(_)) {
            return self.code.void();
        }
        let lvalue = self.memory().checked(lvalue);
        self.memory().read(&lvalue)
    }

    fn function_or_alias(&mut self, node: &'a Node) -> Lvalue {
        let Some(function) = node.referenced_decl.as_ref().filter(|d| d.kind == "FunctionDecl")
        else {
            let gap = self.variable_gap(node);
            return self.memory().anywhere(node, gap);
        };
        let pointer = self.function_pointer(function);
        let ty = self.file.scopes.inferred(&node.ty);
        self.memory().located(ty, Storage::At(Place::behind(pointer)))
    }

    fn member(&mut self, node: &'a Node) -> Lvalue {
        if let Some(punned) = self.punned_literal(node) {
            return self.memory().whole(Variable::Local(punned));
        }
        let whole = if node.is_arrow {
            let pointer = self.value(node.child(0));
            self.memory().behind(&pointer, node)
        } else {
            self.lvalue(node.child(0))
        };
        let field = self.file.scopes.fields.get(&node.referenced_member_decl);
        let (Some(field), Storage::At(place)) = (field, &whole.storage) else {
            return self.memory().unmodelled_part(whole, node);
        };
        let storage = match field.bit_field {
            Some(bits) => Storage::Bits(place.moved(field.offset), bits),
            None => Storage::At(place.moved(field.offset)),
        };
        let ty = Type { volatile: field.ty.volatile || whole.ty.volatile, ..field.ty.clone() };
        let ends_record = self.file.types().record(&whole.ty).is_some_and(|record| {
            record.union || record.fields.last().is_some_and(|last| last.offset == field.offset)
        });
        Lvalue { ty, storage, is_last: whole.is_last && ends_record, ..whole }
    }

    fn subscript(&mut self, node: &'a Node) -> Lvalue {
        let reversed = self.file.scopes.inferred(&node.child(0).ty).int().is_some();
        let (base, index) = (node.child(reversed.into()).bare(), node.child((!reversed).into()));
        if base.cast_kind != "ArrayToPointerDecay" {
            let (pointer, index) = self.both_values(base, index);
            let mut element = self.memory().behind(&pointer, node);
            match (&mut element.storage, self.operators().index(&index, &element.ty, None)) {
                (Storage::At(place), Some(index)) => place.indices.push(index),
                _ => return self.memory().unmodelled_part(element, node),
            }
            return element;
        }
        let is_variable = base.child(0).bare().kind == "DeclRefExpr";
        let operands = self.unordered(&[base, index][usize::from(is_variable)..]);
        let (mut array, index) = self.in_any_order(
            operands,
            |this| this.lvalue(base.child(0)),
            |this| this.value(index),
        );
        let (element, length) = match &array.ty.form {
            // An array of length 0 or 1 at the end of a struct stands for one of any length.
            Form::Array(element, length) => {
                (Some(Type::clone(element)), length.filter(|n| *n > u64::from(array.is_last)))
            }
            _ => (None, None),
        };
        let known = match (length, &array.storage) {
            (None, Storage::Opaque(gap)) => Some(Err(gap.clone())),
            _ => length.map(Ok),
        };
        let known = known.filter(|_| index.ty.int().is_some());
        array.subscripts.extend(known.map(|length| Subscript { index: index.described(), length }));
        let step =
            element.as_ref().and_then(|element| self.operators().index(&index, element, length));
        let (Storage::At(place), Some(step), Some(element)) = (&mut array.storage, step, element)
        else {
            return self.memory().unmodelled_part(array, node);
        };
        place.indices.push(step);
        Lvalue {
            ty: Type { volatile: element.volatile || array.ty.volatile, ..element },
            is_last: false,
            ..array
        }
    }
}
