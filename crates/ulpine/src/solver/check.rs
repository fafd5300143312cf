//! One check: lower, schedule the engines, lift the model, and verify it.

use super::{Answer, Outcome, Solver, Term};
use crate::limits::Limits;
use crate::lower::Lifted;
use crate::term::TermId;
use crate::{Error, Model, Reason, eval};

impl Solver {
    /// Decides whether the assertions can all hold.
    pub fn check(&mut self) -> Answer {
        self.check_with(Vec::new())
    }

    /// Decides whether the assertions and these Boolean terms can all hold.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Answer, Error> {
        let assumptions = assumptions.iter().map(|&term| self.condition(term));
        Ok(self.check_with(assumptions.collect::<Result<_, _>>()?))
    }

    fn check_with(&mut self, assumptions: Vec<TermId>) -> Answer {
        let roots = [self.asserted().as_slice(), &assumptions].concat();
        let result = self.limited(|solver, limits| solver.decide(&roots, limits));
        let (outcome, answer) = match result {
            Ok(true) => (Outcome::Sat, Answer::Sat),
            Ok(false) => (Outcome::Unsat { assumptions }, Answer::Unsat),
            Err(reason) => (Outcome::Nothing, Answer::Unknown(reason)),
        };
        self.outcome = outcome;
        answer
    }

    /// Runs `job` under one allowance of time and work, and uses up any interrupt that it met.
    pub(super) fn limited<T>(&mut self, job: impl FnOnce(&mut Solver, &Limits) -> T) -> T {
        let limits = Limits::new(&self.options, self.interrupter.clone());
        let result = job(self, &limits);
        self.work = self.work.saturating_add(limits.spent());
        self.interrupter.clear();
        result
    }

    /// Whether the roots can all hold. If they can, `self.model` shows how.
    pub(super) fn decide(&mut self, roots: &[TermId], limits: &Limits) -> Result<bool, Reason> {
        limits.check()?;
        let mut sorted = roots.to_vec();
        sorted.sort_unstable();
        let asserted = |term: &TermId| sorted.binary_search(term).is_ok();
        if self.refuted.as_ref().is_some_and(|refuted| refuted.iter().all(asserted)) {
            return Ok(false);
        }
        if let Some(model) = &self.model
            && self.satisfies(model, roots, limits)?
        {
            return Ok(true);
        }
        let Some(model) = self.find_model(roots, limits)? else {
            self.refuted = Some(sorted);
            return Ok(false);
        };
        if !self.satisfies(&model, roots, limits)? {
            debug_assert!(false, "a model failed its check: {model:?}");
            let fault = "a model failed its check, which is a fault in Ulpine: please report it";
            return Err(Reason::Incomplete(fault.into()));
        }
        self.model = Some(Model { solver: Some(self.identity), ..model });
        Ok(true)
    }

    fn find_model(&mut self, roots: &[TermId], limits: &Limits) -> Result<Option<Model>, Reason> {
        let Solver { terms, lowering, scheduler, options, .. } = self;
        let mut goal = lowering.lower(terms, &mut scheduler.core, roots, limits)?;
        while let Some(found) = scheduler.solve(&goal, options, limits)? {
            match lowering.lift(terms, &mut scheduler.core, &found, limits)? {
                Lifted::Model(model) => return Ok(Some(model)),
                Lifted::Lemmas(lemmas) => {
                    scheduler.statistics.add("lemma-rounds", 1);
                    scheduler.statistics.add("lemmas", lemmas.len() as u64);
                    goal.extend(lemmas);
                }
            }
        }
        Ok(None)
    }

    fn satisfies(&self, model: &Model, roots: &[TermId], limits: &Limits) -> Result<bool, Reason> {
        Ok(eval::evaluate(&self.terms, model, roots, limits)?.iter().all(|value| *value.boolean()))
    }
}
