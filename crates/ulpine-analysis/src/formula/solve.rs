//! Hands formulas to the solver.

use ulpine::{Answer, Error, Op, Reason, Solver, Term};
use ulpine_ir::libm::Accuracy;

use super::calls::Calls;
use super::translate::Translation;
use super::{Expr, Graph, Model, Sort};
use crate::budget::{Meter, Work};
use crate::progress::Progress;

/// A disjunction gets this part of the work as a whole, before its cases are tried one by one.
const WHOLE_PART: Work = 4;

#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    /// If it is a disjunction, its cases may be tried one by one.
    pub goal: Expr,
    /// This must hold too.
    pub given: Expr,
    /// What else a model is to give values for.
    pub wanted: &'a [Expr],
    pub libm: Accuracy,
    /// What pays for the answer, and the most work that this question may take of it.
    pub meter: &'a Meter,
    pub work: Work,
    pub progress: &'a Progress<'a>,
}

pub(crate) enum Outcome {
    Sat(Model),
    Unsat,
    Unknown(Reason),
}

/// An incremental solver for the formulas of one graph. A question is posed as assumptions, so the
/// solver sees only what it depends on, and keeps its work on the terms that questions share.
#[derive(Default)]
pub(crate) struct Session {
    translation: Translation,
}

/// A question that is being answered.
struct Attempt<'a> {
    graph: &'a Graph,
    question: &'a Question<'a>,
    translation: &'a mut Translation,
    cone: Vec<Expr>,
    calls: Calls<'a>,
}

pub(crate) fn is_out_of_budget(reason: &Reason) -> bool {
    matches!(reason, Reason::Timeout | Reason::Work | Reason::Interrupted)
}

impl Graph {
    /// Answers one question with a solver of its own.
    pub(crate) fn solve(&self, question: &Question, accept: impl FnMut(&Model) -> bool) -> Outcome {
        Session::default().solve(self, question, accept)
    }
}

impl Session {
    /// A model may get the calls of libm wrong if `accept` takes it all the same.
    pub(crate) fn solve(
        &mut self,
        graph: &Graph,
        question: &Question,
        accept: impl FnMut(&Model) -> bool,
    ) -> Outcome {
        if question.goal == Expr::FALSE {
            return Outcome::Unsat;
        }
        let interrupter = self.translation.solver.interrupter();
        let answer = || Attempt::new(graph, question, &mut self.translation)?.answer(accept);
        question.progress.interruptible(interrupter, answer).unwrap_or_else(|error| {
            Outcome::Unknown(Reason::Incomplete(format!("the solver failed: {error}")))
        })
    }

    /// Whether a formula holds whatever its leaves are.
    pub(crate) fn is_valid(&mut self, graph: &Graph, question: &Question) -> bool {
        let (to, &Question { goal, meter, work, .. }) = (&mut self.translation, question);
        let mut refute = || {
            to.begin(graph, &graph.cone(&[goal]), Expr::TRUE, meter)?;
            let holds = to.term(goal);
            let fails = to.solver.apply(Op::Not, &[holds])?;
            to.metered(meter, work, |solver| solver.check_assuming(&[fails]))
        };
        matches!(refute(), Ok(Answer::Unsat))
    }

    /// Which of these formulas intervals alone refute, given the question's facts. One forward pass
    /// serves them all, and then each is assumed in turn and narrowed backward.
    pub(crate) fn screen(
        &mut self,
        graph: &Graph,
        question: &Question,
        goals: &[Expr],
    ) -> Vec<bool> {
        let is_false = || goals.iter().map(|goal| *goal == Expr::FALSE).collect();
        if goals.iter().all(|goal| goal.constant().is_some()) {
            return is_false();
        }
        let to = &mut self.translation;
        let interrupter = to.solver.interrupter();
        let screen = || -> Result<_, Error> {
            let roots = [goals, &[question.given]].concat();
            to.begin(graph, &graph.cone(&roots), question.given, question.meter)?;
            Calls::new(graph, &roots, question.libm, to)?;
            let terms: Vec<_> = goals.iter().map(|goal| to.term(*goal)).collect();
            to.metered(question.meter, question.work, |solver| solver.probe(&terms))
        };
        question.progress.interruptible(interrupter, screen).unwrap_or_else(|_| is_false())
    }
}

impl<'a> Attempt<'a> {
    fn new(
        graph: &'a Graph,
        question: &'a Question,
        translation: &'a mut Translation,
    ) -> Result<Self, Error> {
        let &Question { goal, given, wanted, libm, meter, .. } = question;
        let cone = graph.cone(&[&[goal, given], wanted].concat());
        translation.begin(graph, &cone, given, meter)?;
        let calls = Calls::new(graph, &[goal, given], libm, translation)?;
        Ok(Attempt { graph, question, translation, cone, calls })
    }

    fn answer(mut self, mut accept: impl FnMut(&Model) -> bool) -> Result<Outcome, Error> {
        let &Question { goal, meter, work, .. } = self.question;
        let (start, work) = (meter.spent().work, work.min(meter.left().expected_work()));
        // With no limit on work, the clock decides how long the last attempt goes on.
        let end = start.saturating_add(self.question.work);
        // Alone, a case is propagated at the root, where the solver reasons best.
        let cases = cases(self.graph, goal);
        let first_end = if cases.len() > 1 { start + work / WHOLE_PART } else { end };
        match self.check(goal, first_end, &mut accept)? {
            Outcome::Unknown(Reason::Work) if cases.len() > 1 => {}
            outcome => return Ok(outcome),
        }
        for case in cases {
            if self.is_refuted_locally(case, end)? {
                continue;
            }
            match self.check(case, end, &mut accept)? {
                Outcome::Unsat => {}
                outcome => return Ok(outcome),
            }
        }
        Ok(Outcome::Unsat)
    }

    /// Whether the case fails whatever the conditions come to that were settled before its last input
    /// was read. The fault in one pass of a loop seldom turns on how the earlier passes ended.
    fn is_refuted_locally(&self, case: Expr, end: Work) -> Result<bool, Error> {
        let (graph, meter, cone) = (self.graph, self.question.meter, self.graph.cone(&[case]));
        let is_input = |node: &&Expr| {
            node.sort != Sort::Bool
                && graph.operands(**node).is_empty()
                && graph.gap(**node).is_none()
        };
        let Some(last) = cone.iter().rfind(is_input) else { return Ok(false) };
        let is_earlier = |node: Expr| node.sort == Sort::Bool && node.order() < last.order();
        let own = graph.cone_until(&[case], is_earlier);
        if own.is_empty() || 2 * own.len() > cone.len() {
            return Ok(false);
        }
        let mut to = Translation::default();
        let operands = own.iter().flat_map(|node| graph.operands(*node)).copied();
        operands.filter(|it| it.is_node() && is_earlier(*it)).try_for_each(|it| to.set_free(it))?;
        to.begin(graph, &own, case, meter)?;
        let work = end.saturating_sub(meter.spent().work).min(meter.left().expected_work()) / 2;
        let (progress, interrupter) = (self.question.progress, to.solver.interrupter());
        let check = || to.metered(meter, work, Solver::check);
        Ok(progress.interruptible(interrupter, check) == Answer::Unsat)
    }

    /// It goes on until the meter reads `end`.
    fn check(
        &mut self,
        case: Expr,
        end: Work,
        accept: &mut impl FnMut(&Model) -> bool,
    ) -> Result<Outcome, Error> {
        let (case, meter): (Term, _) = (self.translation.term(case), self.question.meter);
        loop {
            let work = end.saturating_sub(meter.spent().work);
            match self.translation.metered(meter, work, |solver| solver.check_assuming(&[case]))? {
                Answer::Sat => {}
                Answer::Unsat => return Ok(Outcome::Unsat),
                Answer::Unknown(reason) => return Ok(Outcome::Unknown(reason)),
            }
            let model = Model::read(self.graph, &self.cone, self.translation)?;
            if accept(&model) || !self.calls.refute(&model, self.translation)? {
                return Ok(Outcome::Sat(model));
            }
        }
    }
}

/// The operands of a chain of `or`s, the latest first: it is the likeliest to hold.
fn cases(graph: &Graph, goal: Expr) -> Vec<Expr> {
    let is_or = |expr| matches!(graph.application(expr), Some((Op::Or, _)));
    let ors = graph.cone_until(&[goal], |expr| !is_or(expr));
    let all = ors.iter().flat_map(|or| graph.operands(*or)).chain([&goal]).copied();
    let mut cases: Vec<_> = all.filter(|expr| !is_or(*expr)).collect();
    cases.sort_unstable_by(|a, b| b.cmp(a));
    cases.dedup();
    cases
}
