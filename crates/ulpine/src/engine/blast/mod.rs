//! The blast engine: terms become words, words become gates, and gates become clauses for a SAT
//! solver. Given time and memory, it decides every goal.

mod circuit;
mod cnf;
mod cost;
mod float;
mod hard;
mod instance;
mod int;
mod logic;
mod mode;
mod narrow;
mod precision;
mod refinement;
mod sat;
mod simulation;
#[cfg(test)]
mod tests;
mod translate;
mod tuning;
mod wires;
mod word;

use rustc_hash::FxHashSet;

use super::{Bounds, Progress};
use crate::limits::{Limits, Reason, Work};
use crate::term::{TermId, Terms};
pub(crate) use cost::estimate;
use instance::Instance;

#[derive(Default)]
struct Counts {
    instances: u64,
    gates: u64,
    conflicts: u64,
    refinements: u64,
    work: Work,
}

/// Keeps circuits and learnt clauses from one goal to the next. All goals must be in one [`Terms`].
#[derive(Default)]
pub(crate) struct Blaster {
    goal: Vec<TermId>,
    bounds: Bounds,
    seed: u64,
    instance: Option<Instance>,
    /// Once the instance has turned to the goal, the work after which it is to be replaced.
    hard_after: Option<Work>,
    /// The work done on this goal, and the work granted for it.
    spent: Work,
    granted: Work,
    counts: Counts,
}

impl Blaster {
    /// Turns to the conjunction of `goal`, in all of whose models `bounds` hold.
    pub(crate) fn start(&mut self, goal: &[TermId], bounds: Bounds, seed: u64) {
        (self.goal, self.bounds, self.seed) = (goal.to_vec(), bounds, seed);
        (self.hard_after, self.spent, self.granted) = (None, 0, 0);
    }

    /// Works on the goal. What one slice overdraws, the next ones pay back.
    pub(crate) fn run(
        &mut self,
        terms: &Terms,
        work: Work,
        limits: &Limits,
    ) -> Result<Progress, Reason> {
        self.granted = self.granted.saturating_add(work);
        let progress = self.advance(terms, limits);
        // An instance that outgrew the memory must not hold on to it.
        if let Err(Reason::Incomplete(_) | Reason::Memory) = progress {
            (self.instance, self.hard_after) = (None, None);
        }
        progress
    }

    /// The counts since the last call.
    pub(crate) fn statistics(&mut self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        let counts = std::mem::take(&mut self.counts);
        [
            ("blast-instances", counts.instances),
            ("blast-gates", counts.gates),
            ("blast-conflicts", counts.conflicts),
            ("blast-refinements", counts.refinements),
            ("blast-work", counts.work),
        ]
        .into_iter()
    }

    fn advance(&mut self, terms: &Terms, limits: &Limits) -> Result<Progress, Reason> {
        while self.spent < self.granted {
            limits.check_with_work()?;
            let (Some(instance), Some(hard_after)) = (&mut self.instance, self.hard_after) else {
                self.aim(terms, limits);
                continue;
            };
            if self.spent >= hard_after {
                self.instance = None;
                continue;
            }
            // Each call sets the SAT solver's search back a little, so calls must grow longer.
            let work = (self.granted - self.spent).max(self.spent / 4).min(hard_after - self.spent);
            let before = self.counts.work;
            let progress =
                instance.step(terms, work.min(limits.work_left()), limits, &mut self.counts)?;
            limits.count(self.counts.work - before);
            self.spent += self.counts.work - before;
            if !matches!(progress, Progress::Paused) {
                return Ok(progress);
            }
        }
        Ok(Progress::Paused)
    }

    /// Turns the instance to the goal or, if it does not fit, makes a new one.
    ///
    /// Units and bounds simplify a circuit far more than assumptions do, but cannot be taken back.
    /// So a goal that is mostly new is asserted whole. If a related goal then lacks some of it,
    /// only what they share is asserted from there on, until a goal proves hard.
    fn aim(&mut self, terms: &Terms, limits: &Limits) {
        let cone = terms.cone(&self.goal);
        let work = cone.len() as Work * cost::TERM;
        self.spent += work;
        limits.count(work);
        let needed = cost::total_gates(terms, &cone);
        let related = self.instance.take().filter(|old| {
            cost::total_gates(terms, cone.iter().filter(|&&term| old.has(term))) >= needed / 2
        });
        let is_unit = |term: &&TermId| related.as_ref().is_none_or(|old| old.units.contains(term));
        let units: FxHashSet<_> = self.goal.iter().filter(is_unit).copied().collect();
        let is_whole = self.goal.iter().all(|term| units.contains(term));

        let most = needed.saturating_mul(tuning::MOST_WASTE).max(tuning::NEGLIGIBLE_GATES);
        let fits = |old: &Instance| {
            old.units.len() == units.len() && cost::total_gates(terms, old.built()) <= most
        };
        let mut instance = related.filter(fits).unwrap_or_else(|| {
            self.counts.instances += 1;
            // The bounds rest on the whole goal.
            let bounds =
                if is_whole { std::mem::take(&mut self.bounds) } else { Bounds::default() };
            Instance::new(units, bounds, self.seed)
        });
        instance.aim(terms, &self.goal, &cone);
        self.instance = Some(instance);
        let hard = needed
            .saturating_mul(tuning::HARD_BUILDS * cost::WHOLE_GATE)
            .max(tuning::LEAST_HARD_WORK);
        self.hard_after = Some(if is_whole { Work::MAX } else { hard });
    }
}
