//! Finds the assumptions that no run meets. What is proved under one means nothing.

use std::sync::Arc;

use ulpine_ir::source::Span;
use ulpine_term::expr::Expr;

use super::Search;
use crate::budget::Work;
use crate::machine::Trace;

impl Search<'_> {
    /// A warning for each, of the preconditions and of those in the code.
    pub(super) fn unmet_assumptions(&self, free: &Trace, witnesses: &[Arc<Trace>]) -> Vec<String> {
        let never = |formula: Expr| self.refutes(free, formula, Work::MAX);
        let name = &self.entry.function().name;
        if witnesses.is_empty() && free.admitted != Expr::TRUE && never(free.admitted) {
            return vec![format!(
                "no input of `{name}` meets the assumptions, so none of it can run"
            )];
        }
        let is_met = |at: &Span| {
            witnesses
                .iter()
                .any(|run| run.assumed.get(at).is_some_and(|[_, passes]| *passes == Expr::TRUE))
        };
        let unmet = free
            .assumed
            .iter()
            .filter(|(at, [comes, passes])| !is_met(at) && never(*passes) && !never(*comes));
        let warning = |(at, _): (&Span, _)| {
            let at = self.entry.program.sources.describe(*at);
            format!("no run of `{name}` meets the assumption at {at}, so nothing after it can run")
        };
        unmet.map(warning).collect()
    }
}
