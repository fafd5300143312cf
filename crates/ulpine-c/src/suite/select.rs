//! Picks few runs that between them cover every goal that was reached.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;
use ulpine_analysis::analysis::Analysis;
use ulpine_analysis::decide::Verdict;
use ulpine_analysis::machine::Trace;
use ulpine_ir::ProbeId;

use super::namespace::Namespace;

pub(crate) struct Test {
    pub name: String,
    /// Its place in [`Analysis::searches`].
    pub search: usize,
    pub run: Arc<Trace>,
    /// The lines of the goals that it is there for.
    pub lines: BTreeSet<u32>,
}

pub(crate) struct Selection {
    pub tests: Vec<Test>,
    test_for: BTreeMap<ProbeId, usize>,
    /// For each of [`Analysis::sites`], the way to it that the tests take.
    ways: Vec<Option<Vec<ProbeId>>>,
}

impl Selection {
    pub(super) fn new(analysis: &mut Analysis, namespace: &Namespace) -> Selection {
        let picked = cover(analysis);
        let shrink = |(search, run, probes): (usize, _, Vec<_>)| {
            let by = &analysis.searches[search];
            (search, if by.progress.is_stopped() { run } else { by.shrink(run, &probes) }, probes)
        };
        let picked: Vec<_> = picked.into_par_iter().map(shrink).collect();
        let mut selection =
            Selection { tests: Vec::new(), test_for: BTreeMap::new(), ways: Vec::new() };
        let (program, mut counts) = (analysis.program, BTreeMap::new());
        let holders: BTreeSet<_> = analysis.sites.iter().map(|site| site.function).collect();
        for (number, (search, run, probes)) in picked.into_iter().enumerate() {
            // A caller from another task has tests of its own, whose names these must not take.
            let entry = analysis.searches[search].entry.function;
            let holder = probes.first().map(|probe| program.probes[probe.0].function);
            let holder = holder.filter(|_| !holders.contains(&entry));
            let count = counts.entry((holder, entry)).and_modify(|n| *n += 1).or_insert(1);
            let holder = holder.map(|holder| &program.functions[holder.0]);
            let name = namespace.test_name(holder, &program.functions[entry.0], *count);
            selection.test_for.extend(probes.into_iter().map(|probe| (probe, number)));
            // A test may also pass through a callee's goal that the callee's own search left open.
            for &probe in run.reached.keys() {
                if analysis.searches[search].confirms(&run, probe) {
                    selection.test_for.entry(probe).or_insert(number);
                    analysis.merge(probe, search, Verdict::Reached(run.clone()));
                }
            }
            selection.tests.push(Test { name, search, run, lines: BTreeSet::new() });
        }
        for site in &analysis.sites {
            let way = site
                .ways
                .iter()
                .find(|way| way.iter().all(|probe| selection.test_for.contains_key(probe)));
            for probe in way.into_iter().flatten() {
                let line = analysis.program.sources.line_number(site.span);
                selection.tests[selection.test_for[probe]].lines.insert(line);
            }
            selection.ways.push(way.cloned());
        }
        selection
    }

    pub(crate) fn way(&self, site: usize) -> Option<&[ProbeId]> {
        self.ways[site].as_deref()
    }

    pub(crate) fn test_for(&self, probe: ProbeId) -> Option<&Test> {
        self.test_for.get(&probe).map(|number| &self.tests[*number])
    }
}

/// Runs, each with its search and the probes that it must reach. Those of one search are together.
fn cover(analysis: &Analysis) -> Vec<(usize, Arc<Trace>, Vec<ProbeId>)> {
    // Conditions share evaluations where they can, which keeps MC/DC near one test a condition.
    let mut needed = BTreeSet::new();
    for site in &analysis.sites {
        let new = |way: &&[ProbeId]| way.iter().filter(|probe| !needed.contains(*probe)).count();
        needed.extend(analysis.ways_reached(site).min_by_key(new).into_iter().flatten());
    }
    let mut by_search: BTreeMap<usize, (Vec<ProbeId>, Vec<Arc<Trace>>)> = BTreeMap::new();
    for (probe, (search, verdict)) in &analysis.verdicts {
        if let Verdict::Reached(run) = verdict {
            let (probes, runs) = by_search.entry(*search).or_default();
            probes.extend(needed.get(probe));
            if !runs.iter().any(|known| Arc::ptr_eq(known, run)) {
                runs.push(run.clone());
            }
        }
    }
    let mut picked = Vec::new();
    for (search, (mut probes, mut runs)) in by_search {
        // A run that wraps a shift stands only for the probes that have no better witness.
        let may_wrap = |probe| matches!(analysis.verdict(probe), Verdict::Reached(run) if run.wrapped_a_shift());
        let reaches = |run: &Trace, probe: &ProbeId| {
            (!run.wrapped_a_shift() || may_wrap(*probe))
                && analysis.searches[search].confirms(run, *probe)
        };
        // Drop each run that the others make needless, trying those that reach least first.
        runs.sort_by_cached_key(|run| {
            std::cmp::Reverse(probes.iter().filter(|probe| reaches(run, probe)).count())
        });
        for position in (0..runs.len()).rev() {
            let run = runs.remove(position);
            if probes.iter().any(|probe| {
                reaches(&run, probe) && !runs.iter().any(|other| reaches(other, probe))
            }) {
                runs.insert(position, run);
            }
        }
        for run in runs {
            let own = probes.extract_if(.., |probe| reaches(&run, probe)).collect();
            picked.push((search, run, own));
        }
    }
    picked
}
