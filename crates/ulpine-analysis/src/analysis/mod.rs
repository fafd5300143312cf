//! Decides the goals of one task, from each function that may run them.
//!
//! A goal is reached if a run of any entry reaches it, and impossible if none can. The work goes in
//! rounds, each with more for every query than the last, so the cheap goals are settled first.

mod accounts;
mod callers;

use std::collections::{BTreeMap, BTreeSet};

use accounts::Accounts;
use rayon::prelude::*;
use ulpine_ir::{FunctionId, ProbeId};

use crate::check::{Program, Site};
use crate::decide::finding::{self, Finding};
use crate::decide::{Inquiry, Proof, Search, Verdict};
use crate::plan::{CallGraph, Task};
use crate::progress::Progress;
use crate::settings::Settings;

/// What the tasks of one program share.
pub struct Context<'a> {
    pub program: &'a Program,
    pub calls: &'a CallGraph,
    pub settings: &'a Settings,
    pub progress: &'a Progress<'a>,
}

pub struct Analysis<'a> {
    pub program: &'a Program,
    pub searches: Vec<Search<'a>>,
    pub sites: Vec<&'a Site>,
    /// Each with the place in `searches` of the one that gave it.
    pub verdicts: BTreeMap<ProbeId, (usize, Verdict)>,
    /// What is known of each fault whose witness is shown, once the analysis is finished.
    pub findings: BTreeMap<ProbeId, Finding>,
    pub warnings: Vec<String>,
    context: &'a Context<'a>,
    /// One for each of `searches`.
    inquiries: Vec<Inquiry>,
    /// The place in `searches` of each entry that has one.
    numbers: BTreeMap<FunctionId, usize>,
    /// The places in `sites` of the goals that each probe is a part of.
    goals: BTreeMap<ProbeId, Vec<usize>>,
    accounts: Accounts,
    /// The probes that another round may settle.
    open: BTreeSet<ProbeId>,
    round: u32,
}

impl<'a> Analysis<'a> {
    pub fn new(context: &'a Context<'a>, task: &'a Task) -> Self {
        let mut goals: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (number, site) in task.sites.iter().enumerate() {
            site.ways
                .iter()
                .flatten()
                .for_each(|probe| goals.entry(*probe).or_default().push(number));
        }
        Analysis {
            program: context.program,
            searches: Vec::new(),
            sites: task.sites.iter().collect(),
            verdicts: BTreeMap::new(),
            findings: BTreeMap::new(),
            warnings: Vec::new(),
            context,
            inquiries: Vec::new(),
            numbers: BTreeMap::new(),
            goals,
            accounts: Accounts::new(&task.sites, context.settings.budget),
            open: task.probes(),
            round: 0,
        }
    }

    /// Does one more round, and says whether any goal is left for the next.
    pub fn advance(&mut self) -> bool {
        let probes = std::mem::take(&mut self.open);
        let count = probes.len();
        self.ask_entries(probes);
        self.context.progress.advance(count - self.open.len());
        self.round += 1;
        !self.open.is_empty()
    }

    /// Does the rounds that are left, and then makes the witnesses plain.
    pub fn finish(&mut self) {
        while self.advance() {}
        self.warnings.extend(self.inquiries.iter_mut().flat_map(|it| it.warnings.drain(..)));
        let ways = self.sites.iter().flat_map(|site| {
            // Tests choose among all the ways.
            self.ways_reached(site).take(if self.context.settings.must_return {
                usize::MAX
            } else {
                1
            })
        });
        let shown: BTreeSet<_> = ways.flatten().copied().collect();
        let mut witnesses: Vec<Vec<_>> = self.searches.iter().map(|_| Vec::new()).collect();
        for (probe, (search, verdict)) in &mut self.verdicts {
            if let (Verdict::Reached(run), true) = (verdict, shown.contains(probe)) {
                witnesses[*search].push((*probe, run));
            }
        }
        self.searches
            .par_iter()
            .zip(witnesses)
            .for_each(|(search, own)| search.improve_witnesses(own));
        self.findings = finding::examine(&self.searches, &mut self.verdicts, &shown);
    }

    /// The last query about a probe from each entry that was asked, as SMT-LIB, if they are kept.
    pub fn queries(&self, probe: ProbeId) -> impl Iterator<Item = (&str, &str)> {
        self.searches.iter().zip(&self.inquiries).filter_map(move |(search, inquiry)| {
            Some((&*search.entry.function().name, &**inquiry.queries.get(&probe)?))
        })
    }

    /// Keeps the verdict that says the most can happen, and of two witnesses the plainer.
    pub fn merge(&mut self, probe: ProbeId, search: usize, verdict: Verdict) {
        let rank = |verdict: &Verdict| match verdict {
            Verdict::Reached(run) => run.plainness(probe) as u8,
            Verdict::Unknown(_) => u8::MAX - 1,
            Verdict::Impossible(_) => u8::MAX,
        };
        match (self.verdicts.get_mut(&probe), verdict) {
            (Some((_, Verdict::Impossible(old))), Verdict::Impossible(new)) => old.join(new),
            (Some((_, old)), verdict) if rank(old) <= rank(&verdict) => {}
            (_, verdict) => drop(self.verdicts.insert(probe, (search, verdict))),
        }
    }

    /// A probe that no search was asked about is in a function that none of them calls.
    pub fn verdict(&self, probe: ProbeId) -> &Verdict {
        static UNCALLED: Verdict = Verdict::Impossible(Proof {
            libm: BTreeSet::new(),
            because: Vec::new(),
            invariant: Vec::new(),
        });
        self.verdicts.get(&probe).map_or(&UNCALLED, |(_, verdict)| verdict)
    }

    /// The ways to a goal that runs have been found for.
    pub fn ways_reached(&self, site: &'a Site) -> impl Iterator<Item = &'a [ProbeId]> {
        let is_reached = |probe: &ProbeId| matches!(self.verdict(*probe), Verdict::Reached(_));
        site.ways.iter().map(Vec::as_slice).filter(move |way| way.iter().all(is_reached))
    }
}
