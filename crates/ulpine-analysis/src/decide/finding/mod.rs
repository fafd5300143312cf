//! Makes the faults that are reached easy to judge: each gets its mildest witness that we can find,
//! cut down to the inputs that matter, and an account of what sets it off.
//!
//! No verdict changes here. A witness is only ever replaced by another run that reaches its probe.

mod describe;
mod extremity;
mod ladder;
mod mild;
mod origin;
mod relevant;
mod shorten;
mod trigger;
mod tuning;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use describe::Finding;
pub use extremity::Extremity;
use ladder::Mildest;
use origin::Origins;
use rayon::prelude::*;
pub use trigger::{Caveat, Trigger};
use ulpine_ir::ProbeId;

use super::depth::Depth;
use super::{Search, Verdict};
use crate::machine::Trace;
use crate::timings::Stage;

/// One entry's witnesses, and its run with free inputs once that is needed.
struct Examination<'a> {
    mildest: Mildest<'a>,
    free: Option<Trace>,
}

/// Examines the faults among these probes. Each verdict has the number of the search that gave it.
pub(crate) fn examine(
    searches: &[Search],
    verdicts: &mut BTreeMap<ProbeId, (usize, Verdict)>,
    probes: &BTreeSet<ProbeId>,
) -> BTreeMap<ProbeId, Finding> {
    let new = |search| Examination {
        mildest: Mildest { search, witnesses: BTreeMap::new() },
        free: None,
    };
    let mut all: Vec<_> = searches.iter().map(new).collect();
    for probe in probes {
        if let Some((number, Verdict::Reached(run))) = verdicts.get(probe)
            && searches[*number].entry.program.probes[probe.0].kind.is_fault()
        {
            let extremity = searches[*number].extremity(run, *probe);
            all[*number].mildest.witnesses.insert(*probe, (extremity, run.clone()));
        }
    }
    all.par_iter_mut().for_each(Examination::seek);
    prefer_callers(&mut all);
    let described: Vec<_> = all.into_par_iter().map(Examination::describe).collect();
    let mut findings = BTreeMap::new();
    for (number, own) in described.into_iter().enumerate() {
        for (probe, run, finding) in own {
            verdicts.insert(probe, (number, Verdict::Reached(run)));
            findings.insert(probe, finding);
        }
    }
    findings
}

/// A helper that takes extreme arguments to go wrong may get them from a caller with mild ones.
fn prefer_callers(all: &mut [Examination]) {
    let mut holders = BTreeMap::new();
    for (number, Examination { mildest, .. }) in all.iter().enumerate() {
        holders.extend(mildest.beyond(Extremity::PLAUSIBLE).into_iter().map(|it| (it, number)));
    }
    let from_caller = |(number, caller): (usize, &Examination)| {
        let search = caller.mildest.search;
        let is_beneath = |probe: &ProbeId| {
            let function = search.entry.program.probes[probe.0].function;
            holders[probe] != number && search.entry.effects.functions.contains(&function)
        };
        let beneath = holders.keys().copied().filter(is_beneath).collect();
        search.timed(Stage::Simplifying, || search.plausible_witnesses(beneath))
    };
    let found: Vec<_> = all.par_iter().enumerate().map(from_caller).collect();
    for (number, witnesses) in found.into_iter().enumerate() {
        for (probe, (extremity, run)) in witnesses {
            let holder = holders.get_mut(&probe).expect("it is one of theirs");
            if extremity < all[*holder].mildest.witnesses[&probe].0 {
                all[std::mem::replace(holder, number)].mildest.witnesses.remove(&probe);
                all[number].mildest.witnesses.insert(probe, (extremity, run));
            }
        }
    }
}

impl Search<'_> {
    /// Robust witnesses from this entry, for any of these faults that uniform inputs reach.
    fn plausible_witnesses(
        &self,
        mut open: BTreeSet<ProbeId>,
    ) -> Vec<(ProbeId, (Extremity, Arc<Trace>))> {
        let mut found = Vec::new();
        for rung in tuning::MILD_RUNGS {
            if open.is_empty() || self.progress.is_stopped() {
                break;
            }
            let run = Arc::new(self.run_at(rung));
            let reached = open.iter().copied().filter(|probe| self.confirms(&run, *probe));
            for probe in self.robustly_reached(&run, reached.collect()) {
                if self.holds_with_any_library(&run, probe) && open.remove(&probe) {
                    found.push((probe, (self.extremity(&run, probe), run.clone())));
                }
            }
        }
        found
    }
}

impl Examination<'_> {
    fn depth(&self) -> Depth {
        Depth::plan(self.mildest.search.settings.unwind)[0]
    }

    fn take_free(&mut self) -> Trace {
        let search = self.mildest.search;
        self.free.take().unwrap_or_else(|| search.run_free(self.depth(), &BTreeSet::new()))
    }

    fn seek(&mut self) {
        let search = self.mildest.search;
        search.timed(Stage::Simplifying, || self.mildest.shorten());
        if self.mildest.beyond(Extremity::ORDINARY).is_empty() || search.progress.is_stopped() {
            return;
        }
        search.timed(Stage::Simplifying, || {
            let (mut free, depth) = (self.take_free(), self.depth());
            self.mildest.seek(&mut free, depth);
            self.free = Some(free);
        });
    }

    fn describe(mut self) -> Vec<(ProbeId, Arc<Trace>, Finding)> {
        let search = self.mildest.search;
        if self.mildest.witnesses.is_empty() {
            return Vec::new();
        }
        let free = search.timed(Stage::Simplifying, || self.take_free());
        let origins = Origins::new(&free);
        let describe = |(probe, (_, mut run))| {
            let finding =
                search.timed(Stage::Simplifying, || search.describe(&origins, probe, &mut run));
            (probe, run, finding)
        };
        self.mildest.witnesses.into_par_iter().map(describe).collect()
    }
}
