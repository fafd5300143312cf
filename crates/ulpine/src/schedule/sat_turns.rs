//! When the blast engine starts, and how much work it gets.

use super::numeric::Numeric;
use crate::Options;
use crate::engine::Progress;
use crate::engine::blast::{self, Blaster};
use crate::limits::{Limits, Reason, Work};
use crate::term::Terms;

/// What starting the SAT solver costs, beyond its circuits.
const START: Work = 1_000_000;
/// Even for huge circuits it starts by then, if only to say that they cannot fit.
const LATEST_START: Work = 1_000_000_000;
/// The price of about ten thousand gates. A goal that small which the numeric engines have not
/// settled by the time it is paid for most often turns on single bits.
const SMALL_CIRCUIT: Work = 9_000_000;

/// Its work for each unit of a numeric engine's.
const USUAL: Work = 2;
const FAVOURED: Work = 5;

/// The blast engine, working on the parts that the numeric engines have left open.
pub(super) struct SatTurns<'a> {
    blaster: &'a mut Blaster,
    terms: &'a Terms,
    weight: Work,
    /// Work that it is owed. It starts only once that pays for its circuits.
    credit: Work,
    price: Option<Work>,
    /// How many parts were open when it was started.
    parts: Option<usize>,
}

impl<'a> SatTurns<'a> {
    pub(super) fn new(blaster: &'a mut Blaster, terms: &'a Terms, numeric: &Numeric) -> Self {
        let weight = if numeric.is_mostly_logic() { FAVOURED } else { USUAL };
        SatTurns { blaster, terms, weight, credit: 0, price: None, parts: None }
    }

    pub(super) fn run(
        &mut self,
        numeric: &Numeric,
        share: Work,
        options: &Options,
        limits: &Limits,
    ) -> Result<Progress, Reason> {
        self.credit += self.weight * share;
        if self.parts != Some(numeric.open_parts()) {
            let mut price = || {
                *self.price.get_or_insert_with(|| blast::estimate(self.terms, &numeric.open_goal()))
            };
            if self.credit < START || self.credit < price().min(LATEST_START) {
                return Ok(Progress::Paused);
            }
            if price() < SMALL_CIRCUIT {
                self.weight = FAVOURED;
            }
            self.start(numeric, options);
        }
        Ok(numeric.complete(self.blaster.run(
            self.terms,
            std::mem::take(&mut self.credit),
            limits,
        )?))
    }

    /// Runs until it has an answer or meets a limit. [`Self::start`] must come first.
    pub(super) fn finish(&mut self, limits: &Limits) -> Result<Progress, Reason> {
        self.blaster.run(self.terms, Work::MAX, limits)
    }

    pub(super) fn start(&mut self, numeric: &Numeric, options: &Options) {
        self.blaster.start(&numeric.open_goal(), numeric.bounds(), options.seed);
        (self.parts, self.price) = (Some(numeric.open_parts()), None);
    }
}
