//! Witnesses that depend on what the compiler fuses and on what the processor flushes.
//!
//! One that holds under every policy is *robust*, and is preferred.

use ulpine_ir::ProbeId;

use super::{Assignment, Search};
use crate::machine::Trace;
use crate::machine::float::Policy;

impl Search<'_> {
    /// The most that a witness may count on. Tests are built with no contraction, and set no mode.
    pub(super) fn widest_policy(&self) -> Policy {
        let may = !self.settings.must_return;
        Policy { fuses: may, prefers_second: may, flushes: may, ..Policy::default() }
    }

    /// What gcc and clang mostly do.
    pub(super) fn usual_policy(&self) -> Policy {
        Policy { fuses: !self.settings.must_return, ..Policy::default() }
    }

    /// The other policies of a witness, if they might make this run go otherwise.
    fn alternatives(&self, run: &Trace) -> Vec<Policy> {
        let choices = &run.float_choices;
        if self.settings.must_return || !(choices.may_fuse || choices.may_flush) {
            return Vec::new();
        }
        let flushing = [false, true].into_iter().filter(|flushes| !flushes || choices.may_flush);
        let all =
            flushing.flat_map(|flushes| {
                [(true, false), (false, false), (true, true)].map(|(fuses, prefers_second)| {
                    Policy { fuses, prefers_second, flushes, ..Policy::default() }
                })
            });
        all.filter(|policy| *policy != choices.policy).collect()
    }

    /// A run on these inputs that reaches the probe, if one does under some policy.
    pub(super) fn replay_for(&self, probe: ProbeId, inputs: &Assignment, steps: u64) -> Trace {
        let usual = self.replay(inputs, steps, self.usual_policy());
        if self.confirms(&usual, probe) {
            return usual;
        }
        let mut others =
            self.alternatives(&usual).into_iter().map(|policy| self.replay(inputs, steps, policy));
        others.find(|run| self.confirms(run, probe)).unwrap_or(usual)
    }

    pub(super) fn rerun(&self, run: &Trace, policy: Policy) -> Trace {
        self.replay(&run.assignment(), 2 * run.steps + 1000, policy)
    }

    /// The probes among these that the run's inputs reach under every policy.
    pub(super) fn robustly_reached(&self, run: &Trace, mut probes: Vec<ProbeId>) -> Vec<ProbeId> {
        for policy in self.alternatives(run) {
            if !probes.is_empty() {
                let other = self.rerun(run, policy);
                probes.retain(|probe| self.confirms(&other, *probe));
            }
        }
        probes
    }

    /// Whether a new witness for these probes would need more than the old one.
    pub(super) fn is_more_fragile(&self, new: &Trace, old: &Trace, probes: &[ProbeId]) -> bool {
        let robust = self.robustly_reached(new, probes.to_vec());
        let fragile = probes.iter().filter(|probe| !robust.contains(probe)).copied().collect();
        !self.robustly_reached(old, fragile).is_empty()
    }
}
