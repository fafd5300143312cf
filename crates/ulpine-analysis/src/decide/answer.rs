//! Asks the solver about one probe, and explains the answer if there is none.

use std::sync::Arc;

use ulpine::Reason;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::libm::Accuracy;
use ulpine_term::expr::Expr;

use super::depth::Depth;
use super::query::Query;
use super::witness::Found;
use super::{Proof, Search, tuning};
use crate::budget::{Budget, Meter, Work};
use crate::formula::{Outcome, Question, Session, is_out_of_budget};
use crate::machine::Trace;

pub(super) enum Answer {
    Reached(Arc<Trace>),
    Impossible(Proof),
    Open(Open),
}

pub(super) struct Open {
    pub reason: Option<String>,
    /// The budget ran out.
    pub is_unfinished: bool,
    /// The formulas hang on where a loop or a recursion was cut.
    pub is_bounded: bool,
    /// They do not, and the strongest one that a proof would refute has a model.
    pub has_model: bool,
}

/// What is still worth seeking.
#[derive(Clone, Copy)]
pub(super) struct Aims {
    pub proof: bool,
    pub witness: bool,
}

impl Query {
    /// The formulas to solve. The weakest goes first: it is the smallest, and mostly enough either way.
    fn formulas(&self, search: &Search, free: &Trace, aims: Aims) -> Vec<(Expr, Accuracy)> {
        let any_library = Accuracy::Within(search.settings.libm_ulps);
        let proofs = self.proofs().filter(|_| aims.proof && !free.is_hopeless());
        let mut formulas: Vec<_> = proofs.map(|formula| (formula, any_library)).collect();
        let is_sought = |[witness, _]: &[Expr; 2]| aims.witness && !self.refuted.contains(witness);
        if let Some([witness, _]) = self.witness.filter(is_sought) {
            let calls_libm = free.graph.calls(&[witness]).next().is_some();
            formulas.push((witness, if calls_libm { Accuracy::Host } else { any_library }));
        }
        formulas.dedup();
        formulas
    }

    pub(super) fn answer(
        &self,
        search: &Search,
        session: &mut Session,
        free: &Trace,
        aims: Aims,
        meter: &Meter,
    ) -> Answer {
        let formulas = self.formulas(search, free, aims);
        let is_cut = |formula| free.graph.gaps(formula).any(|gap| gap.cause.is_bound());
        let is_possible_cut = free.is_hopeless() || is_cut(self.possible);
        // Past a cut all is unknown, which can make the weaker formula the harder one. So can libm.
        let is_shared = is_possible_cut || formulas.iter().any(|it| it.1 == Accuracy::Host);
        let for_proofs = match self.witness.is_some() && aims.witness && is_shared {
            true => meter.left().expected_work() / 2,
            false => Work::MAX,
        };
        let (mut reason, mut is_unfinished, mut has_model) = (None, false, false);
        for (formula, libm) in formulas {
            let proves = libm != Accuracy::Host && self.proofs().any(|it| it == formula);
            let is_for_witness = self.witness.is_some_and(|[it, _]| it == formula);
            let work = match proves && !(is_for_witness && is_possible_cut) {
                true => for_proofs.saturating_sub(meter.spent().work),
                false => Work::MAX,
            };
            let question =
                Question { given: self.facts, libm, work, ..search.question(formula, meter) };
            let found = match self.depth {
                _ if is_out_of_reach(search, free, formula) => continue,
                _ if !can_pay(free, &question) => Found::GaveUp(Reason::Work),
                Depth::Unrolled(_) if aims.witness => {
                    search.find(session, free, question, self.probe, self.depth)
                }
                _ => match session.solve(&free.graph, &question, |_| false) {
                    Outcome::Sat(_) => continue,
                    Outcome::Unsat => Found::Nothing,
                    Outcome::Unknown(why) => Found::GaveUp(why),
                },
            };
            match found {
                Found::Nothing if proves => return Answer::Impossible(self.proof(free, formula)),
                Found::Nothing => {}
                Found::Run(run) if search.confirms(&run, self.probe) => {
                    return Answer::Reached(Arc::from(run));
                }
                Found::Run(run) => {
                    has_model |= proves && formula == self.strongest();
                    reason = self.obstacle(search, free, *run).or(reason);
                }
                Found::GaveUp(why) if is_out_of_budget(&why) => is_unfinished = true,
                Found::GaveUp(why) => reason = Some(why.to_string()),
            }
        }
        let is_bounded = is_possible_cut || self.witness.is_some_and(|[_, whole]| is_cut(whole));
        has_model &= !is_bounded;
        let reason = match reason {
            _ if is_unfinished && !is_bounded && !has_model => None,
            None if !is_unfinished && is_bounded => {
                let bound = free.graph.gaps(self.possible).find(|gap| gap.cause.is_bound());
                bound.map(|gap| gap.describe(&search.entry.program.sources))
            }
            None if !is_unfinished && aims.proof => {
                Some("the inputs that the solver found do not reach it".into())
            }
            reason => reason,
        };
        Answer::Open(Open { reason, is_unfinished, is_bounded, has_model })
    }

    pub(super) fn log(&self, search: &Search, answer: &Answer, spent: Budget) {
        let program = search.entry.program;
        let site = || {
            program.sites.iter().find(|site| site.ways.iter().flatten().any(|it| *it == self.probe))
        };
        tracing::debug!(
            entry = search.entry.function().name,
            kind = %program.probes[self.probe.0].kind,
            at = site().map(|site| program.sources.describe(site.span)),
            depth = ?self.depth,
            work = spent.work,
            time = ?spent.time,
            answer = match answer {
                Answer::Reached(_) => "reached",
                Answer::Impossible(_) => "impossible",
                Answer::Open(Open { is_unfinished: true, .. }) => "unfinished",
                Answer::Open(_) => "open",
            },
            "query",
        );
    }

    /// Why a run on the solver's inputs is no witness.
    fn obstacle(&self, search: &Search, free: &Trace, mut run: Trace) -> Option<String> {
        let reached = run.reach(search.entry.program, self.probe).at_all;
        let in_doubt = if reached == Expr::TRUE { run.returns } else { reached };
        let is_left_out =
            |gap: &&Gap| gap.cause.is_bound() || matches!(gap.cause, Cause::EarlierCalls(_));
        let is_by_handler =
            |gap: &&Gap| matches!(gap.cause, Cause::Interrupted(_) | Cause::Handler(_));
        let gaps = || free.graph.gaps(self.possible);
        let left_out = gaps()
            .find(is_by_handler)
            .or_else(|| gaps().find(is_left_out))
            .filter(|_| reached != Expr::TRUE);
        // A replay that ran out of steps is better explained by the loop that it was in.
        let unknown = run.graph.gaps(in_doubt).find(|gap| gap.cause != Cause::TooLong);
        let describe = |gap: &Gap| gap.describe(&search.entry.program.sources);
        let by_libm = || {
            let (_, function, _) = free.graph.calls(&[self.possible]).next()?;
            Some(format!(
                "it depends on the last bits of `{function}`, which vary with the library"
            ))
        };
        let choice = || gaps().find(|gap| free.float_choices.gaps.contains(gap));
        let obstacle = unknown.or(left_out).or(run.stopped.as_ref()).or_else(choice).map(describe);
        obstacle.or_else(by_libm).or_else(|| gaps().next().map(describe))
    }
}

impl Trace {
    /// It was cut off at a size that leaves no hope of a proof.
    pub(super) fn is_hopeless(&self) -> bool {
        self.exhausted && self.graph.len() > tuning::HOPELESS_TERMS
    }
}

/// A large part of a formula that was cut off, which a goal's whole budget would not get far with.
fn is_out_of_reach(search: &Search, free: &Trace, formula: Expr) -> bool {
    let terms = search.settings.budget.expected_work() / tuning::HOPELESS_TERM;
    free.is_hopeless() && free.graph.cone(&[formula]).len() as Work > terms
}

/// Whether there is the work to hand the question's terms to the solver. Looking costs a little.
fn can_pay(free: &Trace, question: &Question) -> bool {
    let terms = question.meter.left().expected_work().min(question.work) / tuning::TERM;
    if free.graph.len() as Work <= terms {
        return true;
    }
    let size = free.graph.cone(&[question.goal]).len() as Work;
    question.meter.charge(size * tuning::EVALUATION);
    if size > terms {
        question.meter.charge(terms * tuning::TERM);
    }
    size <= terms
}
