//! Pointers to functions, and calls through them.

use ulpine_ir::types::{Form, Type};
use ulpine_ir::*;

use super::{Lowering, Value};
use crate::tree::Node;

impl<'a> Lowering<'a> {
    /// The pointer to the function that a reference names.
    pub(super) fn function_pointer(&mut self, named: &'a Node) -> Operand {
        let declared = self.declared.get(&*named.name).copied();
        self.function().mentions.extend(declared.and_then(|(_, defined)| defined));
        if let Some((_, Some(function))) = declared
            && self.body.is_static
            && self.is_placed_by_linker(&self.functions[self.body.function.0].name)
        {
            self.environment.flows.add(Holder::Function(function), Holder::Vectors);
        }
        let unlinked = self.unlinked.get(&*named.name).copied();
        self.function().mentions.extend(unlinked.flatten());
        let function = match declared {
            _ if unlinked.is_some() => None,
            // Another file may replace it, or it may be null.
            Some((declaration, _)) if declaration.has("WeakAttr") => None,
            Some((declaration, None)) => self.wrapper(named, declaration),
            _ => declared.and_then(|(_, defined)| defined),
        };
        self.compute(match function {
            Some(function) => Computation::Function(function),
            None => {
                let gap = self.gap(format!("a pointer to `{}`", named.name));
                Computation::Unknown(Shape::Pointer, gap)
            }
        })
    }

    /// A function that does what a call of this one, which has no body, would do. Its events lie
    /// where the address is first taken.
    fn wrapper(&mut self, named: &'a Node, declaration: &'a Node) -> Option<FunctionId> {
        let has_other_name = declaration.has("AliasAttr") || declaration.has("AsmLabelAttr");
        if declaration.variadic || has_other_name || declaration.has("ReturnsTwiceAttr") {
            self.note_if_missing(named);
            return None;
        }
        let known = self.environment.wrappers.get(&*named.name).copied();
        let id = known.unwrap_or_else(|| {
            let id = self.declare_function(declaration);
            let function = &mut self.functions[id.0];
            (function.span, function.inline_only) = (self.body.at, false);
            self.environment.wrappers.insert(named.name.to_string(), id);
            self.in_function(id, |this| this.forward(named));
            id
        });
        self.function().mentions.push(id);
        Some(id)
    }

    fn forward(&mut self, callee: &'a Node) {
        let types: Vec<_> = self.function().locals.iter().map(|local| local.ty.clone()).collect();
        let load = |(position, ty)| self.load(LocalId::parameter(position).into(), ty);
        let arguments: Vec<_> = types[1..].iter().enumerate().map(load).collect();
        let result = self.call_undefined(callee, &arguments, &types[0]);
        self.set_result(result);
    }

    pub(super) fn call_through(
        &mut self,
        pointer: &'a Node,
        arguments: &'a [Node],
        ty: Type,
    ) -> Value {
        let mut values = self.operand_values([pointer].into_iter().chain(arguments));
        let pointer = self.convert(values.remove(0), &Type::new(Form::Void, "void").pointer_to());
        self.note_lent(&values);
        let arguments = values.into_iter().map(|value| self.temporary(value)).collect();
        let (callee, result) = (self.access_behind(&pointer), self.local("", ty.clone()));
        self.emit(Instruction::CallThrough { callee, arguments, result });
        self.load(result.into(), &ty)
    }
}
