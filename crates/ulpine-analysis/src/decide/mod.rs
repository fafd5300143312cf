//! Decides the probes that one function can reach.
//!
//! The stages go from cheap to dear, and each takes what the last one left: intervals, sampled runs,
//! and then the solver, in rounds. `Reached` only ever comes from a concrete run, and `Impossible`
//! only from a formula that covers every run.

mod answer;
mod bound;
mod climb;
mod depth;
mod explain;
mod fewer_calls;
pub mod finding;
mod inquiry;
mod invariant;
mod labels;
mod libm;
mod linear;
mod long_run;
mod mutate;
mod needs;
mod pending;
mod plain;
mod policy;
mod prospects;
mod query;
mod round;
mod sample;
mod sampler;
mod script;
mod shrink;
mod thresholds;
mod tuning;
mod vacuity;
mod witness;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

pub use bound::Bound;
pub(crate) use inquiry::{Grant, Inquiry};
pub use needs::Needs;
pub use plain::Plainness;
use rustc_hash::FxHashMap;
use ulpine_ir::ProbeId;
use ulpine_ir::gap::Cause;
use ulpine_ir::libm::{Accuracy, Libm};
use ulpine_ir::types::Type;
use ulpine_term::expr::Expr;

use crate::budget::{Budget, Meter, Work};
use crate::formula::{Landscape, Outcome, Question, Session};
use crate::machine::float::Policy;
use crate::machine::{Condition, Entry, Reach, Supply, Trace};
use crate::progress::Progress;
use crate::settings::Settings;
use crate::timings::Stage;

#[derive(Clone)]
pub enum Verdict {
    /// By this run, with given inputs.
    Reached(Arc<Trace>),
    Unknown(String),
    Impossible(Proof),
}

#[derive(Clone, Default)]
pub struct Proof {
    /// The functions whose accuracy it may rest on.
    pub libm: BTreeSet<Libm>,
    /// For dead code, conditions that it needs and that cannot all hold.
    pub because: Vec<Condition>,
    /// The ranges of the state that it rests on.
    pub invariant: Vec<Bound>,
}

impl Proof {
    /// Takes in the proof for the runs from another entry.
    pub fn join(&mut self, other: Proof) {
        self.libm.extend(other.libm);
        self.invariant.retain(|bound| other.invariant.contains(bound));
        for condition in other.because {
            self.because.extend((!self.because.contains(&condition)).then_some(condition));
        }
    }
}

/// Encodings by the name of the input. Any other input is zero, and any other pointer not null.
type Assignment = FxHashMap<String, u128>;

/// A function to start from, and how hard to try.
pub struct Search<'a> {
    pub entry: Entry<'a>,
    pub(crate) settings: &'a Settings,
    pub progress: &'a Progress<'a>,
}

impl Search<'_> {
    pub fn confirms(&self, run: &Trace, probe: ProbeId) -> bool {
        // A real run does have some NaN bits, say, and they may make it undefined before the probe.
        let is_at_risk = |reach: &Reach| {
            let mut gaps = run.graph.gaps(reach.defined);
            reach.defined == Expr::FALSE
                || gaps.any(|gap| matches!(gap.cause, Cause::Unspecified(_)))
        };
        let reaches = |reach: &Reach| {
            reach.at_all == Expr::TRUE && !is_at_risk(reach)
                || self.holds_for_any_nan(run, reach.defined)
        };
        (!self.settings.must_return || run.returns == Expr::TRUE)
            && run.reached.get(&probe).is_some_and(reaches)
    }

    /// Whether a formula of a run with given inputs hangs on the bits of the NaNs that the run
    /// has made, and holds whatever its unknowns are. Math libraries test for NaN by the bits.
    fn holds_for_any_nan(&self, run: &Trace, formula: Expr) -> bool {
        let graph = &run.graph;
        if !run.has_read_nan_bits || !formula.is_node() || graph.len() > tuning::MAX_NAN_TERMS {
            return false;
        }
        // Whether this is settled must not depend on the clock, as the run may be tried again.
        let meter = Meter::new(Budget { work: tuning::NAN_QUERY, time: Duration::MAX });
        graph.gaps(formula).any(|gap| gap.cause == Cause::NAN_BITS)
            && Landscape::new(graph, [formula, Expr::TRUE]).distance() == 0.0
            && Session::default().is_valid(graph, &self.question(formula, &meter))
    }

    /// A question whose `unsat` holds for any library. It may take all that the meter has.
    fn question<'q>(&'q self, goal: Expr, meter: &'q Meter) -> Question<'q> {
        let (libm, progress) = (Accuracy::Within(self.settings.libm_ulps), self.progress);
        Question { goal, given: Expr::TRUE, wanted: &[], libm, meter, work: Work::MAX, progress }
    }

    /// For work that no goal pays for. It is no more than a goal has.
    fn meter(&self, work: Work) -> Meter {
        Meter::new(self.settings.budget.at_most(work))
    }

    fn refutes(&self, free: &Trace, goal: Expr, work: Work) -> bool {
        let meter = self.meter(work);
        matches!(free.graph.solve(&self.question(goal, &meter), |_| false), Outcome::Unsat)
    }

    fn timed<T>(&self, stage: Stage, job: impl FnOnce() -> T) -> T {
        self.progress.timings.measure(stage, job)
    }

    fn run(&self, supply: &dyn Fn(&str, &Type) -> u128, steps: u64, policy: Policy) -> Trace {
        self.entry.run(Supply::Given(supply), self.limits(depth::SHORT_UNWIND, steps, policy), None)
    }

    fn replay(&self, assignment: &Assignment, steps: u64, policy: Policy) -> Trace {
        let once =
            || self.run(&|name, _| assignment.get(name).copied().unwrap_or(0), steps, policy);
        self.replay_cycle(assignment, steps, policy).unwrap_or_else(once)
    }
}

impl Trace {
    /// The work of a run with given inputs. It has terms only where it met unknowns.
    fn cost(&self) -> Work {
        (self.steps + tuning::RUN_OVERHEAD) * tuning::CONCRETE_STEP
            + self.graph.len() as Work * tuning::SYMBOLIC_STEP
    }

    fn assignment(&self) -> Assignment {
        let inputs = self.inputs.iter().map(|input| (input.name.clone(), input.given()));
        inputs.chain(self.cycle_entries()).collect()
    }
}
