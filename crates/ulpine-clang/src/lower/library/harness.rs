//! The built-ins of a proof harness: assumptions, assertions and inputs.

use std::mem;

use ulpine_ir::event::Event;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Emit, Exit, Harness, Instruction, Stub};
use ulpine_term::expr::Expr;

use super::Library;
use crate::lower::code::value::Value;
use crate::tree::Node;

/// The type of a function that is called with no declaration.
const IMPLICIT: &str = "int ()";

impl Library<'_> {
    pub(super) fn harness(
        &mut self,
        callee: &Node,
        arguments: &[Value],
        ty: &Type,
    ) -> Option<Value> {
        let (name, gap) = (&callee.name, self.code.gap(format!("`{}`", callee.name)));
        let (harness, mut stub) = (Harness::named(name)?, self.harness_stub(callee, ty)?);
        let value = match (harness, arguments) {
            (Harness::Assume, [condition]) => {
                let holds = self.operators().truth(condition);
                self.code.emit(Instruction::Assume(holds));
                self.code.void()
            }
            (Harness::Assert { halts }, [condition, ..]) => {
                self.assert(condition, halts);
                self.code.void()
            }
            (Harness::Nothing, []) => self.code.void(),
            (Harness::Nondet(named), []) => {
                // With no declaration it gives an `int`, and the harness means more values than those.
                if callee.ty.qual_type == IMPLICIT && named.is_some_and(|named| named != "int") {
                    self.code.exit(Exit::Lost(self.code.gap(format!("the undeclared `{name}`"))));
                }
                let unknown = self.code.unknown(self.file.types(), ty.clone(), gap);
                self.draw_result(name, mem::take(&mut stub), unknown)
            }
            (Harness::Float { builtin, .. }, [_]) if stub.parameters.is_some() => {
                let value = self.math().float_function(builtin, arguments, ty)?;
                let is_test = ty.int().is_some();
                let prefix = if is_test { "!!" } else { "" };
                stub.formula = Some(format!("{prefix}__builtin_{builtin}(argument1)"));
                if is_test {
                    self.operators().convert(value, &Type::new(Form::Bool, "_Bool"))
                } else {
                    value
                }
            }
            // These names are the user's to take.
            _ if !name.starts_with("__") => return None,
            _ => {
                self.code.emit(Instruction::Clobber { gap: gap.clone(), calls: true });
                self.code.unknown(self.file.types(), ty.clone(), gap)
            }
        };
        self.program.environment.stubs.entry(name.to_string()).or_insert(stub);
        Some(value)
    }

    pub(in crate::lower) fn assert(&mut self, condition: &Value, halts: bool) {
        let holds = self.operators().truth(condition);
        let [failed, passed] = [(); 2].map(|()| self.code.label());
        if halts {
            self.code.exit(Exit::Branch(holds, passed, failed));
            self.code.place(failed);
            self.code.event(Event::Assertion { fails: Expr::TRUE.into() });
            self.code.exit(Exit::Halt);
            return self.code.place(passed);
        }
        let fails = self.code.not(holds);
        self.code.event(Event::Assertion { fails });
        if self.file.testing {
            let gap = Gap { cause: Cause::Improper("fail the assertion"), at: self.code.at };
            self.code.emit(Instruction::Doubt(fails, gap));
        }
    }

    /// What the tests define a built-in as. They also declare it, if the source does not.
    pub(super) fn harness_stub(&mut self, callee: &Node, result: &Type) -> Option<Stub> {
        let signature = callee.ty.qual_type.trim_end_matches(" __attribute__((noreturn))");
        let (spelled, list) = signature.split_once('(')?;
        let list = list.strip_suffix(')').filter(|list| !list.contains('('))?;
        let declaration =
            self.file.declared.get(&*callee.name).map(|(declaration, _)| *declaration);
        if signature == IMPLICIT || declaration.is_some_and(|it| !self.file.is_users(it)) {
            self.program
                .environment
                .prototypes
                .insert(format!("{spelled}{}({list});\n", callee.name));
        }
        let parameters = list.split(", ").filter(|one| !matches!(*one, "void" | "..."));
        Some(Stub {
            unit: self.file.number,
            result: spelled.trim_end().to_owned(),
            is_void: matches!(result.form, Form::Void),
            parameters: (!list.is_empty()).then(|| parameters.map(str::to_owned).collect()),
            variadic: list.ends_with("..."),
            ..Stub::default()
        })
    }
}
