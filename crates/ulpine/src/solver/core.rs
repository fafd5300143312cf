//! Which assertions or assumptions an `unsat` needs.

use super::{Outcome, Solver, Term};
use crate::Error;
use crate::term::TermId;

impl Solver {
    /// Tracked assertions that contradict the untracked ones and the last check's assumptions.
    ///
    /// Each is needed, unless finding that out took far more work than the check did.
    pub fn unsat_core(&mut self) -> Result<Vec<Term>, Error> {
        let (mut fixed, mut tracked) = (self.failed_assumptions()?, Vec::new());
        for assertion in &self.assertions {
            if assertion.tracked { &mut tracked } else { &mut fixed }.push(assertion.term);
        }
        Ok(self.shrink(&fixed, tracked))
    }

    /// Assumptions of the last check that contradict the assertions.
    ///
    /// Each is needed, unless finding that out took far more work than the check did.
    pub fn unsat_assumptions(&mut self) -> Result<Vec<Term>, Error> {
        let assumptions = self.failed_assumptions()?;
        Ok(self.shrink(&self.asserted(), assumptions))
    }

    fn failed_assumptions(&self) -> Result<Vec<TermId>, Error> {
        match &self.outcome {
            Outcome::Unsat { assumptions } => Ok(assumptions.clone()),
            _ => Err(Error::NoCore),
        }
    }

    /// Drops runs of candidates, long runs first, as long as the rest stay contradictory.
    fn shrink(&mut self, fixed: &[TermId], mut core: Vec<TermId>) -> Vec<Term> {
        self.scheduler.cap_work();
        self.limited(|solver, limits| {
            let mut run = core.len();
            while run > 0 {
                let mut end = core.len();
                while end > 0 && limits.check_with_work().is_ok() {
                    let start = end.saturating_sub(run);
                    let rest = [fixed, &core[..start], &core[end..]].concat();
                    if solver.decide(&rest, limits) == Ok(false) {
                        core.drain(start..end);
                    }
                    end = start;
                }
                run /= 2;
            }
        });
        self.scheduler.remove_cap();
        core.into_iter().map(|id| self.handle(id)).collect()
    }
}
