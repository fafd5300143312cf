//! Operands whose order C leaves open.

use std::collections::BTreeSet;

use super::Lowering;
use crate::clang::Node;

impl<'a> Lowering<'a> {
    /// This sees each expression, and each list of initialisers, before it is lowered.
    pub(super) fn allow_any_order(&mut self, node: &'a Node) {
        match (&*node.kind, &*node.opcode) {
            ("CallExpr", _) => self.warn_of_open_order(node.inner.get(1..).unwrap_or_default()),
            ("BinaryOperator", "," | "&&" | "||") => {}
            ("BinaryOperator", _) => self.warn_of_open_order(&node.inner),
            _ => {}
        }
    }

    /// Gcc and clang evaluate operands in different orders, which shows if two call one stub.
    fn warn_of_open_order(&mut self, operands: &[Node]) {
        if !self.wanted.testing || operands.len() < 2 {
            return;
        }
        let is_stub = |name: &&str| {
            !self.is_library(name) && self.declared.get(name).is_some_and(|(_, id)| id.is_none())
        };
        let mut seen = BTreeSet::new();
        let repeated = operands.iter().find_map(|operand| {
            let called = operand.descendants().filter_map(Node::callee).map(|callee| &*callee.name);
            BTreeSet::from_iter(called.filter(is_stub)).into_iter().find(|name| !seen.insert(*name))
        });
        if let Some(name) = repeated {
            let at = self.unit.sources.describe(self.body.at);
            self.warnings.insert(format!(
                "C leaves open the order of the calls of `{name}` at {at}; the tests take clang's, so build them with clang"
            ));
        }
    }
}
