//! One round's walk up the call graph.
//!
//! A probe's own function is asked first. Its callers are asked only if it was not analysed for all
//! its inputs, and theirs likewise. Callees come before callers, so that each entry is asked once,
//! about all that is open beneath it.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use ulpine_ir::{FunctionId, ProbeId};

use super::Analysis;
use crate::decide::{Grant, Inquiry, Search, Verdict};
use crate::machine::Entry;
use crate::progress::INTERRUPTED;

/// A probe that this many entries have left unknown is not worth asking another about.
const MAX_UNKNOWNS: u32 = 4;
/// The most entries that are asked side by side.
const BATCH: usize = 8;

#[derive(Default)]
struct Walk {
    /// The probes that wait for each function, by its height in the call graph.
    queue: BTreeMap<(u32, FunctionId), Vec<ProbeId>>,
    seen: BTreeSet<(FunctionId, ProbeId)>,
    unknowns: BTreeMap<ProbeId, u32>,
}

/// A function, and the probes that have come up to it.
type Visit = (FunctionId, Vec<ProbeId>);

impl Analysis<'_> {
    /// Gives each of these probes a verdict anew, and notes those that another round may change.
    pub(super) fn ask_entries(&mut self, probes: BTreeSet<ProbeId>) {
        let mut walk = Walk::default();
        self.accounts.begin_round();
        for probe in probes {
            self.verdicts.remove(&probe);
            self.send(&mut walk, probe, self.holder(probe));
        }
        while !walk.queue.is_empty() {
            let batch = self.next_batch(&mut walk);
            self.ask(&batch);
            for (function, probes) in batch {
                for probe in probes {
                    if self.record(&mut walk, function, probe) {
                        let callers = self.context.calls.callers(function);
                        callers.iter().for_each(|caller| self.send(&mut walk, probe, *caller));
                    }
                }
            }
        }
        let open = std::mem::take(&mut self.open);
        self.open = open.into_iter().filter(|probe| !self.is_settled(*probe)).collect();
    }

    fn send(&self, walk: &mut Walk, probe: ProbeId, function: FunctionId) {
        if walk.seen.insert((function, probe)) {
            let height = self.context.calls.height(function);
            walk.queue.entry((height, function)).or_default().push(probe);
        }
    }

    /// Functions of one height. After the first round, no two of them spend from one budget.
    fn next_batch(&self, walk: &mut Walk) -> Vec<Visit> {
        let (mut batch, mut accounts) = (Vec::new(), BTreeSet::new());
        let lowest = walk.queue.keys().next().map(|(height, _)| *height);
        while let Some(next) = walk.queue.first_entry().filter(|it| Some(it.key().0) == lowest) {
            let own: BTreeSet<_> =
                next.get().iter().map(|probe| self.accounts.number(*probe)).collect();
            if batch.len() == BATCH || self.round > 0 && !own.is_disjoint(&accounts) {
                break;
            }
            accounts.extend(own);
            let ((_, function), mut probes) = next.remove_entry();
            probes.retain(|probe| {
                let is_first_ask = self.round == 0 && self.holder(*probe) == function;
                let unknowns = walk.unknowns.get(probe).copied().unwrap_or(0);
                is_first_ask || !self.is_settled(*probe) && unknowns < MAX_UNKNOWNS
            });
            batch.push((function, probes));
        }
        batch
    }

    /// Lets each entry of the batch work on those of its probes that have no final verdict from it.
    fn ask(&mut self, batch: &[Visit]) {
        let mut jobs = Vec::new();
        for (function, probes) in batch {
            if probes.is_empty() || !self.program.entries.contains(function) {
                continue;
            }
            let number = self.search_from(*function);
            let is_open = |probe: &&ProbeId| {
                self.may_run(number, **probe) && self.inquiries[number].verdict(**probe).is_none()
            };
            let grant = |probe: &ProbeId| (*probe, self.accounts.grant(*probe));
            let mut grants: BTreeMap<_, Grant> = probes.iter().filter(is_open).map(grant).collect();
            grants.retain(|_, grant| !grant.left.is_spent() && !self.context.progress.is_stopped());
            if !grants.is_empty() {
                jobs.push((
                    number,
                    std::mem::take(&mut self.inquiries[number]),
                    grants.clone(),
                    grants,
                ));
            }
        }
        jobs.par_iter_mut().for_each(|(number, inquiry, _, grants)| {
            self.searches[*number].round(inquiry, self.round, grants);
        });
        for (number, inquiry, before, after) in jobs {
            self.inquiries[number] = inquiry;
            for (probe, grant) in before {
                self.accounts.charge(probe, grant.left.less(after[&probe].left));
            }
        }
    }

    /// Takes in what a function says of a probe, and says whether its callers are to be asked.
    fn record(&mut self, walk: &mut Walk, function: FunctionId, probe: ProbeId) -> bool {
        let Some(&number) = self.numbers.get(&function).filter(|it| self.may_run(**it, probe))
        else {
            return true;
        };
        let (entry, inquiry) = (&self.searches[number].entry, &self.inquiries[number]);
        let is_restricted = inquiry.depends_on_callers
            || entry.is_main()
            || self.program.environment.rounding.is_some()
            || self.program.given_assumptions(function).next().is_some();
        let is_unknown = matches!(inquiry.verdict(probe), Some(Verdict::Unknown(_)));
        // A caller may call a function whose address this one only hands on.
        let is_partial = is_unknown || !entry.effects.callbacks.is_empty();
        let verdict = inquiry.verdict(probe).cloned().unwrap_or_else(|| {
            let limit = self.accounts.limit_reached(probe);
            if self.context.progress.is_stopped() {
                return Verdict::Unknown(INTERRUPTED.to_owned());
            } else if limit.is_none() {
                self.accounts.note_waiting(probe);
                self.open.insert(probe);
            }
            let limit = limit.unwrap_or(ulpine::Reason::Timeout);
            Verdict::Unknown(
                inquiry.obstacle(probe).map_or_else(|| limit.to_string(), str::to_owned),
            )
        });
        *walk.unknowns.entry(probe).or_default() += u32::from(is_unknown);
        self.merge(probe, number, verdict);
        is_restricted || is_partial && function != self.holder(probe)
    }

    /// It is reached, or each goal that it is a part of has been reached in another way.
    fn is_settled(&self, probe: ProbeId) -> bool {
        let is_reached = |site: &usize| self.ways_reached(self.sites[*site]).next().is_some();
        matches!(self.verdict(probe), Verdict::Reached(_))
            || self.goals[&probe].iter().all(is_reached)
    }

    fn search_from(&mut self, function: FunctionId) -> usize {
        let (settings, progress) = (self.context.settings, self.context.progress);
        *self.numbers.entry(function).or_insert_with(|| {
            self.searches.push(Search {
                entry: Entry::new(self.program, function),
                settings,
                progress,
            });
            self.inquiries.push(Inquiry::default());
            self.searches.len() - 1
        })
    }

    fn may_run(&self, search: usize, probe: ProbeId) -> bool {
        self.searches[search].entry.effects.functions.contains(&self.holder(probe))
    }

    fn holder(&self, probe: ProbeId) -> FunctionId {
        self.program.probes[probe.0].function
    }
}
