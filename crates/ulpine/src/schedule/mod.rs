//! Shares the work among the engines.

mod statistics;

use crate::limits::{Limits, Reason};
use crate::rewrite::Rewriter;
use crate::term::TermId;
use crate::{Model, Options};
use statistics::Statistics;

#[derive(Default)]
pub(crate) struct Scheduler {
    pub(crate) core: Rewriter,
    pub(crate) statistics: Statistics,
}

impl Scheduler {
    /// A model of the core terms in `goal`, or `None` if they have none.
    pub(crate) fn solve(
        &mut self,
        goal: &[TermId],
        _options: &Options,
        limits: &Limits,
    ) -> Result<Option<Model>, Reason> {
        let values = crate::eval::evaluate(&self.core, &Model::default(), goal, limits)?;
        if values.iter().all(|value| *value.boolean()) {
            return Ok(Some(Model::default()));
        }
        Err(Reason::Incomplete("no engine applies".into()))
    }

    pub(crate) fn ration_work(&mut self) {}

    pub(crate) fn end_rationing(&mut self) {}
}
