//! Shares the work among the engines.

mod statistics;

use crate::engine::blast::Blaster;
use crate::engine::{Bounds, Progress, Work};
use crate::limits::{Limits, Reason};
use crate::rewrite::Rewriter;
use crate::term::TermId;
use crate::{Model, Options};
use statistics::Statistics;

#[derive(Default)]
pub(crate) struct Scheduler {
    pub(crate) core: Rewriter,
    pub(crate) statistics: Statistics,
    blaster: Blaster,
}

impl Scheduler {
    /// A model of the core terms in `goal`, or `None` if they have none.
    pub(crate) fn solve(
        &mut self,
        goal: &[TermId],
        options: &Options,
        limits: &Limits,
    ) -> Result<Option<Model>, Reason> {
        self.blaster.start(goal, Bounds::default(), options.seed);
        let progress = self.blaster.run(&self.core, Work::MAX, limits);
        self.blaster.statistics().for_each(|(name, count)| self.statistics.add(name, count));
        match progress? {
            Progress::Sat(model) => Ok(Some(model)),
            Progress::Unsat => Ok(None),
            Progress::Paused => Err(Reason::Timeout),
        }
    }

    pub(crate) fn ration_work(&mut self) {}

    pub(crate) fn end_rationing(&mut self) {}
}
