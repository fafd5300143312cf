//! Decides the probes that one function can reach.
//!
//! Sampling comes first, since one run settles many probes for almost nothing. The solver gets the
//! rest, in rounds. `Reached` only ever comes from a concrete run, and `Impossible` only from a
//! formula that covers every run.

mod depth;
mod explain;
mod invariant;
mod ladder;
mod libm;
mod mutate;
mod needs;
mod plain;
mod policy;
mod query;
mod rounds;
mod sample;
mod shrink;
mod vacuity;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

pub use needs::Needs;
pub use plain::Plainness;
use rounds::Rounds;
use rustc_hash::FxHashMap;
use ulpine_ir::ProbeId;
use ulpine_ir::gap::Cause;
use ulpine_ir::libm::{Accuracy, Libm};
use ulpine_ir::types::Type;
use ulpine_term::expr::Expr;

use crate::formula::{Outcome, Question};
use crate::machine::float::Policy;
use crate::machine::{Condition, Entry, Reach, Supply, Trace};
use crate::progress::Progress;

/// The most steps of a run with free inputs, and of the replay of a witness.
const MAX_STEPS: u64 = 4_000_000;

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
}

impl Proof {
    /// Takes in the proof for the runs from another entry.
    pub fn join(&mut self, other: Proof) {
        self.libm.extend(other.libm);
        for condition in other.because {
            self.because.extend((!self.because.contains(&condition)).then_some(condition));
        }
    }
}

/// Encodings by the name of the input. Any other input is zero, and any other pointer not null.
type Assignment = FxHashMap<String, u128>;

pub struct Search<'a> {
    pub entry: Entry<'a>,
    pub unwind: u32,
    pub timeout: Duration,
    pub libm_ulps: u32,
    /// A run counts only if it returns, with nothing undefined on the way, as a test must.
    pub must_return: bool,
    pub progress: &'a Progress<'a>,
}

#[derive(Default)]
pub struct Decided {
    pub verdicts: BTreeMap<ProbeId, Verdict>,
    /// A verdict may rest on what we assume of pointers, or on the function not being inlined.
    pub depends_on_callers: bool,
    pub warnings: Vec<String>,
}

impl Search<'_> {
    pub fn decide(&self, probes: &[ProbeId]) -> Decided {
        if probes.is_empty() {
            return Decided::default();
        }
        self.progress.expect(probes.len());
        let mut rounds = Rounds::new(self, probes);
        self.sample(|run| rounds.settle_if_robust(Arc::new(run)));
        rounds.settle_fragile();
        rounds.run();
        let may_be_inlined = rounds.depends_on_callers();
        let (mut verdicts, mut free) = rounds.finish();
        let warnings = self.unmet_assumptions(&free, &verdicts);
        self.improve_witnesses(&mut free, &mut verdicts);
        self.refuse_host_only_witnesses(&mut verdicts);
        let depends_on_callers =
            may_be_inlined || free.inputs.iter().any(|input| input.part.ty.pointee().is_some());
        Decided { verdicts, depends_on_callers, warnings }
    }

    pub fn confirms(&self, run: &Trace, probe: ProbeId) -> bool {
        // A real run does have some NaN bits, say, and they may make it undefined before the probe.
        let is_at_risk = |reach: &Reach| {
            let mut gaps = run.graph.gaps(reach.defined);
            reach.defined == Expr::FALSE
                || gaps.any(|gap| matches!(gap.cause, Cause::Unspecified(_)))
        };
        let reaches = run
            .reached
            .get(&probe)
            .is_some_and(|reach| reach.at_all == Expr::TRUE && !is_at_risk(reach));
        reaches && (!self.must_return || run.returns == Expr::TRUE)
    }

    /// A question whose `unsat` holds for any library.
    fn question(&self, goal: Expr, time: Duration) -> Question<'_> {
        let libm = Accuracy::Within(self.libm_ulps);
        Question { goal, given: Expr::TRUE, wanted: &[], libm, time, progress: self.progress }
    }

    fn refutes(&self, free: &Trace, goal: Expr, given: Expr, time: Duration) -> bool {
        let question = Question { given, ..self.question(goal, time) };
        matches!(free.graph.solve(&question, |_| false), Outcome::Unsat)
    }

    fn run(&self, supply: &dyn Fn(&str, &Type) -> u128, steps: u64, policy: Policy) -> Trace {
        self.entry.run(Supply::Given(supply), self.limits(depth::SHORT_UNWIND, steps, policy), None)
    }

    fn replay(&self, assignment: &Assignment, steps: u64, policy: Policy) -> Trace {
        self.run(&|name, _| assignment.get(name).copied().unwrap_or(0), steps, policy)
    }
}

impl Trace {
    fn assignment(&self) -> Assignment {
        self.inputs.iter().map(|input| (input.name.clone(), input.given())).collect()
    }
}
