//! Calls: of the file's own functions, of those that we know, and of all others.

mod bits;
mod builtin;
mod harness;
mod library;
mod namesake;
mod nonnull;

use library::{is_reserved, is_standard, unfortified};
use ulpine_filter::Float;
use ulpine_ir::event::Event;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::{Lowering, Value};
use crate::tree::Node;

/// What `assert` calls in the common C libraries, and what SV-COMP's programs call.
pub const FAILURES: [&str; 8] = [
    "__assert_fail",
    "__assert_rtn",
    "__assert_func",
    "__assert",
    "_assert",
    "_wassert",
    "reach_error",
    "__VERIFIER_error",
];

/// What `errno` calls for its address in glibc and musl, newlib, the BSDs, and Windows.
const ERRNO: [&str; 4] = ["__errno_location", "__errno", "__error", "_errno"];

/// After these, control or arithmetic no longer works as we model it.
const DISRUPTIVE: [&str; 7] =
    ["setjmp", "sigsetjmp", "fesetround", "fesetenv", "fesetmode", "feupdateenv", "builtin_setjmp"];

pub(super) fn is_disruptive(function: &str) -> bool {
    DISRUPTIVE.contains(&function.trim_start_matches('_'))
}

impl<'a> Lowering<'a> {
    pub(super) fn is_failure(&self, node: &Node) -> bool {
        node.bare().callee().is_some_and(|callee| self.means_failure(&callee.name))
    }

    pub(super) fn is_errno(&self, node: &Node) -> bool {
        let (node, call) = (node.bare(), node.bare().child(0).bare());
        let is_the_librarys = |callee: &Node| {
            ERRNO.contains(&&*callee.name)
                && self.is_library(&callee.name)
                && self.symbols.definitions(&callee.name).is_empty()
        };
        node.kind == "UnaryOperator"
            && node.opcode == "*"
            && call.inner.len() == 1
            && call.callee().is_some_and(is_the_librarys)
    }

    fn means_failure(&self, name: &str) -> bool {
        // Projects give these two names to checks of their own, which take the condition.
        let is_assertion = FAILURES.contains(&name)
            && (!matches!(name, "_assert" | "__assert") || self.is_library(name));
        // The compiler takes on trust that this never runs, so we check it.
        is_assertion || name == "__builtin_unreachable"
    }

    pub(super) fn is_library(&self, function: &str) -> bool {
        let is_own = |(declaration, defined): &(&Node, Option<_>)| {
            defined.is_some() || declaration.storage_class == "static"
        };
        self.is_systems(function)
            || (is_reserved(function) && !self.declared.get(function).is_some_and(is_own))
    }

    /// Whether a system header declares it, or the compiler knows it.
    fn is_systems(&self, function: &str) -> bool {
        self.declared.get(function).is_none_or(|(declaration, _)| {
            !self.is_users(declaration) || declaration.has("BuiltinAttr")
        })
    }

    /// Says that it is the caller's fault if this pointer is a null input.
    fn follow(&mut self, pointer: &Value) {
        if pointer.ty.pointee().is_some() {
            self.compute(Computation::Address(Place::behind(pointer.operand()).moved(1)));
        }
    }

    pub(super) fn call(&mut self, node: &'a Node) -> Value {
        let (ty, nodes) = (self.scopes.inferred(&node.ty), node.inner.get(1..).unwrap_or_default());
        let Some(callee) = node.callee() else {
            return self.call_through(node.child(0), nodes, ty);
        };
        let name = callee.name.strip_prefix("__builtin_").unwrap_or(&callee.name);
        if self.is_failure(node) {
            return self.fail(callee, &ty);
        }
        if let Some(value) = self.special_form(callee, nodes, &ty) {
            return value;
        }
        if let Some(candidates) = self.unlinked.get(&*callee.name).cloned() {
            self.function().mentions.extend(candidates);
            let arguments = self.operand_values(nodes);
            self.note_lent(&arguments);
            return self.call_unknown(callee, name, &arguments, &ty);
        }
        // Another file may replace a weak definition, or else it runs.
        let declared = self.declared.get(&*callee.name).copied();
        let (weak, defined) = match declared {
            Some((declaration, id)) if declaration.has("WeakAttr") => (id, None),
            // A header's inline wrapper, as under `_FORTIFY_SOURCE`, would hide the call's goals.
            Some((declaration, _))
                if is_standard(name)
                    && declaration.has("GNUInlineAttr")
                    && !self.is_users(declaration) =>
            {
                (None, None)
            }
            _ => (None, declared.and_then(|(_, id)| id)),
        };
        self.function().mentions.extend(weak);
        if defined.is_none()
            && let Some(value) = self.constant_function(name, nodes, &ty)
        {
            return value;
        }
        let arguments = self.operand_values(nodes);
        match defined {
            Some(function) => {
                let result = self.call_defined(function, arguments.clone());
                self.or_inlined(callee, &arguments, result)
            }
            None => self.call_undefined(callee, &arguments, &ty),
        }
    }

    fn fail(&mut self, callee: &Node, ty: &Type) -> Value {
        self.note_if_missing(callee);
        if Harness::named(&callee.name).is_some()
            && self.symbols.definitions(&callee.name).is_empty()
            && self.declared.get(&*callee.name).is_none_or(|(_, defined)| defined.is_none())
            && let Some(stub) = self.harness_stub(callee, ty)
        {
            self.environment
                .stubs
                .entry(callee.name.to_string())
                .or_insert(Stub { never_returns: true, ..stub });
        }
        self.event(Event::Assertion { fails: Expr::TRUE.into() });
        self.exit(Exit::Halt);
        self.convert(self.void(), ty)
    }

    /// A call of a function that has no body here.
    pub(super) fn call_undefined(
        &mut self,
        callee: &Node,
        arguments: &[Value],
        ty: &Type,
    ) -> Value {
        let name = callee.name.strip_prefix("__builtin_").unwrap_or(&callee.name);
        if self.means_failure(&callee.name) {
            return self.fail(callee, ty);
        }
        self.note_lent(arguments);
        self.require_arguments(callee, arguments);
        let value = match unfortified(name, arguments) {
            Some((name, arguments)) => self
                .library(name, &arguments, ty)
                .unwrap_or_else(|| self.call_unknown(callee, name, &arguments, ty)),
            None => self
                .harness(callee, arguments, ty)
                .or_else(|| self.library(name, arguments, ty))
                .or_else(|| self.builtin(callee, arguments, ty))
                .or_else(|| self.call_stub(callee, ty))
                .unwrap_or_else(|| self.call_unknown(callee, name, arguments, ty)),
        };
        self.convert(value, ty)
    }

    fn call_defined(&mut self, function: FunctionId, arguments: Vec<Value>) -> Value {
        let callee = &self.functions[function.0];
        let types: Vec<_> =
            callee.locals[..=callee.parameters].iter().map(|local| local.ty.clone()).collect();
        let mut arguments = arguments.into_iter();
        let mut pass = |ty: &Type| {
            // With no prototype, nothing makes an argument fit its parameter.
            let promoted = self.promoted(ty).shape();
            let fits = |given: &Value| {
                let both_float = [&given.ty, ty].iter().all(|ty| matches!(ty.form, Form::Float(_)));
                both_float || [ty.shape(), promoted].contains(&given.ty.shape())
            };
            let value = match arguments.next().filter(fits) {
                Some(argument) => self.convert(argument, ty),
                None => self
                    .unknown(ty.clone(), self.gap("an argument that does not fit its parameter")),
            };
            self.temporary(value)
        };
        let arguments = types[1..].iter().map(&mut pass).collect();
        let result = self.local("", types[0].clone());
        self.emit(Instruction::Call { function, arguments, result });
        self.load(result.into(), &types[0])
    }

    fn library(&mut self, name: &str, arguments: &[Value], ty: &Type) -> Option<Value> {
        let is_pointer = |value: &Value| value.ty.pointee().is_some();
        match (name, arguments) {
            ("memcpy" | "memmove" | "memset", [to, from, size])
                if is_pointer(to) && is_pointer(from) != (name == "memset") =>
            {
                let access = self.access(Vec::new());
                let behind = |pointer: &Value| Place::accessed(pointer.operand(), access);
                let size = self.convert(size.clone(), &Type::integer(64, false)).operand();
                if name == "memcpy" && self.testing {
                    self.emit(Instruction::Disjoint([to.operand(), from.operand()], size));
                }
                let instruction = if name == "memset" {
                    let byte = self.convert(from.clone(), &Type::integer(8, false)).operand();
                    Instruction::Fill { to: behind(to), byte, size }
                } else {
                    Instruction::Copy { to: behind(to), from: behind(from), size }
                };
                self.emit(instruction);
                Some(to.clone())
            }
            ("abs" | "labs" | "llabs", [value]) if value.ty.int().is_some_and(|int| int.signed) => {
                let negative = self.compare("<", value, &self.int_constant(0));
                let negated = self.sign_operator("-", value.clone());
                let magnitude = self.ite(negative, negated.operand(), value.operand());
                Some(self.scalar_value(value.ty.clone(), magnitude))
            }
            // What the text does to the payload is the library's choice.
            ("nan" | "nanf" | "nanl", [text]) if is_pointer(text) => {
                let Form::Float(format) = ty.form else { return None };
                self.follow(text);
                Some(self.scalar_value(ty.clone(), Expr::float(&Float::nan(format)).into()))
            }
            _ => {
                self.float_function(name, arguments, ty).or_else(|| self.heap(name, arguments, ty))
            }
        }
    }

    /// `name` is that of the library's function, where the callee is a builtin for one.
    fn call_unknown(&mut self, callee: &Node, name: &str, arguments: &[Value], ty: &Type) -> Value {
        let gap = self.gap(format!("the call of `{}`", callee.name));
        self.note_if_missing(callee);
        let declaration = self.declared.get(&*callee.name).map(|(declaration, _)| *declaration);
        let attribute = |kind| declaration.is_some_and(|declaration| declaration.has(kind));
        let mut writes = Some(Instruction::Clobber { gap: gap.clone(), calls: true });
        if self.is_library(&callee.name) {
            self.float_faults(arguments, ty, &gap);
            self.pointer_faults(name, arguments, &gap);
            if self.symbols.definitions(name).is_empty() {
                writes = self.library_writes(name, arguments, &gap);
            }
        }
        if let Some(writes) = writes.filter(|_| !attribute("ConstAttr") && !attribute("PureAttr")) {
            self.emit(writes);
        }
        if self.never_returns(callee, ty) {
            self.exit(Exit::Halt);
        } else if attribute("ReturnsTwiceAttr") || is_disruptive(&callee.name) {
            self.exit(Exit::Lost(gap.clone()));
        }
        self.unknown(ty.clone(), gap)
    }

    pub(super) fn never_returns(&self, callee: &Node, result: &Type) -> bool {
        let declaration = self.declared.get(&*callee.name);
        (callee.ty.qual_type.ends_with("__attribute__((noreturn))") && result.pointee().is_none())
            || declaration.is_some_and(|(declaration, _)| declaration.has("C11NoReturnAttr"))
    }

    pub(super) fn note_if_missing(&mut self, callee: &Node) {
        let is_missing = match self.declared.get(&*callee.name) {
            Some((declaration, defined)) => {
                defined.is_none() && !self.is_library(&declaration.name)
            }
            None => true,
        };
        if is_missing {
            self.missing.insert(callee.name.to_string());
        }
    }
}
