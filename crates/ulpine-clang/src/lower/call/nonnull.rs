//! The pointers that a declaration says are never null. No test may pass a null for one.

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;

use crate::lower::{Lowering, Value};
use crate::tree::Node;

impl Lowering<'_> {
    /// For the start of a function's body.
    pub(in crate::lower) fn require_parameters(&mut self, definition: &Node) {
        for position in self.nonnull(definition, self.functions[self.body.function.0].parameters) {
            let parameter = LocalId::parameter(position);
            let ty = self.function().locals[parameter.0].ty.clone();
            let value = self.load(parameter.into(), &ty);
            self.require(&value);
        }
    }

    /// For a call of a function with no body.
    pub(super) fn require_arguments(&mut self, callee: &Node, arguments: &[Value]) {
        if let Some(&(declaration, _)) = self.declared.get(&*callee.name) {
            for position in self.nonnull(declaration, arguments.len()) {
                self.require(&arguments[position]);
            }
        }
    }

    pub(super) fn require(&mut self, pointer: &Value) {
        if pointer.ty.pointee().is_some() {
            let is_null = self.compute(Computation::SamePointer(pointer.operand(), Operand::Null));
            let cause = Cause::Improper("pass null where it is not allowed");
            self.emit(Instruction::Doubt(is_null, Gap { cause, at: self.body.at }));
        }
    }

    /// Clang's tree leaves out the attribute's positions. If its text shows none, it is about all.
    fn nonnull(&self, declaration: &Node, count: usize) -> Vec<usize> {
        let text = |node: &Node| self.unit.sources.text(self.span(node));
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
        (0..count).filter(|_| self.testing).filter(is_nonnull).collect()
    }
}
