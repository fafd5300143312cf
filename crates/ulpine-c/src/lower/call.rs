//! Calls: of the file's own functions, of those that we know, and of all others.

use ulpine::Float;

use super::{Lowering, Value};
use crate::Kind;
use crate::clang::Node;
use crate::formula::Expr;
use crate::gap::Gap;
use crate::ir::*;
use crate::types::{Form, Type};

/// What `assert` calls in the common C libraries, and what SV-COMP's programs call.
pub(crate) const FAILURES: [&str; 8] = [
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

/// These write to nothing that a program reads, unless `%n` has an integer to write to.
const PRINTERS: [&str; 8] =
    ["printf", "fprintf", "puts", "fputs", "putchar", "fputc", "fflush", "perror"];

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
        FAILURES.contains(&name)
            && (!matches!(name, "_assert" | "__assert") || self.is_library(name))
    }

    pub(super) fn is_library(&self, function: &str) -> bool {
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
        if matches!(name, "constant_p" | "object_size" | "classify_type" | "assume")
            && name != callee.name
        {
            return self.unknown(ty, self.gap(format!("`{}`", callee.name)));
        }
        if let Some(candidates) = self.unlinked.get(&*callee.name).cloned() {
            self.function().mentions.extend(candidates);
            let arguments: Vec<_> = nodes.iter().map(|argument| self.value(argument)).collect();
            return self.call_unknown(callee, &arguments, &ty);
        }
        // Another file may replace a weak definition, or else it runs.
        let declared = self.declared.get(&*callee.name).copied();
        let (weak, defined) = match declared {
            Some((declaration, id)) if declaration.has("WeakAttr") => (id, None),
            _ => (None, declared.and_then(|(_, id)| id)),
        };
        self.function().mentions.extend(weak);
        if defined.is_none()
            && let Some(value) = self.constant_function(name, nodes, &ty)
        {
            return value;
        }
        let arguments: Vec<_> = nodes.iter().map(|argument| self.value(argument)).collect();
        match defined {
            Some(function) => self.call_defined(function, arguments),
            None => self.call_undefined(callee, &arguments, &ty),
        }
    }

    fn fail(&mut self, callee: &Node, ty: &Type) -> Value {
        self.note_if_missing(callee);
        self.check(Kind::Assertion, Expr::TRUE.into(), &[]);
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
        let value = match arguments {
            _ if self.means_failure(name) => self.fail(callee, ty),
            [first, ..] if callee.name == "__builtin_expect" => first.clone(),
            _ if name == "__VERIFIER_assume" || name.starts_with("__VERIFIER_nondet_") => {
                self.verifier(callee, arguments, ty)
            }
            _ => self
                .library(name, arguments, ty)
                .or_else(|| self.call_stub(callee, ty))
                .unwrap_or_else(|| self.call_unknown(callee, arguments, ty)),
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

    fn verifier(&mut self, callee: &Node, arguments: &[Value], ty: &Type) -> Value {
        self.note_if_missing(callee);
        if let [condition] = arguments {
            let holds = self.truth(condition);
            self.emit(Instruction::Assume(holds));
            return self.void();
        }
        let unknown = self.unknown(ty.clone(), self.gap(format!("`{}`", callee.name)));
        if !matches!(ty.shape(), Some(Shape::Number(_))) {
            return unknown;
        }
        let (result, parameters) = (ty.spelling.to_string(), Some(Vec::new()));
        self.draw_result(&callee.name, Stub { result, parameters, ..Stub::default() }, unknown)
    }

    fn library(&mut self, name: &str, arguments: &[Value], ty: &Type) -> Option<Value> {
        let is_pointer = |value: &Value| value.ty.pointee().is_some();
        match (name, arguments) {
            ("memcpy" | "memmove" | "memset", [to, from, size])
                if is_pointer(to) && is_pointer(from) != (name == "memset") =>
            {
                let probe = self.goal(Kind::OutOfBounds, None, &[]);
                let behind = |pointer: &Value| Place { probe, ..Place::behind(pointer.operand()) };
                let size = self.convert(size.clone(), &Type::integer(64, false)).operand();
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

    fn call_unknown(&mut self, callee: &Node, arguments: &[Value], ty: &Type) -> Value {
        let gap = self.gap(format!("the call of `{}`", callee.name));
        self.note_if_missing(callee);
        let declaration = self.declared.get(&*callee.name).map(|(declaration, _)| *declaration);
        let attribute = |kind| declaration.is_some_and(|declaration| declaration.has(kind));
        let may_be_counter = |value: &Value| {
            value.ty.pointee().is_some_and(|ty| {
                ty.int().is_some_and(|int| int.bits > 8) || &*ty.spelling == "signed char"
            })
        };
        let only_prints =
            PRINTERS.contains(&&*callee.name) && !arguments.iter().any(may_be_counter);
        if self.is_library(&callee.name) {
            self.library_faults(&callee.name, arguments, ty, &gap);
        }
        if !(only_prints || attribute("ConstAttr") || attribute("PureAttr")) {
            self.emit(Instruction::Clobber { gap: gap.clone(), calls: true });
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

    /// What may go wrong inside a library function that has no model.
    fn library_faults(&mut self, name: &str, arguments: &[Value], ty: &Type, gap: &Gap) {
        let is_float = |ty: &Type| matches!(ty.form, Form::Float(_));
        let floats: Vec<_> = arguments.iter().filter(|value| is_float(&value.ty)).collect();
        if is_float(ty) && !floats.is_empty() {
            self.unknown_anomalies(gap, &floats);
        }
        let Some(first) = arguments.first().filter(|value| value.ty.pointee().is_some()) else {
            return;
        };
        let name = name.trim_start_matches("__builtin_");
        if name == "fclose" {
            let is_null = self.compute(Computation::SamePointer(first.operand(), Operand::Null));
            let is_foreign = [self.not(is_null), self.unknown_truth(gap.clone())];
            let condition = self.all(&is_foreign);
            self.check(Kind::OutOfBounds, condition, &[]);
        } else if matches!(name, "printf" | "fprintf" | "puts") {
            self.follow(first);
        } else if matches!(name, "fputs" | "sprintf")
            || ["str", "mem"].iter().any(|prefix| name.starts_with(prefix))
        {
            let (probe, overruns) =
                (self.goal(Kind::OutOfBounds, None, &[]), self.unknown_truth(gap.clone()));
            self.reach(probe, overruns);
            if !name.starts_with("strtok") {
                self.follow(first);
            }
        }
    }

    pub(super) fn note_if_missing(&mut self, callee: &Node) {
        let is_missing = match self.declared.get(&*callee.name) {
            Some((declaration, defined)) => {
                defined.is_none() && self.is_users(declaration) && !declaration.has("BuiltinAttr")
            }
            None => true,
        };
        if is_missing {
            self.missing.insert(callee.name.clone());
        }
    }
}
