//! The pointers that a declaration says are never null. No test may pass a null for one.

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::{Computation, Emit, Instruction, LocalId, Operand};

use super::Library;
use crate::lower::code::value::Value;
use crate::tree::Node;

impl Library<'_> {
    /// For the start of a function's body.
    pub(in crate::lower) fn require_parameters(&mut self, definition: &Node) {
        for position in self.nonnull(definition, self.code.function.parameters) {
            let parameter = LocalId::parameter(position);
            let ty = self.code.function.locals[parameter.0].ty.clone();
            let value = self.code.load(self.file.types(), parameter.into(), &ty);
            self.require(&value);
        }
    }

    /// For a call of a function with no body.
    pub(super) fn require_arguments(&mut self, callee: &Node, arguments: &[Value]) {
        if let Some(&(declaration, _)) = self.file.declared.get(&*callee.name) {
            for position in self.nonnull(declaration, arguments.len()) {
                self.require(&arguments[position]);
            }
        }
    }

    pub(super) fn require(&mut self, pointer: &Value) {
        if pointer.ty.pointee().is_some() {
            let is_null =
                self.code.compute(Computation::SamePointer(pointer.operand(), Operand::Null));
            let cause = Cause::Improper("pass null where it is not allowed");
            self.code.emit(Instruction::Doubt(is_null, Gap { cause, at: self.code.at }));
        }
    }

    /// Clang's tree leaves out the attribute's positions. If its text shows none, it is about all.
    fn nonnull(&self, declaration: &Node, count: usize) -> Vec<usize> {
        let text = |node: &Node| self.file.unit.sources.text(self.file.span(node));
        let covers = |attribute: &Node, position: usize| {
            let text = text(attribute);
            let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
            let listed: Vec<usize> = words.filter_map(|word| word.parse().ok()).collect();
            listed.is_empty() || listed.contains(&(position + 1))
        };
        let is_nonnull = |position: &usize| {
            let parameter = declaration.children_of_kind("ParmVarDecl").nth(*position);
            declaration
                .children_of_kind("NonNullAttr")
                .any(|attribute| covers(attribute, *position))
                || parameter.is_some_and(|it| it.has("NonNullAttr") || text(it).contains("[static"))
        };
        (0..count).filter(|_| self.file.testing).filter(is_nonnull).collect()
    }
}
