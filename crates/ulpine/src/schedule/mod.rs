//! Shares the work among the engines, in growing slices.
//!
//! Slices are counted in [`Work`] and not in seconds, so one thread and one seed always give
//! the same answer and model.

mod numeric;
mod race;
mod sat_turns;
mod statistics;
mod tuning;

use numeric::Numeric;
use sat_turns::SatTurns;
use statistics::Statistics;

use crate::engine::blast::Blaster;
use crate::engine::{Bounds, Progress};
use crate::graph::Graph;
use crate::limits::{Limits, Reason, Work};
use crate::preprocess::{Simplified, independent_parts};
use crate::rewrite::Rewriter;
use crate::term::TermId;
use crate::{Engine, Model, Options};

#[derive(Default)]
pub(crate) struct Scheduler {
    pub(crate) core: Rewriter,
    pub(crate) statistics: Statistics,
    blaster: Blaster,
    /// The work that the last goal took.
    spent: Work,
    /// The most that a goal may take.
    cap: Option<Work>,
}

impl Scheduler {
    /// A model of the core terms in `goal`, or `None` if they have none.
    pub(crate) fn solve(
        &mut self,
        goal: &[TermId],
        options: &Options,
        limits: &Limits,
    ) -> Result<Option<Model>, Reason> {
        self.spent = 0;
        let simplified = Simplified::new(&mut self.core, goal, limits)?;
        let found = match simplified.goal[..] {
            [] => Some(Model::default()),
            [only] if self.core.value(only).is_some() => None,
            _ => self.run_engines(&simplified.goal, options, limits)?,
        };
        found.map(|model| simplified.restore(&self.core, model, limits)).transpose()
    }

    /// Holds each goal from now on to a few times the work of the last one.
    pub(crate) fn cap_work(&mut self) {
        self.cap =
            Some(self.spent.saturating_mul(tuning::CAP_FACTOR).saturating_add(tuning::LEAST_CAP));
    }

    pub(crate) fn remove_cap(&mut self) {
        self.cap = None;
    }

    fn run_engines(
        &mut self,
        goal: &[TermId],
        options: &Options,
        limits: &Limits,
    ) -> Result<Option<Model>, Reason> {
        let parts = independent_parts(&self.core, goal);
        let lay_out = |part: &Vec<TermId>| Graph::new(&self.core, part, &[], limits);
        let graphs = parts.iter().map(lay_out).collect::<Result<Vec<_>, _>>()?;
        let numeric = Numeric::new(&graphs, options, limits)?;
        if options.engine == Engine::Blast {
            // Alone, the engine refutes by its own means even what propagation has.
            self.blaster.start(
                goal,
                numeric.map_or_else(Bounds::default, |n| n.bounds()),
                options.seed,
            );
            let progress = self.blaster.run(&self.core, self.cap.unwrap_or(Work::MAX), limits);
            self.blaster.statistics().for_each(|(name, count)| self.statistics.add(name, count));
            return conclude(progress?);
        }
        let Some(mut numeric) = numeric else { return Ok(None) };
        let progress = self.take_turns(&mut numeric, options, limits);
        let counts = numeric.statistics().chain(self.blaster.statistics());
        counts.for_each(|(name, count)| self.statistics.add(name, count));
        conclude(progress?)
    }

    fn take_turns(
        &mut self,
        numeric: &mut Numeric,
        options: &Options,
        limits: &Limits,
    ) -> Result<Progress, Reason> {
        let blaster = (options.engine == Engine::Auto).then_some(&mut self.blaster);
        let mut sat = blaster.map(|blaster| SatTurns::new(blaster, &self.core, numeric));
        // Which thread wins depends on the load, and an answer under a work limit must not.
        let may_race = options.threads > 1 && options.work.is_none() && self.cap.is_none();
        let mut slice = tuning::FIRST_SLICE;
        while self.cap.is_none_or(|cap| self.spent < cap) {
            if may_race && self.spent > tuning::WORK_BEFORE_THREADS {
                return race::run(numeric, sat, options, limits);
            }
            let share = slice * numeric.open_parts() as Work;
            self.spent += 2 * share;
            match numeric.run(slice, limits) {
                Ok(Progress::Paused) => {}
                done => return done,
            }
            match sat.as_mut().map(|sat| sat.run(numeric, share, options, limits)) {
                None | Some(Ok(Progress::Paused)) => {}
                // The circuit is too large, but the others may yet answer.
                Some(Err(Reason::Incomplete(_))) if !numeric.has_wide_values() => sat = None,
                Some(done) => return done,
            }
            slice = grown(slice);
        }
        Ok(Progress::Paused)
    }
}

fn grown(slice: Work) -> Work {
    (slice + slice / 2).min(tuning::LONGEST_SLICE)
}

fn conclude(progress: Progress) -> Result<Option<Model>, Reason> {
    match progress {
        Progress::Sat(model) => Ok(Some(model)),
        Progress::Unsat => Ok(None),
        Progress::Paused => Err(Reason::Incomplete("the allowance of work ran out".into())),
    }
}
