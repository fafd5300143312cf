//! Decides the goals of one task, from each function that may run them.
//!
//! A goal is reached if a run of any entry reaches it, and impossible if none can. Its own function
//! is asked first. Then, while it is open, its callers are, from the nearest outwards.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rayon::prelude::*;
use ulpine_ir::{FunctionId, ProbeId, Program, Site};

use crate::Settings;
use crate::decide::{Decided, Proof, Search, Verdict};
use crate::machine::Entry;
use crate::plan::{CallGraph, Task};
use crate::progress::{INTERRUPTED, Progress};

/// A goal that this many searches have left unknown is not worth the time of another.
const PATIENCE: u32 = 4;
/// The most callers that are asked side by side. The first few go alone, as one is often enough.
const BATCH: usize = 16;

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
    pub warnings: Vec<String>,
    context: &'a Context<'a>,
    /// The place in `searches` of each entry that has one.
    numbers: BTreeMap<FunctionId, usize>,
    /// The entries that were not analysed for all their inputs.
    restricted: BTreeSet<FunctionId>,
    /// Whether an entry's callers can add nothing: it is not restricted, and left nothing unknown.
    conclusive: BTreeMap<FunctionId, bool>,
    /// How many searches have left each probe unknown.
    attempts: BTreeMap<ProbeId, u32>,
}

impl<'a> Analysis<'a> {
    pub fn run(context: &'a Context<'a>, task: &'a Task) -> Self {
        let (searches, verdicts, warnings, numbers, restricted, conclusive, attempts) =
            Default::default();
        let mut analysis = Analysis {
            program: context.program,
            searches,
            sites: task.sites.iter().collect(),
            verdicts,
            warnings,
            context,
            numbers,
            restricted,
            conclusive,
            attempts,
        };
        let probes = task.probes();
        context.progress.withdraw(probes.len());
        let holders: BTreeSet<_> = probes.iter().map(|probe| analysis.holder(*probe)).collect();
        let own: Vec<_> = holders.intersection(&context.program.entries).copied().collect();
        analysis.ask(&own, &probes, |entry, holder| holder == entry || !context.is_entry(holder));
        analysis.ask_callers(&own);
        analysis
    }

    fn ask_callers(&mut self, own: &[FunctionId]) {
        let (context, mut open) = (self.context, self.open());
        let mut seen: BTreeSet<_> = open.iter().map(|probe| self.holder(*probe)).collect();
        let mut queue: VecDeque<_> = seen.iter().copied().collect();
        while !open.is_empty() && !queue.is_empty() {
            if context.progress.is_stopped() {
                return open.into_iter().for_each(|probe| self.merge(probe, 0, interrupted()));
            }
            let count = (self.searches.len() / 2).clamp(1, BATCH).min(queue.len());
            let batch: Vec<_> = queue.drain(..count).collect();
            let entries: Vec<_> = batch.iter().copied().filter(|f| context.is_entry(*f)).collect();
            self.ask(&entries, &open, |entry, holder| {
                holder != entry && (context.is_entry(holder) || own.binary_search(&entry).is_err())
            });
            for function in batch.into_iter().filter(|f| self.conclusive.get(f) != Some(&true)) {
                queue.extend(context.calls.callers(function).iter().filter(|f| seen.insert(**f)));
            }
            if !entries.is_empty() {
                open = self.open();
            }
        }
    }

    /// The probes that a caller could yet say something new about.
    fn open(&self) -> BTreeSet<ProbeId> {
        let unreached = self.sites.iter().filter(|site| self.ways_reached(site).next().is_none());
        let is_open = |probe: &ProbeId| {
            let holder = self.holder(*probe);
            // A function that was analysed for all its inputs has nothing to learn from its callers.
            (!self.context.is_entry(holder) || self.restricted.contains(&holder))
                && !matches!(self.verdict(*probe), Verdict::Reached(_))
                && self.attempts.get(probe).is_none_or(|attempts| *attempts < PATIENCE)
        };
        unreached.flat_map(|site| &site.ways).flatten().copied().filter(is_open).collect()
    }

    /// Asks each entry about the probes that it may run and that `is_asked` picks by their function.
    fn ask(
        &mut self,
        entries: &[FunctionId],
        probes: &BTreeSet<ProbeId>,
        is_asked: impl Fn(FunctionId, FunctionId) -> bool + Sync,
    ) {
        if entries.is_empty() {
            return;
        }
        let mut by_holder: BTreeMap<_, Vec<_>> = BTreeMap::new();
        probes.iter().for_each(|p| by_holder.entry(self.holder(*p)).or_default().push(*p));
        let numbers: Vec<_> = entries.iter().map(|entry| self.search_from(*entry)).collect();
        let decide = |number: &usize| {
            let search = &self.searches[*number];
            let holders = search.entry.effects.functions.iter();
            let holders = holders.filter(|holder| is_asked(search.entry.function, **holder));
            let asked: Vec<_> =
                holders.filter_map(|holder| by_holder.get(holder)).flatten().copied().collect();
            (!asked.is_empty()).then(|| decide(search, &asked))
        };
        let results: Vec<_> = numbers.par_iter().map(decide).collect();
        for (number, decided) in numbers.into_iter().zip(results) {
            decided.into_iter().for_each(|decided| self.record(number, decided));
        }
    }

    fn search_from(&mut self, function: FunctionId) -> usize {
        let Context { program, settings, progress, .. } = *self.context;
        *self.numbers.entry(function).or_insert_with(|| {
            let (entry, &Settings { unwind, timeout, libm_ulps, must_return }) =
                (Entry::new(program, function), settings);
            self.searches.push(Search { entry, unwind, timeout, libm_ulps, must_return, progress });
            self.searches.len() - 1
        })
    }

    fn record(&mut self, search: usize, decided: Decided) {
        let entry = &self.searches[search].entry;
        let function = entry.function;
        let is_restricted = decided.depends_on_callers
            || entry.is_main()
            || self.program.environment.rounding.is_some()
            || self.context.program.given_assumptions(function).next().is_some();
        self.restricted.extend(is_restricted.then_some(function));
        self.warnings.extend(decided.warnings);
        // A caller may call a function whose address this one only hands on.
        let mut is_conclusive = !is_restricted && entry.effects.callbacks.is_empty();
        for (probe, verdict) in decided.verdicts {
            if matches!(verdict, Verdict::Unknown(_)) {
                *self.attempts.entry(probe).or_default() += 1;
                is_conclusive = false;
            }
            self.merge(probe, search, verdict);
        }
        *self.conclusive.entry(function).or_insert(true) &= is_conclusive;
    }

    fn holder(&self, probe: ProbeId) -> FunctionId {
        self.program.probes[probe.0].function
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
        static UNCALLED: Verdict =
            Verdict::Impossible(Proof { libm: BTreeSet::new(), because: Vec::new() });
        self.verdicts.get(&probe).map_or(&UNCALLED, |(_, verdict)| verdict)
    }

    /// The ways to a goal that runs have been found for.
    pub fn ways_reached(&self, site: &'a Site) -> impl Iterator<Item = &'a [ProbeId]> {
        let is_reached = |probe: &ProbeId| matches!(self.verdict(*probe), Verdict::Reached(_));
        site.ways.iter().map(Vec::as_slice).filter(move |way| way.iter().all(is_reached))
    }
}

impl Context<'_> {
    fn is_entry(&self, function: FunctionId) -> bool {
        self.program.entries.contains(&function)
    }
}

fn interrupted() -> Verdict {
    Verdict::Unknown(INTERRUPTED.to_owned())
}

/// Gives a verdict for each probe, even if the run is stopped.
fn decide(search: &Search, probes: &[ProbeId]) -> Decided {
    let is_stopped = || search.progress.is_stopped();
    let mut decided = if is_stopped() { Decided::default() } else { search.decide(probes) };
    if is_stopped() {
        // The search may have ended before it met a pointer.
        decided.depends_on_callers = true;
        for probe in probes {
            if matches!(decided.verdicts.get(probe), None | Some(Verdict::Unknown(_))) {
                decided.verdicts.insert(*probe, interrupted());
            }
        }
    }
    decided
}
