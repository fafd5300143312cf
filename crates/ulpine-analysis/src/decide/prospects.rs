//! Finds out that a probe can have no proof, or no witness, at any depth.
//!
//! One that can have neither would otherwise spend its whole budget on ever deeper unrollings. A
//! mistake here can cost a verdict, but cannot make one wrong.

use std::cell::RefCell;

use fastrand::Rng;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::{Form, Type};
use ulpine_term::expr::{Expr, Sort};

use super::pending::Pending;
use super::query::Query;
use super::sample::Yield;
use super::sampler::is_element;
use super::{Search, tuning};
use crate::budget::{Meter, Work};
use crate::formula::{Outcome, Question, Session};
use crate::machine::{Reach, Trace, WINDOW};

impl Search<'_> {
    /// The part of [`Search::assess`] that needs no solver.
    pub(super) fn assess_by_form(&self, free: &mut Trace, query: &Query, pending: &mut Pending) {
        let reached = free.reach(self.entry.program, query.probe).at_all;
        if free.graph.certainly_at_some_depth(reached) == Expr::FALSE {
            pending.rule_out_witness(self.lasting_gap(free, reached));
        }
    }

    /// For a query that hangs on a cut, and was left open.
    pub(super) fn assess(
        &self,
        session: &mut Session,
        free: &mut Trace,
        query: &Query,
        pending: &mut Pending,
        meter: &Meter,
    ) {
        let reach = free.reach(self.entry.program, query.probe);
        let mut solve = |free: &Trace, goal| {
            let question = Question { work: tuning::ASSESSMENT, ..self.question(goal, meter) };
            session.solve(&free.graph, &question, |_| false)
        };
        if free.is_hopeless() {
            return;
        }
        if pending.may_be_reached && !pending.is_assessed {
            let hope = free.graph.certainly_at_some_depth(reach.at_all);
            pending.is_assessed = !free.exhausted;
            if let Outcome::Unsat = solve(free, hope) {
                pending.rule_out_witness(self.lasting_gap(free, reach.at_all));
            }
        }
        if pending.may_be_proved
            && !query.depth.is_inductive()
            && let Some(real) = before_any_cut(free, query.strongest())
            && let Outcome::Sat(_) = solve(free, real)
        {
            let followed = free.graph.for_witnesses(reach.at_all);
            pending.rule_out_proof(self.lasting_gap(free, followed));
        }
    }

    fn lasting_gap(&self, free: &Trace, formula: Expr) -> Option<String> {
        let mut leaves = free.graph.cone(&[formula]).into_iter();
        let leaf = leaves.rfind(|leaf| free.graph.is_lasting_unknown(*leaf))?;
        Some(free.graph.gap(leaf)?.describe(&self.entry.program.sources))
    }

    /// Runs the function with counts that are just too large for the arrays that are modelled.
    pub(super) fn seek_overruns(&self, seed: u64, mut take: impl FnMut(Trace) -> Yield) {
        let (rng, mut idle) = (RefCell::new(Rng::with_seed(seed)), 0);
        let supply = |name: &str, ty: &Type| {
            let mut rng = rng.borrow_mut();
            match ty.form {
                Form::Int(_) if is_element(name) => 0,
                Form::Int(_) if rng.bool() => rng.u128(1..12),
                Form::Int(_) => u128::from(WINDOW.0 << rng.u8(..3)) + rng.u128(1..12),
                _ => 0,
            }
        };
        while idle < tuning::SAMPLING_STEPS {
            let run = self.run(&supply, tuning::SAMPLE_STEPS, self.usual_policy());
            idle += run.steps.max(tuning::SAMPLING_STEPS / Work::from(tuning::IDLE_SAMPLES));
            match take(run) {
                Yield::All => return,
                Yield::Some => idle = 0,
                Yield::Nothing => {}
            }
        }
    }
}

/// The formula for the runs that were followed to their end, which every depth has.
fn before_any_cut(free: &mut Trace, formula: Expr) -> Option<Expr> {
    let graph = &mut free.graph;
    let mut real = graph.for_witnesses(formula);
    for leaf in graph.cone(&[real]) {
        if graph.gap(leaf).is_some_and(|gap| gap.cause.is_bound()) {
            real = (leaf.sort == Sort::Bool).then(|| graph.and_not(real, leaf))?;
        }
    }
    Some(real)
}

/// If a run with given inputs made this access past the part of an input's array that is modelled,
/// the gap that says so. No proof can rule that run out.
pub(super) fn overrun<'t>(run: &'t Trace, reach: &Reach) -> Option<&'t Gap> {
    let cases = match run.graph.application(reach.at_all) {
        Some((ulpine::Op::Or, cases)) => cases,
        _ => std::slice::from_ref(&reach.at_all),
    };
    let mut gaps = cases.iter().filter_map(|case| run.graph.gap(*case));
    gaps.find(|gap| gap.cause == Cause::Extent).filter(|_| reach.defined != Expr::FALSE)
}
