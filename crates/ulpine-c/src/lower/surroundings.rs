//! What may run beside a function, or change its variables.

use super::Lowering;
use crate::clang::Node;

impl<'a> Lowering<'a> {
    /// This sees each definition before its body is lowered.
    pub(super) fn note_surroundings(&mut self, definition: &'a Node) {
        self.function().shares_volatile = definition.descendants().any(|node| {
            node.kind == "UnaryOperator"
                && node.opcode == "&"
                && node.ty.qual_type.contains("volatile")
        });
    }
}
