//! What is known of the probes that one entry has been asked about. It lasts from round to round.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ulpine_ir::ProbeId;

use super::depth::Depth;
use super::pending::Pending;
use super::prospects::overrun;
use super::sample::Yield;
use super::{Search, Verdict};
use crate::budget::Budget;
use crate::machine::{LoopId, Trace};

#[derive(Default)]
pub(crate) struct Inquiry {
    pub(super) open: BTreeMap<ProbeId, Pending>,
    pub(super) verdicts: BTreeMap<ProbeId, Verdict>,
    /// The runs with free inputs so far.
    pub(super) traces: BTreeMap<Depth, Trace>,
    pub(super) long_loops: BTreeSet<LoopId>,
    /// What [`Inquiry::unreachable`] gave after the last search for overruns.
    pub(super) overruns_missed: usize,
    /// The probes that long runs can do no more for.
    pub(super) run_long: BTreeSet<ProbeId>,
    /// A verdict may rest on what we assume of pointers, or on the function not being inlined.
    pub depends_on_callers: bool,
    pub warnings: Vec<String>,
    /// The last query about each probe, if they are kept.
    pub queries: BTreeMap<ProbeId, String>,
}

/// What one probe may spend in a round.
#[derive(Clone, Copy)]
pub(crate) struct Grant {
    pub left: Budget,
    /// No other entry is waiting for the same budget.
    pub is_sole: bool,
}

impl Inquiry {
    /// It is final.
    pub(crate) fn verdict(&self, probe: ProbeId) -> Option<&Verdict> {
        self.verdicts.get(&probe)
    }

    /// Why a probe is still open, if there is more to say than that its budget ran out.
    pub(crate) fn obstacle(&self, probe: ProbeId) -> Option<&str> {
        self.open.get(&probe)?.obstacle()
    }

    /// The probes for which this run is the first witness, or a better one.
    pub(super) fn news(&self, search: &Search, run: &Trace) -> Vec<ProbeId> {
        let is_news = |probe: &ProbeId| {
            let is_better = !run.wrapped_a_shift()
                && matches!(self.verdicts.get(probe), Some(Verdict::Reached(old)) if old.wrapped_a_shift());
            (is_better || self.open.contains_key(probe)) && search.confirms(run, *probe)
        };
        run.reached.keys().copied().filter(is_news).collect()
    }

    /// Credits a run with all that it reaches.
    pub(super) fn settle(&mut self, search: &Search, run: &Arc<Trace>) -> Yield {
        self.credit(search, run, self.news(search, run))
    }

    pub(super) fn credit(
        &mut self,
        search: &Search,
        run: &Arc<Trace>,
        probes: Vec<ProbeId>,
    ) -> Yield {
        let before = self.open.len();
        for (probe, reach) in run.reached.iter().filter(|(_, reach)| reach.at_all.is_node()) {
            if let Some(pending) = self.open.get_mut(probe).filter(|it| it.may_be_proved)
                && let Some(gap) = overrun(run, reach)
            {
                pending.rule_out_proof(Some(gap.describe(&search.entry.program.sources)));
            }
        }
        probes.into_iter().for_each(|probe| self.close(probe, Verdict::Reached(run.clone())));
        match self.open.len() {
            _ if search.progress.is_stopped() => Yield::All,
            _ if self.open.values().all(|pending| !pending.may_be_reached) => Yield::All,
            left if left < before => Yield::Some,
            _ => Yield::Nothing,
        }
    }

    /// How many probes are open only in the hope of a proof.
    pub(super) fn unreachable(&self) -> usize {
        self.open.values().filter(|it| it.may_be_proved && !it.may_be_reached).count()
    }

    pub(super) fn close(&mut self, probe: ProbeId, verdict: Verdict) {
        self.open.remove(&probe);
        self.verdicts.insert(probe, verdict);
    }

    pub(super) fn witnesses(&self) -> Vec<Arc<Trace>> {
        let mut seen = BTreeSet::new();
        let runs = self.verdicts.values().filter_map(|verdict| match verdict {
            Verdict::Reached(run) => Some(run),
            _ => None,
        });
        runs.filter(|run| seen.insert(Arc::as_ptr(run))).cloned().collect()
    }
}
