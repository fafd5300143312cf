//! Operands whose order C leaves open.
//!
//! They are lowered in clang's order. Where one has effects, each gets blocks of its own, so that
//! the machine can see whether another order would have made a difference.

use std::collections::BTreeSet;

use ulpine_ir::types::Form;
use ulpine_ir::{Instruction, Unordered};

use super::Lowering;
use crate::compilation::Family;
use crate::lower::code::value::Value;
use crate::lower::memory::Lvalue;
use crate::tree::Node;

/// An entry of [`Function::unordered`], if the order may matter.
#[derive(Clone, Copy)]
pub(super) struct Operands(Option<usize>);

fn has_effects(node: &Node) -> bool {
    node.descendants().any(|part| {
        part.assigns()
            || matches!(&*part.kind, "CallExpr" | "StmtExpr" | "AtomicExpr" | "VAArgExpr")
    })
}

/// Whether it is more than constants and the name of a function.
fn varies(node: &Node) -> bool {
    node.descendants().any(|part| {
        part.referenced_decl.as_ref().is_some_and(|to| to.kind.ends_with("VarDecl"))
            || matches!(&*part.kind, "CallExpr" | "StmtExpr")
    })
}

impl<'a> Lowering<'_, 'a> {
    /// Call [`Self::next_operand`] before each of these is lowered, and once after the last.
    pub(super) fn unordered(&mut self, operands: &[&'a Node]) -> Operands {
        // Clang copies a struct later than it evaluates the expression for it.
        let is_record =
            |node: &&Node| matches!(self.file.scopes.inferred(&node.ty).form, Form::Record(_));
        if self.code.is_static
            || operands.iter().filter(|node| varies(node)).nth(1).is_none()
            || !operands.iter().any(|node| has_effects(node))
            || (self.file.unit.compilation.family == Family::Clang
                && !operands.iter().any(is_record))
        {
            return Operands(None);
        }
        self.warn_of_open_order(operands);
        let number = self.code.function.unordered.len();
        self.code.function.unordered.push(Unordered { starts: Vec::new(), may_stop: Vec::new() });
        self.code.emit(Instruction::Unordered(number));
        Operands(Some(number))
    }

    pub(super) fn next_operand(&mut self, operands: Operands) {
        if let Operands(Some(number)) = operands {
            let label = self.code.label();
            self.code.place(label);
            let start = self.code.blocks.len();
            self.code.function.unordered[number].starts.push(start);
        }
    }

    pub(super) fn operand_values(
        &mut self,
        nodes: impl IntoIterator<Item = &'a Node>,
    ) -> Vec<Value> {
        let nodes = Vec::from_iter(nodes);
        let operands = self.unordered(&nodes);
        let value = |node| {
            self.next_operand(operands);
            self.value(node)
        };
        let values = nodes.into_iter().map(value).collect();
        self.next_operand(operands);
        values
    }

    pub(super) fn both_values(&mut self, left: &'a Node, right: &'a Node) -> (Value, Value) {
        let operands = self.unordered(&[left, right]);
        self.in_any_order(operands, |this| this.value(left), |this| this.value(right))
    }

    /// The two sides of an assignment. It reads and writes the left only once both are evaluated.
    pub(super) fn both_sides(&mut self, left: &'a Node, right: &'a Node) -> (Lvalue, Value) {
        let is_variable = left.bare().kind == "DeclRefExpr";
        let operands = if is_variable { Operands(None) } else { self.unordered(&[right, left]) };
        let (value, lvalue) =
            self.in_any_order(operands, |this| this.value(right), |this| this.lvalue(left));
        (lvalue, value)
    }

    pub(super) fn in_any_order<A, B>(
        &mut self,
        operands: Operands,
        first: impl FnOnce(&mut Self) -> A,
        second: impl FnOnce(&mut Self) -> B,
    ) -> (A, B) {
        self.next_operand(operands);
        let first = first(self);
        self.next_operand(operands);
        let second = second(self);
        self.next_operand(operands);
        (first, second)
    }

    /// A stub gives its results in turn, so the order shows if two operands call the same one.
    fn warn_of_open_order(&mut self, operands: &[&Node]) {
        if !self.file.testing {
            return;
        }
        let is_stub = |name: &&str| {
            !self.file.is_library(name)
                && self.file.declared.get(name).is_some_and(|(_, id)| id.is_none())
        };
        let mut seen = BTreeSet::new();
        let repeated = operands.iter().find_map(|operand| {
            let called = operand.descendants().filter_map(Node::callee).map(|callee| &*callee.name);
            BTreeSet::from_iter(called.filter(is_stub)).into_iter().find(|name| !seen.insert(*name))
        });
        if let Some(name) = repeated {
            let at = self.file.unit.sources.describe(self.code.at);
            self.program.warnings.insert(format!(
                "C leaves open the order of the calls of `{name}` at {at}; the tests take clang's, so build them with clang"
            ));
        }
    }
}
