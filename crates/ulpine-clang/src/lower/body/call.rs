//! Calls, up to the point at which their callee and arguments are known.

use ulpine_ir::types::{Form, Type};
use ulpine_ir::{FunctionId, Instruction};

use super::Lowering;
use crate::lower::code::value::Value;
use crate::lower::file::callee::is_standard;
use crate::tree::Node;

impl<'a> Lowering<'_, 'a> {
    pub(super) fn call(&mut self, node: &'a Node) -> Value {
        let (ty, nodes) =
            (self.file.scopes.inferred(&node.ty), node.inner.get(1..).unwrap_or_default());
        let Some(callee) = node.callee() else {
            return self.call_through(node.child(0), nodes, ty);
        };
        let name = callee.name.strip_prefix("__builtin_").unwrap_or(&callee.name);
        if self.file.is_failure(node) {
            if self.file.is_users_failure(&callee.name) {
                self.operand_values(nodes);
            }
            return self.library().fail(callee, &ty);
        }
        if let Some(value) = self.special_form(callee, nodes, &ty) {
            return value;
        }
        if let Some(candidates) = self.file.unlinked.get(&*callee.name).cloned() {
            self.code.function.mentions.extend(candidates);
            let arguments = self.operand_values(nodes);
            self.library().note_lent(&arguments);
            return self.library().call_unknown(callee, name, &arguments, &ty);
        }
        // Another file may replace a weak definition, or else it runs.
        let declared = self.file.declared.get(&*callee.name).copied();
        let (weak, defined) = match declared {
            Some((declaration, id)) if declaration.has("WeakAttr") => (id, None),
            // A header's inline wrapper, as under `_FORTIFY_SOURCE`, would hide the call's goals.
            Some((declaration, _))
                if is_standard(name)
                    && declaration.has("GNUInlineAttr")
                    && !self.file.is_users(declaration) =>
            {
                (None, None)
            }
            _ => (None, declared.and_then(|(_, id)| id)),
        };
        self.code.function.mentions.extend(weak);
        if defined.is_none()
            && let Some(value) = self.math().constant_function(name, nodes, &ty)
        {
            return value;
        }
        let arguments = self.operand_values(nodes);
        match defined {
            Some(function) => {
                let result = self.call_defined(function, arguments.clone());
                self.library().or_inlined(callee, &arguments, result)
            }
            None => self.library().call_undefined(callee, &arguments, &ty),
        }
    }

    fn call_defined(&mut self, function: FunctionId, arguments: Vec<Value>) -> Value {
        let callee = &self.program.functions[function.0];
        let types: Vec<_> =
            callee.locals[..=callee.parameters].iter().map(|local| local.ty.clone()).collect();
        let mut arguments = arguments.into_iter();
        let mut pass = |ty: &Type| {
            // With no prototype, nothing makes an argument fit its parameter.
            let promoted = self.file.promoted(ty).shape();
            let fits = |given: &Value| {
                let both_float = [&given.ty, ty].iter().all(|ty| matches!(ty.form, Form::Float(_)));
                both_float || [ty.shape(), promoted].contains(&given.ty.shape())
            };
            let value = match arguments.next().filter(fits) {
                Some(argument) => self.operators().convert(argument, ty),
                None => self.code.unknown(
                    self.file.types(),
                    ty.clone(),
                    self.code.gap("an argument that does not fit its parameter"),
                ),
            };
            self.operators().temporary(value)
        };
        let arguments = types[1..].iter().map(&mut pass).collect();
        let result = self.code.local("", types[0].clone());
        self.code.emit(Instruction::Call { function, arguments, result });
        self.code.load(self.file.types(), result.into(), &types[0])
    }

    /// The builtins that do not evaluate their arguments as a function does.
    fn special_form(&mut self, callee: &Node, arguments: &'a [Node], ty: &Type) -> Option<Value> {
        let gap = self.code.gap(format!("`{}`", callee.name));
        match (callee.name.strip_prefix("__builtin_")?, arguments) {
            ("constant_p" | "object_size" | "dynamic_object_size" | "classify_type", _) => {
                Some(self.code.unknown(self.file.types(), ty.clone(), gap))
            }
            ("addressof", [object]) => {
                let object = self.lvalue(object);
                Some(self.memory().address(object))
            }
            // The compiler takes it on trust, so we check it. It drops one that has effects.
            ("assume", [condition]) => {
                if !condition.descendants().any(|part| part.assigns() || part.kind == "CallExpr") {
                    let condition = self.quietly(true, |this| this.value(condition));
                    self.library().assert(&condition, true);
                }
                Some(self.code.void())
            }
            _ => None,
        }
    }

    fn call_through(&mut self, pointer: &'a Node, arguments: &'a [Node], ty: Type) -> Value {
        let mut values = self.operand_values([pointer].into_iter().chain(arguments));
        let pointer =
            self.operators().convert(values.remove(0), &Type::new(Form::Void, "void").pointer_to());
        self.library().note_lent(&values);
        let arguments = values.into_iter().map(|value| self.operators().temporary(value)).collect();
        let (callee, result) = (self.code.access_behind(&pointer), self.code.local("", ty.clone()));
        self.code.emit(Instruction::CallThrough { callee, arguments, result });
        self.code.load(self.file.types(), result.into(), &ty)
    }
}
