//! When the blast engine starts, and how much work it gets.

use super::numeric::Numeric;
use super::tuning;
use crate::Options;
use crate::engine::Progress;
use crate::engine::blast::{self, Blaster};
use crate::limits::{Limits, Reason, Work};
use crate::term::Terms;

/// The blast engine, working on the parts that the numeric engines have left open.
pub(super) struct SatTurns<'a> {
    blaster: &'a mut Blaster,
    terms: &'a Terms,
    weight: Work,
    /// Work that it is owed. It starts only once that pays for its circuits.
    owed: Work,
    circuit_cost: Option<Work>,
    /// How many parts were open when it was started.
    parts: Option<usize>,
}

impl<'a> SatTurns<'a> {
    pub(super) fn new(blaster: &'a mut Blaster, terms: &'a Terms, numeric: &Numeric) -> Self {
        let weight = if numeric.is_mostly_logic() {
            tuning::FAVOURED_SAT_SHARE
        } else {
            tuning::USUAL_SAT_SHARE
        };
        SatTurns { blaster, terms, weight, owed: 0, circuit_cost: None, parts: None }
    }

    pub(super) fn run(
        &mut self,
        numeric: &Numeric,
        share: Work,
        options: &Options,
        limits: &Limits,
    ) -> Result<Progress, Reason> {
        self.owed += self.weight * share;
        if self.parts != Some(numeric.open_parts()) {
            let mut circuit_cost = || {
                *self
                    .circuit_cost
                    .get_or_insert_with(|| blast::estimate(self.terms, &numeric.open_goal()))
            };
            if self.owed < tuning::SAT_START
                || self.owed < circuit_cost().min(tuning::LATEST_SAT_START)
            {
                return Ok(Progress::Paused);
            }
            if circuit_cost() < tuning::SMALL_CIRCUIT {
                self.weight = tuning::FAVOURED_SAT_SHARE;
            }
            self.start(numeric, options);
        }
        Ok(numeric.complete(self.blaster.run(
            self.terms,
            std::mem::take(&mut self.owed),
            limits,
        )?))
    }

    /// Runs until it has an answer or meets a limit. [`Self::start`] must come first.
    pub(super) fn finish(&mut self, limits: &Limits) -> Result<Progress, Reason> {
        self.blaster.run(self.terms, Work::MAX, limits)
    }

    pub(super) fn start(&mut self, numeric: &Numeric, options: &Options) {
        self.blaster.start(&numeric.open_goal(), numeric.bounds(), options.seed);
        (self.parts, self.circuit_cost) = (Some(numeric.open_parts()), None);
    }
}
