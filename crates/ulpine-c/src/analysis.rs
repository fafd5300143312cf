//! Decides the goals of one file, from each function that it starts from.
//!
//! A goal is reached if a run of any of those functions reaches it, and impossible if none can.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::configure::Loaded;
use crate::decide::{Search, Verdict};
use crate::ir::{FunctionId, ProbeId, Program, Site};
use crate::progress::Progress;
use crate::{Kind, Options};

pub(crate) struct Analysis<'a> {
    pub program: &'a Program,
    pub searches: Vec<Search<'a>>,
    pub sites: Vec<&'a Site>,
    /// Each with the place in `searches` of the one that gave it.
    pub verdicts: BTreeMap<ProbeId, (usize, Verdict)>,
    pub warnings: Vec<String>,
}

impl<'a> Analysis<'a> {
    pub(crate) fn run(
        loaded: &'a Loaded,
        options: &Options,
        must_return: bool,
        progress: &'a Progress<'a>,
    ) -> Self {
        let (program, unwind, timeout) = (&loaded.program, options.unwind, options.timeout);
        let search = |function: &FunctionId| Search {
            entry: loaded.entry(*function),
            unwind,
            timeout,
            must_return,
            progress,
        };
        let searches: Vec<_> = loaded.entries.iter().map(search).collect();
        let entries: BTreeSet<_> = loaded.entries.iter().copied().collect();
        let callees: BTreeSet<_> =
            searches.iter().flat_map(|search| &search.entry.effects.functions).collect();
        // What one caller does not run of a callee is not dead code, so only faults are sought there.
        let is_goal = |site: &&Site| {
            entries.contains(&site.function)
                || site.kind == Kind::Path
                || (site.kind.is_fault() && callees.contains(&site.function))
        };
        let sites: Vec<_> = program.sites.iter().filter(is_goal).collect();
        let mut probes: BTreeMap<FunctionId, BTreeSet<ProbeId>> = BTreeMap::new();
        for site in &sites {
            probes.entry(site.function).or_default().extend(site.ways.iter().flatten());
        }
        let mut analysis =
            Analysis { program, searches, sites, verdicts: BTreeMap::new(), warnings: Vec::new() };

        let with_pointers = analysis
            .round(&probes, |entry, function, _| function == entry || !entries.contains(&function));
        // A function that was analysed for all its inputs has nothing more to learn from its callers.
        let is_restricted = |function: FunctionId| {
            with_pointers.contains(&function)
                || loaded.given_assumptions(function).next().is_some()
                || program.functions[function.0].name == "main"
        };
        let restricted: BTreeSet<_> =
            entries.iter().copied().filter(|function| is_restricted(*function)).collect();
        analysis.round(&probes, |entry, function, verdict| {
            function != entry
                && restricted.contains(&function)
                && !matches!(verdict, Some(Verdict::Reached(_)))
        });
        analysis
    }

    /// Decides, for each entry, the probes that `is_asked` picks by entry, function and verdict so
    /// far. Gives the entries that have pointers among their inputs.
    fn round(
        &mut self,
        probes: &BTreeMap<FunctionId, BTreeSet<ProbeId>>,
        is_asked: impl Fn(FunctionId, FunctionId, Option<&Verdict>) -> bool + Sync,
    ) -> BTreeSet<FunctionId> {
        let decide = |search: &Search| {
            let mut asked = Vec::new();
            for function in &search.entry.effects.functions {
                let so_far = |probe: &ProbeId| self.verdicts.get(probe).map(|(_, verdict)| verdict);
                let all = probes.get(function).into_iter().flatten();
                asked.extend(
                    all.filter(|probe| is_asked(search.entry.function, *function, so_far(probe))),
                );
            }
            search.decide(&asked)
        };
        let results: Vec<_> = self.searches.par_iter().map(decide).collect();
        let mut with_pointers = BTreeSet::new();
        for (number, decided) in results.into_iter().enumerate() {
            let entry = &self.searches[number].entry;
            with_pointers.extend(decided.has_pointer_inputs.then_some(entry.function));
            if decided.vacuous {
                let name = &entry.function().name;
                self.warnings.push(format!(
                    "no input of `{name}` meets the assumptions, so none of it can run"
                ));
            }
            for (probe, verdict) in decided.verdicts {
                self.merge(probe, number, verdict);
            }
        }
        with_pointers
    }

    /// Keeps the verdict that says the most can happen, and of two witnesses the plainer.
    pub(crate) fn merge(&mut self, probe: ProbeId, search: usize, verdict: Verdict) {
        let rank = |verdict: &Verdict| match verdict {
            Verdict::Reached(run) => run.plainness(probe) as u8,
            Verdict::Unknown(_) => u8::MAX - 1,
            Verdict::Impossible => u8::MAX,
        };
        if self.verdicts.get(&probe).is_none_or(|(_, old)| rank(&verdict) < rank(old)) {
            self.verdicts.insert(probe, (search, verdict));
        }
    }

    /// A probe that no search was asked about is in a function that none of them calls.
    pub(crate) fn verdict(&self, probe: ProbeId) -> &Verdict {
        self.verdicts.get(&probe).map_or(&Verdict::Impossible, |(_, verdict)| verdict)
    }

    /// The ways to a goal that runs have been found for.
    pub(crate) fn ways_reached(&self, site: &'a Site) -> impl Iterator<Item = &'a [ProbeId]> {
        let is_reached = |probe: &ProbeId| matches!(self.verdict(*probe), Verdict::Reached(_));
        site.ways.iter().map(Vec::as_slice).filter(move |way| way.iter().all(is_reached))
    }
}
