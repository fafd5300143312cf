//! The propagate and search engines, on each independent part of a goal.

use super::statistics::Statistics;
use super::tuning;
use crate::engine::propagate::Propagator;
use crate::engine::search::Search;
use crate::engine::{Bounds, Progress};
use crate::graph::{Graph, Space};
use crate::limits::{Limits, Reason, Work};
use crate::term::TermId;
use crate::{Engine, Model, Options};

struct Part<'g> {
    graph: &'g Graph,
    propagator: Propagator<'g>,
    /// The engines that cannot go on with this part.
    retired: Vec<Engine>,
    search: Option<Search<'g>>,
}

pub(super) struct Numeric<'g> {
    pub(super) graphs: &'g [Graph],
    open: Vec<Part<'g>>,
    /// The models of the parts that are no longer open.
    found: Model,
    engine: Engine,
    seed: u64,
    statistics: Statistics,
}

impl<'g> Numeric<'g> {
    /// Propagates at the root. `None` if that refutes the goal.
    pub(super) fn new(
        graphs: &'g [Graph],
        options: &Options,
        limits: &Limits,
    ) -> Result<Option<Self>, Reason> {
        let mut open = Vec::new();
        // The last part of a program's formula is most often the one that cannot hold.
        for graph in graphs.iter().rev() {
            let Some(propagator) = Propagator::new(graph, options, limits)? else {
                return Ok(None);
            };
            open.push(Part { graph, propagator, retired: Vec::new(), search: None });
        }
        open.reverse();
        let (found, statistics) = Default::default();
        Ok(Some(Numeric {
            graphs,
            open,
            found,
            engine: options.engine,
            seed: options.seed,
            statistics,
        }))
    }

    /// Gives each engine a slice on each open part.
    pub(super) fn run(&mut self, slice: Work, limits: &Limits) -> Result<Progress, Reason> {
        limits.check_with_work()?;
        let mut place = 0;
        while let Some(part) = self.open.get_mut(place) {
            match part.run(self.engine, self.seed, slice, limits)? {
                Progress::Unsat => return Ok(Progress::Unsat),
                Progress::Paused => place += 1,
                Progress::Sat(model) => {
                    self.found.variables.extend(model.variables);
                    self.open.swap_remove(place).count(&mut self.statistics);
                }
            }
        }
        Ok(if self.open.is_empty() { Progress::Sat(self.found.clone()) } else { Progress::Paused })
    }

    /// Adds the closed parts' models to a model of the open ones.
    pub(super) fn complete(&self, mut progress: Progress) -> Progress {
        if let Progress::Sat(model) = &mut progress {
            model.variables.extend(self.found.variables.clone());
        }
        progress
    }

    pub(super) fn open_parts(&self) -> usize {
        self.open.len()
    }

    pub(super) fn open_goal(&self) -> Vec<TermId> {
        let roots = |&Part { graph, .. }| graph.roots.iter().filter_map(|&root| graph.terms[root]);
        let mut goal: Vec<_> = self.open.iter().flat_map(roots).collect();
        goal.sort_unstable();
        goal
    }

    /// Whether there are values that these engines can only sample.
    pub(super) fn has_wide_values(&self) -> bool {
        self.open.iter().flat_map(|part| &part.graph.nodes).any(|node| !node.space.is_keyed())
    }

    /// Whether float arithmetic, at which these engines excel, is a small part of the goal.
    pub(super) fn is_mostly_logic(&self) -> bool {
        let nodes = self.open.iter().flat_map(|part| &part.graph.nodes);
        nodes.clone().filter(|node| node.mode.is_some()).count() * 20 < nodes.count()
    }

    /// What has been proved of the open parts' terms.
    pub(super) fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::default();
        for Part { graph, propagator, .. } in &self.open {
            for ((node, term), mut domain) in
                graph.nodes.iter().zip(&graph.terms).zip(propagator.root_box())
            {
                if let (Space::Word { width, signed: true }, Some((lo, hi))) =
                    (node.space, domain.range)
                {
                    let wrap = if hi < 0 { 1 << width } else { 0 };
                    domain.range = Some(if lo < 0 && hi >= 0 {
                        (0, (1 << width) - 1)
                    } else {
                        (lo + wrap, hi + wrap)
                    });
                }
                if node.space.is_keyed() && !node.is_constant() {
                    bounds.extend(term.map(|term| (term, domain)));
                }
            }
        }
        bounds
    }

    pub(super) fn statistics(&mut self) -> impl Iterator<Item = (&'static str, u64)> {
        self.open.iter().for_each(|part| part.count(&mut self.statistics));
        self.statistics.iter()
    }
}

impl Part<'_> {
    fn run(
        &mut self,
        engine: Engine,
        seed: u64,
        slice: Work,
        limits: &Limits,
    ) -> Result<Progress, Reason> {
        for turn in [Engine::Search, Engine::Propagate] {
            if ![turn, Engine::Auto].contains(&engine) || self.retired.contains(&turn) {
                continue;
            }
            let progress = match turn {
                Engine::Search => self.search(engine == Engine::Auto, seed, slice, limits),
                _ => self.propagator.run(slice, limits),
            };
            match progress {
                Ok(Progress::Paused) => {}
                Err(Reason::Incomplete(_)) if engine == Engine::Auto => self.retired.push(turn),
                done => return done,
            }
        }
        Ok(Progress::Paused)
    }

    fn search(
        &mut self,
        with_others: bool,
        seed: u64,
        slice: Work,
        limits: &Limits,
    ) -> Result<Progress, Reason> {
        let search = match &mut self.search {
            Some(search) => search,
            none => none.insert(Search::new(self.graph, self.propagator.root_box(), seed, limits)?),
        };
        if let Some(point) = self.propagator.hint().filter(|_| with_others) {
            search.suggest(point);
        }
        // Each fresh start that fails makes a model less likely, and the provers more worth the time.
        let divisor = if with_others {
            (1 + search.restarts() / tuning::RESTARTS_A_DIVISOR).min(tuning::MOST_SEARCH_DIVISOR)
        } else {
            1
        };
        search.run(slice / divisor, limits)
    }

    fn count(&self, statistics: &mut Statistics) {
        let counts =
            self.search.iter().flat_map(Search::statistics).chain(self.propagator.statistics());
        counts.for_each(|(name, count)| statistics.add(name, count));
    }
}
