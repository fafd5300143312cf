//! What is not understood of a build or a declaration, and how that weakens the code.

use super::Lowering;
use crate::clang::{Node, PREFIX};
use crate::gap::Gap;
use crate::ir::Exit;

impl Lowering<'_> {
    /// This comes before a function's body.
    pub(super) fn heed_marks(&mut self, definition: &Node) {
        if let Some(gap) = self.build_gap(definition) {
            self.exit(Exit::Lost(gap));
        }
    }

    /// What is not understood of the build. The assumptions that we add are not part of that.
    pub(super) fn build_gap(&self, definition: &Node) -> Option<Gap> {
        let doubts = &self.unit.compilation.doubts;
        (!doubts.is_empty() && !definition.name.starts_with(PREFIX))
            .then(|| Gap::unmodelled(doubts.join(" and "), definition.name_span()))
    }

    /// Why the variable that this names reads and writes as unknown memory.
    pub(super) fn variable_gap(&self, _reference: &Node) -> Gap {
        self.gap("an alias or a weak variable")
    }
}
