//! Pointers to functions.

use ulpine_ir::{Computation, Emit, FunctionId, Holder, LocalId, Operand, Shape};

use super::Lowering;
use crate::tree::Node;

impl<'a> Lowering<'_, 'a> {
    /// The pointer to the function that a reference names.
    pub(super) fn function_pointer(&mut self, named: &'a Node) -> Operand {
        let declared = self.file.declared.get(&*named.name).copied();
        self.code.function.mentions.extend(declared.and_then(|(_, defined)| defined));
        if let Some((_, Some(function))) = declared
            && self.code.is_static
            && self.file.is_placed_by_linker(&self.code.function.name)
        {
            self.program.environment.flows.add(Holder::Function(function), Holder::Vectors);
        }
        let unlinked = self.file.unlinked.get(&*named.name).copied();
        self.code.function.mentions.extend(unlinked.flatten());
        let function = match declared {
            _ if unlinked.is_some() => None,
            // Another file may replace it, or it may be null.
            Some((declaration, _)) if declaration.has("WeakAttr") => None,
            Some((declaration, None)) => self.wrapper(named, declaration),
            _ => declared.and_then(|(_, defined)| defined),
        };
        self.code.compute(match function {
            Some(function) => Computation::Function(function),
            None => {
                let gap = self.code.gap(format!("a pointer to `{}`", named.name));
                Computation::Unknown(Shape::Pointer, gap)
            }
        })
    }

    /// A function that does what a call of this one, which has no body, would do. Its events lie
    /// where the address is first taken.
    fn wrapper(&mut self, named: &'a Node, declaration: &'a Node) -> Option<FunctionId> {
        let has_other_name = declaration.has("AliasAttr") || declaration.has("AsmLabelAttr");
        if declaration.variadic || has_other_name || declaration.has("ReturnsTwiceAttr") {
            self.library().note_if_missing(named);
            return None;
        }
        let known = self.program.environment.wrappers.get(&*named.name).copied();
        let id = known.unwrap_or_else(|| {
            let id = self.linker().declare_function(declaration);
            let function = &mut self.program.functions[id.0];
            (function.span, function.inline_only) = (self.code.at, false);
            self.program.environment.wrappers.insert(named.name.to_string(), id);
            self.definer().in_function(id, |this| this.forward(named));
            id
        });
        self.code.function.mentions.push(id);
        Some(id)
    }

    fn forward(&mut self, callee: &'a Node) {
        let types: Vec<_> =
            self.code.function.locals.iter().map(|local| local.ty.clone()).collect();
        let load = |(position, ty)| {
            self.code.load(self.file.types(), LocalId::parameter(position).into(), ty)
        };
        let arguments: Vec<_> = types[1..].iter().enumerate().map(load).collect();
        let result = self.library().call_undefined(callee, &arguments, &types[0]);
        self.set_result(result);
    }
}
