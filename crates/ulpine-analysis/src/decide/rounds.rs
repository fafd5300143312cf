//! Shares out the solver's time, among the probes and the depths.
//!
//! Nobody knows which depth will settle a probe, and a wrong one can take any time. So each round
//! goes through the depths that have not answered yet, with four times the time of the last.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use ulpine::Reason;
use ulpine_ir::ProbeId;
use ulpine_term::expr::Expr;

use super::depth::Depth;
use super::query::{Answer, Query};
use super::sample::Yield;
use super::{Search, Verdict};
use crate::machine::{LoopId, Trace};

/// Queries run side by side in groups of this size. It is fixed so that the witnesses that one
/// group can use from the last, and so the report, do not depend on the number of threads.
const GROUP: usize = 16;
/// The first round gives each query this part of the probe's time, but no less than the least.
const FIRST_PART: u32 = 64;
const LEAST_SLICE: Duration = Duration::from_millis(20);
/// Inferring invariants takes many queries.
const INFERENCE_SLICES: u32 = 3;

pub(super) struct Rounds<'s> {
    search: &'s Search<'s>,
    open: BTreeMap<ProbeId, Pending>,
    verdicts: BTreeMap<ProbeId, Verdict>,
    /// Sampled witnesses that not every policy confirms. They stand if no better one is found.
    fragile: BTreeMap<ProbeId, Arc<Trace>>,
    /// The runs with free inputs so far.
    traces: BTreeMap<Depth, Trace>,
    long_loops: BTreeSet<LoopId>,
    slice: Duration,
    is_first: bool,
}

struct Pending {
    left: Duration,
    /// The depths that may yet settle it.
    depths: Vec<Depth>,
    /// Those that have run out of time in this round.
    late: Vec<Depth>,
    reason: Option<String>,
}

impl Pending {
    /// Deeper is mostly slower, but not always, so one more depth is tried after a late one.
    fn wants(&self, depth: Depth) -> bool {
        let late = self.late.iter().filter(|other| depth.is_deeper_than(**other));
        !self.left.is_zero() && self.depths.contains(&depth) && late.count() < 2
    }
}

impl<'s> Rounds<'s> {
    pub(super) fn new(search: &'s Search, probes: &[ProbeId]) -> Self {
        let pending = |probe: &ProbeId| {
            let depths = Depth::plan(search.unwind);
            (*probe, Pending { left: search.timeout, depths, late: Vec::new(), reason: None })
        };
        Rounds {
            search,
            open: probes.iter().map(pending).collect(),
            verdicts: BTreeMap::new(),
            fragile: BTreeMap::new(),
            traces: BTreeMap::new(),
            long_loops: BTreeSet::new(),
            slice: LEAST_SLICE.max(search.timeout / FIRST_PART),
            is_first: true,
        }
    }

    pub(super) fn run(&mut self) {
        let plan = Depth::plan(self.search.unwind);
        while plan.iter().any(|depth| !self.asking(*depth).is_empty()) {
            for &depth in &plan {
                self.ask_at(depth);
                // Before the deep looks, which are dear, the witnesses so far are varied.
                if self.is_first
                    && depth == plan[0]
                    && self.open.values().any(|it| !it.depths.is_empty())
                {
                    let (search, seeds) = (self.search, self.witnesses());
                    search.mutate(seeds, |run| self.settle(run));
                }
            }
            self.open.values_mut().for_each(|pending| pending.late.clear());
            (self.slice, self.is_first) = (self.slice.saturating_mul(4), false);
        }
    }

    /// The verdicts, and the shallowest run with free inputs.
    pub(super) fn finish(mut self) -> (BTreeMap<ProbeId, Verdict>, Trace) {
        let shallowest = self.take_trace(Depth::plan(self.search.unwind)[0]);
        let progress = self.search.progress;
        progress.advance(self.open.len());
        for (probe, Pending { reason, depths, .. }) in self.open {
            let reason = match reason {
                _ if progress.is_stopped() && !depths.is_empty() => Reason::Interrupted.to_string(),
                Some(reason) => reason,
                None => Reason::Timeout.to_string(),
            };
            self.verdicts.insert(probe, Verdict::Unknown(reason));
        }
        (self.verdicts, shallowest)
    }

    /// Whether some proof took an input to be a plain float.
    pub(super) fn depends_on_callers(&self) -> bool {
        self.traces.values().any(|free| free.float_choices.depends_on_callers)
    }

    /// Credits a run with all that it reaches.
    fn settle(&mut self, run: &Arc<Trace>) -> Yield {
        self.credit(run, self.news(run))
    }

    pub(super) fn settle_if_robust(&mut self, run: Arc<Trace>) -> Yield {
        let news = self.news(&run);
        for probe in &news {
            self.fragile.entry(*probe).or_insert_with(|| run.clone());
        }
        self.credit(&run, self.search.robustly_reached(&run, news))
    }

    pub(super) fn settle_fragile(&mut self) {
        for (probe, run) in std::mem::take(&mut self.fragile) {
            if self.open.contains_key(&probe) {
                self.close(probe, Verdict::Reached(run));
            }
        }
    }

    /// The probes for which this run is the first witness, or a better one.
    fn news(&self, run: &Trace) -> Vec<ProbeId> {
        let is_news = |probe: &ProbeId| {
            let is_better = !run.wrapped_a_shift()
                && matches!(self.verdicts.get(probe), Some(Verdict::Reached(old)) if old.wrapped_a_shift());
            (is_better || self.open.contains_key(probe)) && self.search.confirms(run, *probe)
        };
        run.reached.keys().copied().filter(is_news).collect()
    }

    fn credit(&mut self, run: &Arc<Trace>, probes: Vec<ProbeId>) -> Yield {
        let before = self.open.len();
        probes.into_iter().for_each(|probe| self.close(probe, Verdict::Reached(run.clone())));
        match self.open.len() {
            _ if self.search.progress.is_stopped() => Yield::All,
            0 => Yield::All,
            left if left < before => Yield::Some,
            _ => Yield::Nothing,
        }
    }

    fn close(&mut self, probe: ProbeId, verdict: Verdict) {
        self.search.progress.advance(usize::from(self.open.remove(&probe).is_some()));
        self.verdicts.insert(probe, verdict);
    }

    fn witnesses(&self) -> Vec<Arc<Trace>> {
        let mut seen = BTreeSet::new();
        let runs = self.verdicts.values().filter_map(|verdict| match verdict {
            Verdict::Reached(run) => Some(run),
            _ => None,
        });
        runs.filter(|run| seen.insert(Arc::as_ptr(run))).cloned().collect()
    }

    fn asking(&self, depth: Depth) -> Vec<ProbeId> {
        let open = self.open.iter().filter(|_| !self.search.progress.is_stopped());
        open.filter(|(_, pending)| pending.wants(depth)).map(|(probe, _)| *probe).collect()
    }

    fn take_trace(&mut self, depth: Depth) -> Trace {
        let known = self.traces.remove(&depth);
        let free = known.unwrap_or_else(|| self.search.run_free(depth, &self.long_loops));
        self.long_loops.extend(&free.long_loops);
        free
    }

    fn ask_at(&mut self, depth: Depth) {
        let mut probes = self.asking(depth);
        if probes.is_empty() {
            return;
        }
        let start = Instant::now();
        let mut free = self.take_trace(depth);
        if !self.traces.is_empty() {
            self.charge(&probes, start);
        }
        // Induction often needs no invariant, so that is tried first.
        self.ask(&mut free, depth, &probes, None);
        probes.retain(|probe| self.open.contains_key(probe));
        if depth.is_inductive() && !probes.is_empty() {
            let start = Instant::now();
            let time = probes.iter().map(|probe| self.time_for(*probe, INFERENCE_SLICES)).max();
            let program = self.search.entry.program;
            let goals: Vec<_> =
                probes.iter().map(|probe| free.reach(program, *probe).at_all).collect();
            let facts = self.search.infer(&mut free, &goals, time.unwrap_or_default());
            self.charge(&probes, start);
            match facts {
                Some(facts) => self.ask(&mut free, depth, &probes, Some(facts)),
                None => probes.iter().for_each(|probe| {
                    self.open.get_mut(probe).into_iter().for_each(|it| it.late.push(depth))
                }),
            }
        }
        self.traces.insert(depth, free);
    }

    /// Work that serves several probes is paid for by all of them.
    fn charge(&mut self, probes: &[ProbeId], since: Instant) {
        let share = since.elapsed().div_f64(probes.len() as f64);
        for probe in probes {
            self.open.entry(*probe).and_modify(|it| it.left = it.left.saturating_sub(share));
        }
    }

    fn time_for(&self, probe: ProbeId, slices: u32) -> Duration {
        let Pending { left, depths, .. } = &self.open[&probe];
        if depths.len() == 1 && !self.is_first {
            *left
        } else {
            self.slice.saturating_mul(slices).min(*left)
        }
    }

    /// The facts are the invariants, for the second try at an induction.
    fn ask(&mut self, free: &mut Trace, depth: Depth, probes: &[ProbeId], facts: Option<Expr>) {
        let (search, mut waiting) = (self.search, probes.iter());
        while !search.progress.is_stopped() {
            let group = waiting.by_ref().filter(|probe| self.open.contains_key(probe)).take(GROUP);
            let query = |probe: &ProbeId| {
                Query::new(search, free, *probe, depth, facts.unwrap_or(Expr::TRUE))
            };
            let queries: Vec<_> = group.map(query).collect();
            if queries.is_empty() {
                return;
            }
            let answer = |query: &Query| {
                let start = Instant::now();
                (query.answer(search, free, self.time_for(query.probe, 1)), start.elapsed())
            };
            let answers: Vec<_> = queries.par_iter().map(answer).collect();
            for (query, (answer, spent)) in queries.iter().zip(answers) {
                match answer {
                    Answer::Reached(run) => drop(self.settle(&run)),
                    Answer::Impossible(proof) if self.open.contains_key(&query.probe) => {
                        let proof = search.explained(proof, free, query);
                        self.close(query.probe, Verdict::Impossible(proof));
                    }
                    Answer::Impossible(_) => {}
                    Answer::Open { reason, is_late, is_bounded } => {
                        let Some(pending) = self.open.get_mut(&query.probe) else { continue };
                        pending.left = pending.left.saturating_sub(spent);
                        if !depth.is_inductive() || facts.is_some() {
                            pending.learn(depth, free, reason, is_late, is_bounded);
                        }
                    }
                }
            }
        }
    }
}

impl Pending {
    /// Takes note of an answer that settled nothing.
    fn learn(
        &mut self,
        depth: Depth,
        free: &Trace,
        reason: Option<String>,
        is_late: bool,
        is_bounded: bool,
    ) {
        if is_late {
            self.late.push(depth);
        } else {
            self.depths.retain(|other| *other != depth);
        }
        if free.exhausted {
            self.depths.retain(|other| !other.is_deeper_than(depth));
        }
        if depth.is_inductive() {
            return;
        }
        if !is_bounded {
            // Nothing was left out, so no other depth knows more.
            self.depths.retain(|other| is_late && *other <= depth);
            self.reason = reason;
        } else if reason.is_some() && !(free.exhausted && self.reason.is_some()) {
            self.reason = reason;
        }
    }
}
