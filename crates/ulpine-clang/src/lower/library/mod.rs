//! Calls of functions that have no body: those that we know, and all others.

mod bits;
mod builtin;
mod harness;
mod heap;
mod namesake;
mod nonnull;
mod stub;
mod unmodelled;

use ulpine_filter::Float;
use ulpine_ir::event::Event;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Computation, Emit, Exit, Harness, Instruction, Place, Stub};
use ulpine_term::expr::Expr;
use unmodelled::unfortified;

use super::code::Builder;
use super::code::value::Value;
use super::file::File;
use super::float::FloatState;
use super::math::Math;
use super::operator::Operators;
use super::tables::Tables;
use crate::tree::Node;
use crate::words::is_among;

/// After these, control or arithmetic no longer works as we model it.
const DISRUPTIVE: &str = "setjmp sigsetjmp fesetround fesetenv fesetmode feupdateenv \
    builtin_setjmp";

fn is_disruptive(function: &str) -> bool {
    is_among(function.trim_start_matches('_'), DISRUPTIVE)
}

/// Calls whose arguments are already lowered.
pub(super) struct Library<'s> {
    pub code: &'s mut Builder,
    pub fpu: &'s mut FloatState,
    pub file: &'s File<'s>,
    pub program: &'s mut Tables,
}

impl Library<'_> {
    fn operators(&mut self) -> Operators<'_> {
        Operators {
            code: self.code,
            fpu: self.fpu,
            file: self.file,
            environment: &mut self.program.environment,
        }
    }

    fn math(&mut self) -> Math<'_> {
        Math {
            code: self.code,
            fpu: self.fpu,
            file: self.file,
            environment: &mut self.program.environment,
        }
    }

    /// A call of a function that has no body here.
    pub(super) fn call_undefined(
        &mut self,
        callee: &Node,
        arguments: &[Value],
        ty: &Type,
    ) -> Value {
        let name = callee.name.strip_prefix("__builtin_").unwrap_or(&callee.name);
        if self.file.means_failure(&callee.name) {
            return self.fail(callee, ty);
        }
        self.note_lent(arguments);
        self.require_arguments(callee, arguments);
        let value = match unfortified(name, arguments) {
            Some((name, arguments)) => self
                .modelled_function(name, &arguments, ty)
                .unwrap_or_else(|| self.call_unknown(callee, name, &arguments, ty)),
            None => self
                .harness(callee, arguments, ty)
                .or_else(|| self.modelled_function(name, arguments, ty))
                .or_else(|| self.builtin(callee, arguments, ty))
                .or_else(|| self.call_stub(callee, ty))
                .unwrap_or_else(|| self.call_unknown(callee, name, arguments, ty)),
        };
        self.operators().convert(value, ty)
    }

    pub(super) fn fail(&mut self, callee: &Node, ty: &Type) -> Value {
        self.note_if_missing(callee);
        let is_users = self.file.is_users_failure(&callee.name);
        if (is_users || Harness::named(&callee.name).is_some())
            && self.file.symbols.definitions(&callee.name).is_empty()
            && self.file.declared.get(&*callee.name).is_none_or(|(_, defined)| defined.is_none())
            && let Some(stub) =
                if is_users { self.stub_for(callee, ty) } else { self.harness_stub(callee, ty) }
        {
            self.program.environment.stubs.entry(callee.name.to_string()).or_insert(Stub {
                never_returns: true,
                unit: self.file.number,
                ..stub
            });
        }
        self.code.event(Event::Assertion { fails: Expr::TRUE.into() });
        self.code.exit(Exit::Halt);
        let void = self.code.void();
        self.operators().convert(void, ty)
    }

    fn modelled_function(&mut self, name: &str, arguments: &[Value], ty: &Type) -> Option<Value> {
        let is_pointer = |value: &Value| value.ty.pointee().is_some();
        match (name, arguments) {
            ("memcpy" | "memmove" | "memset", [to, from, size])
                if is_pointer(to) && is_pointer(from) != (name == "memset") =>
            {
                let access = self.code.access(Vec::new());
                let behind = |pointer: &Value| Place::accessed(pointer.operand(), access);
                let size =
                    self.operators().convert(size.clone(), &Type::integer(64, false)).operand();
                if name == "memcpy" && self.file.testing {
                    self.code.emit(Instruction::Disjoint([to.operand(), from.operand()], size));
                }
                let instruction = if name == "memset" {
                    let byte =
                        self.operators().convert(from.clone(), &Type::integer(8, false)).operand();
                    Instruction::Fill { to: behind(to), byte, size }
                } else {
                    Instruction::Copy { to: behind(to), from: behind(from), size }
                };
                self.code.emit(instruction);
                Some(to.clone())
            }
            ("abs" | "labs" | "llabs", [value]) if value.ty.int().is_some_and(|int| int.signed) => {
                let zero = self.code.int_constant(0);
                let negative = self.operators().compare("<", value, &zero);
                let negated = self.operators().sign_operator("-", value.clone());
                let magnitude = self.code.ite(negative, negated.operand(), value.operand());
                Some(self.code.scalar_value(value.ty.clone(), magnitude))
            }
            // What the text does to the payload is the library's choice.
            ("nan" | "nanf" | "nanl", [text]) if is_pointer(text) => {
                let Form::Float(format) = ty.form else { return None };
                self.follow(text);
                Some(self.code.scalar_value(ty.clone(), Expr::float(&Float::nan(format)).into()))
            }
            _ => self
                .math()
                .float_function(name, arguments, ty)
                .or_else(|| self.heap(name, arguments, ty)),
        }
    }

    /// `name` is that of the library's function, where the callee is a builtin for one.
    pub(super) fn call_unknown(
        &mut self,
        callee: &Node,
        name: &str,
        arguments: &[Value],
        ty: &Type,
    ) -> Value {
        let gap = self.code.gap(format!("the call of `{}`", callee.name));
        self.note_if_missing(callee);
        let declaration =
            self.file.declared.get(&*callee.name).map(|(declaration, _)| *declaration);
        let attribute = |kind| declaration.is_some_and(|declaration| declaration.has(kind));
        let mut writes = Some(Instruction::Clobber { gap: gap.clone(), calls: true });
        if self.file.is_library(&callee.name) {
            self.float_faults(arguments, ty, &gap);
            self.pointer_faults(name, arguments, &gap);
            if self.file.symbols.definitions(name).is_empty() {
                writes = self.library_writes(name, arguments, &gap);
            }
        }
        if let Some(writes) = writes.filter(|_| !attribute("ConstAttr") && !attribute("PureAttr")) {
            self.code.emit(writes);
        }
        if self.never_returns(callee, ty) {
            self.code.exit(Exit::Halt);
        } else if attribute("ReturnsTwiceAttr") || is_disruptive(&callee.name) {
            self.code.exit(Exit::Lost(gap.clone()));
        }
        self.code.unknown(self.file.types(), ty.clone(), gap)
    }

    /// Says that it is the caller's fault if this pointer is a null input.
    fn follow(&mut self, pointer: &Value) {
        if pointer.ty.pointee().is_some() {
            self.code.compute(Computation::Address(Place::behind(pointer.operand()).moved(1)));
        }
    }

    fn never_returns(&self, callee: &Node, result: &Type) -> bool {
        let declaration = self.file.declared.get(&*callee.name);
        (callee.ty.qual_type.ends_with("__attribute__((noreturn))") && result.pointee().is_none())
            || declaration.is_some_and(|(declaration, _)| declaration.has("C11NoReturnAttr"))
    }

    pub(super) fn note_if_missing(&mut self, callee: &Node) {
        let is_missing = match self.file.declared.get(&*callee.name) {
            Some((declaration, defined)) => {
                defined.is_none() && !self.file.is_library(&declaration.name)
            }
            None => true,
        };
        if is_missing {
            self.program.missing.insert(callee.name.to_string());
        }
    }

    pub(super) fn note_lent(&mut self, arguments: &[Value]) {
        let is_volatile = |it: &Value| it.ty.pointee().is_some_and(|target| target.volatile);
        self.code.function.footprint.writes_as_volatile |= arguments.iter().any(is_volatile);
        self.code.function.footprint.lends_pointers |= arguments.iter().any(is_volatile);
        if arguments.iter().any(|argument| self.file.can_write_through(&argument.ty)) {
            self.code.function.footprint.writes_indirectly = true;
            self.code.function.footprint.lends_pointers = true;
        }
    }
}
