//! Witnesses that hold only because the host's libm, and nothing else, gave each call's result.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use ulpine_ir::ProbeId;
use ulpine_ir::libm::Results;

use super::{Search, Verdict};
use crate::machine::Trace;
use crate::machine::float::Policy;

impl Search<'_> {
    /// Puts a plainer witness in the place of each such one, or else says why there is none.
    pub(super) fn refuse_host_only_witnesses<'v>(
        &self,
        verdicts: impl Iterator<Item = (&'v ProbeId, &'v mut Verdict)>,
    ) {
        // Many probes share a run. Each is held here so that no other takes its address.
        let mut reruns = FxHashMap::default();
        for (&probe, verdict) in verdicts {
            let Verdict::Reached(run) = verdict else { continue };
            let (_, others) = reruns
                .entry(Arc::as_ptr(run))
                .or_insert_with(|| (run.clone(), self.with_other_results(run)));
            let Some(other) = others.iter().find(|other| !self.confirms(other, probe)) else {
                continue;
            };
            let names = Vec::from_iter(run.libm.iter().map(|function| format!("`{function}`")));
            let cause = match other.float_choices.policy.libm {
                Results::Least | Results::Greatest => "the library's known error in",
                _ => "whether the compiler folds a call of",
            };
            self.simplify(vec![(probe, run)]);
            if !self.holds_with_any_library(run, probe) {
                *verdict =
                    Verdict::Unknown(format!("it depends on {cause} {}", names.join(" or ")));
            }
        }
    }

    pub(super) fn holds_with_any_library(&self, run: &Trace, probe: ProbeId) -> bool {
        self.with_other_results(run).iter().all(|other| self.confirms(other, probe))
    }

    /// The generated tests keep the compiler from folding.
    fn with_other_results(&self, run: &Trace) -> Vec<Trace> {
        let choices = &run.float_choices;
        let mut waiting = choices.libm.alternatives(Results::Host, !self.settings.must_return);
        let mut others = Vec::new();
        while let Some(libm) = waiting.pop() {
            let policy = Policy { libm, ..choices.policy };
            let mut other = self.rerun(run, policy);
            other.float_choices.policy = policy;
            waiting.extend(other.float_choices.libm.alternatives(libm, true));
            others.push(other);
        }
        others
    }
}
