//! The propagate engine: narrow every term by projections, split where that stalls, and learn
//! a nogood from each conflict.
//!
//! Four things make up for what intervals cannot see. The [`order`] graph ends cycles of
//! comparisons; the [`relax`]ation keeps track of how terms depend on one another; constructive
//! [`disjunction`] goes by cases on an intermediate result; and the tape
//! tries points in each box, or all of them in a small one.

mod agenda;
mod analyse;
mod backoff;
mod branch;
mod disjunction;
mod explain;
mod fixpoint;
mod guards;
mod history;
mod literal;
mod nogoods;
mod order;
mod points;
mod probing;
mod relax;
mod relevance;
#[cfg(test)]
mod tests;
mod trail;
mod tuning;

use backoff::Backoff;
use branch::{Brancher, Strategy};
use disjunction::Disjunctions;
use fixpoint::Fixpoint;
pub(crate) use history::{Event, Filter};
use history::{Ground, Journal};
use literal::Literal;
use nogoods::Nogoods;
use points::{Points, Tried};
use relax::Relaxation;
use trail::{Cause, Conflict, Trail};

use super::Progress;
use crate::Options;
use crate::graph::{Domain, Graph, Key};
use crate::limits::{Limits, Reason, Work};

/// Why narrowing ended early.
enum Stop {
    Conflict(Conflict),
    Limit(Reason),
}

impl From<Conflict> for Stop {
    fn from(conflict: Conflict) -> Stop {
        Stop::Conflict(conflict)
    }
}

pub(crate) struct Propagator<'g> {
    graph: &'g Graph,
    trail: Trail,
    fixpoint: Fixpoint,
    nogoods: Nogoods,
    brancher: Brancher,
    relaxation: Relaxation,
    /// Made on first use: many goals fall to the root's narrowing.
    points: Option<Points<'g>>,
    /// As `points`.
    disjunctions: Option<Disjunctions>,
    order_backoff: Backoff,
    relax_backoff: Backoff,
    /// Kept only for [`Self::history`].
    journal: Option<Journal>,
    seed: u64,
    spent: Work,
    /// The part of `spent` that the limits have counted.
    counted: Work,
    decisions: u64,
    conflicts: u64,
    restarts: u32,
    next_restart: u64,
}

impl<'g> Propagator<'g> {
    /// Narrows at the root. `None` if that refutes the goal.
    pub(crate) fn new(
        graph: &'g Graph,
        options: &Options,
        limits: &Limits,
    ) -> Result<Option<Self>, Reason> {
        let mut engine = Propagator::idle(graph, options);
        Ok(engine.narrow_root(limits)?.then_some(engine))
    }

    fn idle(graph: &'g Graph, options: &Options) -> Self {
        Propagator {
            graph,
            trail: Trail::new(graph),
            fixpoint: Fixpoint::new(graph, options.max_ulp),
            nogoods: Nogoods::new(graph),
            brancher: Brancher::new(graph),
            relaxation: Relaxation::new(tuning::LONGEST_FORM),
            points: None,
            disjunctions: None,
            order_backoff: Backoff::default(),
            relax_backoff: Backoff::default(),
            journal: None,
            seed: options.seed,
            spent: 0,
            counted: 0,
            decisions: 0,
            conflicts: 0,
            restarts: 0,
            next_restart: tuning::FIRST_RESTART,
        }
    }

    /// Whether the goal survives.
    fn narrow_root(&mut self, limits: &Limits) -> Result<bool, Reason> {
        let assert = |&root| self.trail.tighten(Literal::boolean(root, true), Cause::Everything);
        let asserted = self.graph.roots.iter().try_for_each(assert);
        let narrowed = asserted.map_err(Stop::from).and_then(|()| self.narrow(limits));
        limits.count(self.take_uncounted());
        match narrowed {
            Ok(()) => Ok(true),
            Err(Stop::Conflict(_)) => Ok(false),
            Err(Stop::Limit(reason)) => Err(reason),
        }
    }

    /// What each node can be in any model.
    pub(crate) fn root_box(&self) -> Vec<Domain> {
        (0..self.graph.len()).map(|node| self.trail.root_domain(node)).collect()
    }

    /// A point that the relaxation finds promising.
    pub(crate) fn hint(&self) -> Option<&[Key]> {
        self.relaxation.hint()
    }

    pub(crate) fn statistics(&self) -> [(&'static str, u64); 5] {
        [
            ("propagate-work", self.spent),
            ("propagate-disjunction-gains", self.disjunctions.as_ref().map_or(0, |all| all.gains)),
            ("propagate-revisions", self.fixpoint.revisions),
            ("propagate-decisions", self.decisions),
            ("propagate-conflicts", self.conflicts),
        ]
    }

    /// Between calls the trail is narrowed and free of conflict.
    pub(crate) fn run(&mut self, work: Work, limits: &Limits) -> Result<Progress, Reason> {
        let progress = match self.use_disjunctions_if_due(limits) {
            Ok(()) => self.advance(self.spent.saturating_add(work), limits),
            Err(Stop::Conflict(_)) => Ok(Progress::Unsat),
            Err(Stop::Limit(reason)) => Err(reason),
        };
        limits.count(self.take_uncounted());
        progress
    }

    /// It undoes the decisions, so it waits until it is owed as much work as it has had.
    fn use_disjunctions_if_due(&mut self, limits: &Limits) -> Result<(), Stop> {
        let had = self.disjunctions.as_ref().map_or(0, |disjunctions| disjunctions.spent);
        let others = self.spent - had;
        let share =
            others.min(tuning::EARLY_DISJUNCTIONS) + others / tuning::LATE_DISJUNCTIONS_PART;
        if others < tuning::WORK_BEFORE_DISJUNCTIONS || share < 2 * had {
            return Ok(());
        }
        let mut disjunctions =
            self.disjunctions.take().unwrap_or_else(|| Disjunctions::new(self.graph));
        let outcome = self.use_disjunctions(&mut disjunctions, share - had, limits);
        self.disjunctions = Some(disjunctions);
        outcome
    }

    fn take_uncounted(&mut self) -> Work {
        self.spent - std::mem::replace(&mut self.counted, self.spent)
    }

    fn advance(&mut self, until: Work, limits: &Limits) -> Result<Progress, Reason> {
        while self.spent < until {
            let points = match &mut self.points {
                Some(points) => points,
                none => none.insert(Points::new(self.graph, self.seed, limits)?),
            };
            let mut step =
                match points.try_box(&self.trail, self.relaxation.hint(), &mut self.spent)? {
                    Tried::Model(point) => return Ok(Progress::Sat(self.graph.model(&point))),
                    Tried::All => Err(Conflict(self.trail.decisions(self.trail.level()).collect())),
                    Tried::Some if self.conflicts >= self.next_restart => {
                        self.restart();
                        Ok(())
                    }
                    Tried::Some => {
                        let choice = self.brancher.choose(
                            self.graph,
                            &self.trail,
                            &mut points.sampler,
                            self.relaxation.hint(),
                        );
                        let too_wide = || {
                            Reason::Incomplete(
                                "some inputs are too wide for propagation to split".into(),
                            )
                        };
                        self.spent += self.brancher.cost(self.graph, &self.trail);
                        self.decisions += 1;
                        self.fixpoint.resume_from(&self.trail);
                        self.trail.decide(choice.ok_or_else(too_wide)?)
                    }
                };
            loop {
                match step.map_err(Stop::from).and_then(|()| self.narrow(limits)) {
                    Ok(()) => break,
                    Err(Stop::Limit(reason)) => return Err(reason),
                    Err(Stop::Conflict(conflict)) => {
                        self.conflicts += 1;
                        let Some(nogood) = self.analyse(conflict) else {
                            return Ok(Progress::Unsat);
                        };
                        self.brancher.decay();
                        step = self.learn(nogood);
                    }
                }
            }
        }
        Ok(Progress::Paused)
    }

    fn restart(&mut self) {
        self.nogoods.keep_those_in_use(&self.trail);
        self.backtrack(0);
        self.restarts += 1;
        let length = tuning::FIRST_RESTART << (self.restarts / 3).min(40);
        let (strategy, length) = match self.restarts % 3 {
            0 => (Strategy::Structure, length),
            1 => (Strategy::Inputs, length),
            _ => (Strategy::Dive, length / 4),
        };
        self.brancher.strategy = strategy;
        self.next_restart = self.conflicts + length;
    }

    /// Projections to their fixed point, then the costlier steps, and again while those help.
    fn narrow(&mut self, limits: &Limits) -> Result<(), Stop> {
        for round in 0..=tuning::COSTLY_ROUNDS {
            self.run_projections(limits)?;
            if round == tuning::COSTLY_ROUNDS || !(self.use_order()? || self.use_relaxation()?) {
                break;
            }
        }
        if self.trail.level() == 0 && self.journal.is_none() {
            self.trail.forget_root_entries();
            self.fixpoint.resume_from(&self.trail);
        }
        Ok(())
    }

    fn run_projections(&mut self, limits: &Limits) -> Result<(), Stop> {
        loop {
            limits.charge(self.take_uncounted()).map_err(Stop::Limit)?;
            let Propagator { graph, trail, nogoods, spent, fixpoint, .. } = self;
            if fixpoint.run(graph, trail, nogoods, spent, *spent + tuning::WORK_BETWEEN_POLLS)? {
                return Ok(());
            }
        }
    }

    /// Whether it tightened a bound.
    fn use_order(&mut self) -> Result<bool, Conflict> {
        if !self.order_backoff.is_due(self.spent) {
            return Ok(false);
        }
        let (cost, findings) = order::consequences(self.graph, &self.trail);
        self.spent += cost;
        self.order_backoff.record(self.spent, cost, !findings.is_empty(), tuning::IDLE_ORDER_RUNS);
        let causes: Vec<_> =
            findings.iter().map(|(_, witnesses)| self.trail.cause_from(witnesses)).collect();
        for ((literal, witnesses), cause) in findings.iter().zip(causes) {
            let graph = self.graph;
            let ground = || Ground::order(graph, literal.node, witnesses);
            self.act(ground, |trail| trail.tighten(*literal, cause))?;
        }
        Ok(!findings.is_empty())
    }

    /// Whether it tightened a bound.
    fn use_relaxation(&mut self) -> Result<bool, Conflict> {
        if !self.relax_backoff.is_due(self.spent) {
            return Ok(false);
        }
        let start = self.spent;
        let findings = self.relaxation.consequences(self.graph, &self.trail, &mut self.spent);
        let gained = !findings.as_ref().is_ok_and(Vec::is_empty);
        self.relax_backoff.record(self.spent, self.spent - start, gained, tuning::IDLE_RELAXATIONS);
        let findings = findings.map_err(|ground| {
            if let Some(journal) = &mut self.journal {
                journal.refutation = Some(ground);
            }
            Conflict(self.trail.decisions(self.trail.level()).collect())
        })?;
        let graph = self.graph;
        for (node, domain, ground) in findings {
            self.act(|| ground, |trail| trail.restrict(graph, node, &domain, Cause::Everything))?;
        }
        Ok(gained)
    }

    /// Changes the trail, and notes on what ground if there is a journal.
    fn act(
        &mut self,
        ground: impl FnOnce() -> Ground,
        change: impl FnOnce(&mut Trail) -> Result<(), Conflict>,
    ) -> Result<(), Conflict> {
        let first = self.trail.entries.len();
        let result = change(&mut self.trail);
        if let Some(Journal { grounds, .. }) = &mut self.journal {
            grounds.resize(first, None);
            grounds.resize(self.trail.entries.len(), Some(ground()));
        }
        result
    }
}
