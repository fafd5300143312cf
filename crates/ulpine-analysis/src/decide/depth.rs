//! The ever deeper looks that are taken at a function's loops.

use std::collections::BTreeSet;

use super::Search;
use super::tuning::MAX_STEPS;
use crate::machine::float::Policy;
use crate::machine::{Induction, Limits, LoopId, Supply, Trace};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Depth {
    /// Loops are unrolled this often. It finds witnesses, and proofs for loops that end.
    Unrolled(u32),
    /// k-induction with this k, for proofs alone.
    Inductive(u32),
}

pub(super) const SHORT_UNWIND: u32 = 2;

impl Depth {
    /// Each loop is cut after one pass, and an index into an input's array may be any. The formula
    /// is small even where loops nest, and it settles what does not depend on their data.
    pub(super) const COARSE: Depth = Depth::Inductive(0);

    /// The cheapest first, up to the greatest unrolling that is allowed. Those that are shallower than
    /// the first are dropped unless its formula is large.
    pub(super) fn plan(unwind: u32) -> Vec<Depth> {
        use Depth::*;
        let early = [
            Unrolled(SHORT_UNWIND),
            Depth::COARSE,
            Unrolled(0),
            Unrolled(1),
            Inductive(1),
            Inductive(4),
            Unrolled(8),
            Inductive(16),
            Unrolled(24),
            Inductive(40),
        ];
        let late = std::iter::successors(Some(64u32), |passes| passes.checked_mul(4));
        let mut plan: Vec<_> = early.into_iter().chain(late.map(Unrolled)).collect();
        plan.retain(|(Unrolled(passes) | Inductive(passes))| *passes < unwind);
        // Induction needs to know which loops are long, so an unrolling comes first.
        plan.insert(if unwind <= SHORT_UNWIND { 0 } else { plan.len() }, Unrolled(unwind));
        plan
    }

    pub(super) fn is_inductive(self) -> bool {
        matches!(self, Depth::Inductive(_))
    }

    pub(super) fn is_deeper_than(self, other: Depth) -> bool {
        self > other && self.is_inductive() == other.is_inductive()
    }

    /// A model may lead past the bound, and its replay with it, but not by much at first.
    pub(super) fn replay_steps(self, free: &Trace) -> u64 {
        let (Depth::Unrolled(passes) | Depth::Inductive(passes)) = self;
        MAX_STEPS.min(2 * free.steps + 20_000 * u64::from(passes.max(1)))
    }
}

impl Search<'_> {
    pub(super) fn run_free(&self, depth: Depth, long_loops: &BTreeSet<LoopId>) -> Trace {
        let (unwind, induction) = match depth {
            Depth::Unrolled(unwind) => (unwind, None),
            Depth::Inductive(depth) => (
                if depth == 0 { 0 } else { SHORT_UNWIND },
                Some(Induction { loops: long_loops, depth }),
            ),
        };
        let run = |policy| {
            let stop = self.progress.stop_flag();
            let limits = Limits { stop, ..self.limits(unwind, MAX_STEPS, policy) };
            self.entry.run(Supply::Free, limits, induction)
        };
        // An operation may be moved past a later change of the FPU's mode, which only a run shows.
        let (mut policy, mut free) = (self.widest_policy(), run(self.widest_policy()));
        while policy.changed.union(free.float_choices.changed) != policy.changed {
            policy.changed = policy.changed.union(free.float_choices.changed);
            free = run(policy);
        }
        free
    }

    pub(super) fn limits(&self, unwind: u32, steps: u64, policy: Policy) -> Limits<'_> {
        Limits { unwind, steps, shifts_wrap: self.settings.must_return, policy, stop: None }
    }
}
