//! Calls: of the file's own functions, of those that we know, and of all others.

use super::{Lowering, Value};
use crate::Kind;
use crate::clang::Node;
use crate::formula::Expr;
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

/// These write to nothing that a program reads, unless `%n` has an integer to write to.
const PRINTERS: [&str; 8] =
    ["printf", "fprintf", "puts", "fputs", "putchar", "fputc", "fflush", "perror"];

/// After these, control or arithmetic no longer works as we model it.
const DISRUPTIVE: [&str; 7] =
    ["setjmp", "sigsetjmp", "fesetround", "fesetenv", "fesetmode", "feupdateenv", "builtin_setjmp"];

pub(super) fn is_failure(node: &Node) -> bool {
    node.bare().callee().is_some_and(|callee| FAILURES.contains(&&*callee.name))
}

impl<'a> Lowering<'a> {
    pub(super) fn call(&mut self, node: &'a Node) -> Value {
        let (ty, nodes) = (self.scopes.inferred(&node.ty), node.inner.get(1..).unwrap_or_default());
        let Some(callee) = node.callee() else {
            node.inner.iter().for_each(|operand| self.discard(operand));
            let gap = self.gap("the call through a pointer");
            self.emit(Instruction::Clobber { gap: gap.clone(), calls: true });
            return self.unknown(ty, gap);
        };
        let name = callee.name.strip_prefix("__builtin_").unwrap_or(&callee.name);
        if is_failure(node) {
            self.note_if_missing(callee);
            self.check(Kind::Assertion, Expr::TRUE.into(), &[]);
            self.exit(Exit::Halt);
            return self.convert(self.void(), &ty);
        }
        if matches!(name, "constant_p" | "object_size" | "classify_type" | "assume")
            && name != callee.name
        {
            return self.unknown(ty, self.gap(format!("`{}`", callee.name)));
        }
        let defined = self.declared.get(&*callee.name).and_then(|(_, id)| *id);
        let is_verifiers = name == "__VERIFIER_assume" || name.starts_with("__VERIFIER_nondet_");
        if defined.is_none()
            && let Some(value) = self.constant_function(name, nodes, &ty)
        {
            return value;
        }
        let arguments: Vec<_> = nodes.iter().map(|argument| self.value(argument)).collect();
        let value = match defined {
            Some(function) => self.call_defined(function, arguments),
            None if is_verifiers => self.verifier(callee, &arguments, &ty),
            None => self
                .library(name, &arguments, &ty)
                .unwrap_or_else(|| self.call_unknown(callee, &arguments, &ty)),
        };
        if defined.is_some() { value } else { self.convert(value, &ty) }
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
        if !matches!(ty.shape(), Some(Shape::Number(_))) {
            return self.unknown(ty.clone(), self.gap(format!("`{}`", callee.name)));
        }
        let known = self.draws.iter().position(|(name, _)| *name == callee.name);
        let draw = known.unwrap_or_else(|| {
            self.draws.push((callee.name.clone(), ty.clone()));
            self.draws.len() - 1
        });
        let input = self.compute(Computation::Draw(draw));
        self.scalar_value(ty.clone(), input)
    }

    fn library(&mut self, name: &str, arguments: &[Value], ty: &Type) -> Option<Value> {
        let is_pointer = |value: &Value| value.ty.pointee().is_some();
        match (name, arguments) {
            ("expect", [value, _]) => Some(value.clone()),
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
            _ => self.classify(name, arguments).or_else(|| self.math(name, arguments, ty)),
        }
    }

    fn call_unknown(&mut self, callee: &Node, arguments: &[Value], ty: &Type) -> Value {
        let gap = self.gap(format!("the call of `{}`", callee.name));
        self.note_if_missing(callee);
        let declaration = self.declared.get(&*callee.name).map(|(declaration, _)| *declaration);
        let attribute = |kind| declaration.is_some_and(|declaration| declaration.has(kind));
        let never_returns =
            callee.ty.qual_type.ends_with("__attribute__((noreturn))") && ty.pointee().is_none();
        let may_be_counter =
            |value: &Value| value.ty.pointee().and_then(Type::int).is_some_and(|int| int.bits > 8);
        let only_prints =
            PRINTERS.contains(&&*callee.name) && !arguments.iter().any(may_be_counter);
        if !(only_prints || attribute("ConstAttr") || attribute("PureAttr")) {
            self.emit(Instruction::Clobber { gap: gap.clone(), calls: true });
        }
        if never_returns || attribute("C11NoReturnAttr") {
            self.exit(Exit::Halt);
        } else if attribute("ReturnsTwiceAttr")
            || DISRUPTIVE.contains(&callee.name.trim_start_matches('_'))
        {
            self.exit(Exit::Lost(gap.clone()));
        }
        self.unknown(ty.clone(), gap)
    }

    fn note_if_missing(&mut self, callee: &Node) {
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
