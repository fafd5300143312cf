//! Splits the goals of a program into tasks.
//!
//! A task's verdicts and witnesses do not depend on which others are done, or where. So they come
//! out the same on one thread, on many, and in shards.

mod calls;

use std::collections::{BTreeMap, BTreeSet};

pub use calls::CallGraph;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use ulpine_ir::{FunctionId, ProbeId};

use crate::Settings;
use crate::check::{Kind, Program, Site};

/// Functions that call one another share runs, which costs less, until their task has this many goals.
const FULL: usize = 512;

/// The goals of some functions.
pub struct Task {
    pub sites: Vec<Site>,
}

impl Task {
    pub fn probes(&self) -> BTreeSet<ProbeId> {
        self.sites.iter().flat_map(|site| &site.ways).flatten().copied().collect()
    }

    /// A guess at its cost: each goal is a query about as large as its function.
    pub fn size(&self, program: &Program) -> u64 {
        let of_site = |site: &Site| program.functions[site.function.0].registers as u64 + 16;
        self.sites.iter().map(|site| of_site(site) * site.ways.len() as u64).sum()
    }
}

/// The tasks, in the order of the source. `kinds` are sought in each function that `by_name` does not list.
pub fn tasks(
    program: &Program,
    calls: &CallGraph,
    settings: &Settings,
    kinds: &[Kind],
    by_name: &BTreeMap<String, Vec<Kind>>,
) -> Vec<Task> {
    let nearest = calls.nearest_entries(program);
    let is_sequence_test = settings.must_return && program.environment.sequence.is_some();
    let is_goal = |site: &&Site| {
        let name = &program.functions[site.function.0].name;
        let own = by_name.get(name);
        // What one caller does not run of a callee is not dead code, so only faults are sought there.
        own.map_or(kinds, Vec::as_slice).contains(&site.kind)
            && (program.entries.contains(&site.function)
                || site.kind == Kind::Path
                || (settings.must_return && program.private.contains(&site.function))
                || program.is_in_sequence(site.function)
                || (is_sequence_test && nearest[site.function.0].is_some())
                || (site.kind.is_fault() && nearest[site.function.0].is_some()))
    };
    // A test of one function may cover a goal of another, so for tests a family is never split.
    let (leaders, full) =
        (calls.families(program), if settings.must_return { usize::MAX } else { FULL });
    let mut tasks: Vec<Task> = Vec::new();
    let mut filling: FxHashMap<Option<FunctionId>, usize> = FxHashMap::default();
    for sites in by_function(program, program.sites.iter().filter(is_goal)) {
        let leader = leaders[sites[0].function.0];
        match filling.get(&leader).map(|number| &mut tasks[*number]) {
            Some(task) if task.sites.len() < full => task.sites.extend(sites),
            _ => {
                filling.insert(leader, tasks.len());
                tasks.push(Task { sites });
            }
        }
    }
    tasks
}

/// The goals of each function as it is written. Each unit that includes a header has its own copy
/// of a function there, and each copy is one more way to the same goal.
fn by_function<'p>(
    program: &Program,
    sites: impl Iterator<Item = &'p Site>,
) -> impl Iterator<Item = Vec<Site>> {
    let mut functions: IndexMap<_, IndexMap<_, Site>> = IndexMap::new();
    // A macro may put several goals of one kind in one place.
    let mut counts: FxHashMap<_, usize> = FxHashMap::default();
    for site in sites {
        let function = &program.functions[site.function.0];
        let goal = (site.span, site.kind, &site.detail);
        let count = counts.entry((site.function, goal)).and_modify(|n| *n += 1).or_default();
        let goals = functions.entry((function.span, &function.name)).or_default();
        goals
            .entry((goal, *count))
            .and_modify(|first| first.ways.extend(site.ways.iter().cloned()))
            .or_insert_with(|| site.clone());
    }
    functions.into_values().map(|goals| goals.into_values().collect())
}
