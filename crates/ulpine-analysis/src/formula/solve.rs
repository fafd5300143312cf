//! Hands a formula to the solver.

use std::time::{Duration, Instant};

use ulpine::{Answer, Error, Op, Reason};
use ulpine_ir::libm::Accuracy;

use super::calls::Calls;
use super::translate::Translation;
use super::{Expr, Graph, Model};
use crate::progress::Progress;

pub struct Question<'a> {
    /// If it is a disjunction, its cases may be tried one by one.
    pub goal: Expr,
    /// This must hold too.
    pub given: Expr,
    /// What else a model is to give values for.
    pub wanted: &'a [Expr],
    pub libm: Accuracy,
    pub time: Duration,
    pub progress: &'a Progress<'a>,
}

pub enum Outcome {
    Sat(Model),
    Unsat,
    Unknown(Reason),
}

struct Session<'g> {
    graph: &'g Graph,
    cone: Vec<Expr>,
    translation: Translation,
    calls: Calls<'g>,
}

impl Graph {
    /// Each question has a new solver, so that its answer does not depend on which came before.
    ///
    /// A model may get the calls of libm wrong if `will_do` accepts it all the same.
    pub fn solve(&self, question: &Question, will_do: impl FnMut(&Model) -> bool) -> Outcome {
        if question.goal == Expr::FALSE {
            return Outcome::Unsat;
        }
        self.try_solve(question, will_do).unwrap_or_else(|error| {
            Outcome::Unknown(Reason::Incomplete(format!("the solver failed: {error}")))
        })
    }

    fn try_solve(
        &self,
        &Question { goal, given, wanted, libm, time, progress }: &Question,
        mut will_do: impl FnMut(&Model) -> bool,
    ) -> Result<Outcome, Error> {
        let start = Instant::now();
        let cone = self.cone(&[&[goal, given], wanted].concat());
        let mut translation = Translation::new(self, &cone)?;
        let given_term = translation.term(given)?;
        translation.solver.assert(given_term)?;
        let calls = Calls::new(self, &[goal, given], libm, &mut translation)?;
        let mut session = Session { graph: self, cone, translation, calls };
        progress.interruptible(session.translation.solver.interrupter(), || {
            // Alone, a case is propagated at the root, where the solver reasons best.
            let cases = self.cases(goal);
            let whole = if cases.len() > 1 { time / 4 } else { time };
            match session.check(goal, start, whole, &mut will_do)? {
                Outcome::Unknown(Reason::Timeout) if cases.len() > 1 => {}
                outcome => return Ok(outcome),
            }
            for case in cases {
                match session.check(case, start, time, &mut will_do)? {
                    Outcome::Unsat => {}
                    outcome => return Ok(outcome),
                }
            }
            Ok(Outcome::Unsat)
        })
    }

    /// The operands of a chain of `or`s, the latest first: it is the likeliest to hold.
    fn cases(&self, goal: Expr) -> Vec<Expr> {
        let is_or = |expr| matches!(self.application(expr), Some((Op::Or, _)));
        let ors = self.cone_until(&[goal], |expr| !is_or(expr));
        let all = ors.iter().flat_map(|or| self.operands(*or)).chain([&goal]).copied();
        let mut cases: Vec<_> = all.filter(|expr| !is_or(*expr)).collect();
        cases.sort_unstable_by(|a, b| b.cmp(a));
        cases.dedup();
        cases
    }
}

impl Session<'_> {
    fn check(
        &mut self,
        case: Expr,
        start: Instant,
        time: Duration,
        will_do: &mut impl FnMut(&Model) -> bool,
    ) -> Result<Outcome, Error> {
        let case = self.translation.term(case)?;
        loop {
            let solver = &mut self.translation.solver;
            solver.options_mut().timeout = Some(time.saturating_sub(start.elapsed()));
            match solver.check_assuming(&[case])? {
                Answer::Sat => {}
                Answer::Unsat => return Ok(Outcome::Unsat),
                Answer::Unknown(reason) => return Ok(Outcome::Unknown(reason)),
            }
            let model = Model::read(self.graph, &self.cone, &self.translation)?;
            if will_do(&model) || !self.calls.refute(&model, &mut self.translation)? {
                return Ok(Outcome::Sat(model));
            }
        }
    }
}
