//! One round of an inquiry: a slice of work for each open probe, at each depth that may settle it.
//!
//! Nobody knows which depth will settle a probe, and a wrong one can take any time. So each round
//! goes through the depths that have not answered yet, with several times the work of the last.

mod runs;

use std::collections::BTreeMap;

use rayon::prelude::*;
use ulpine_ir::ProbeId;

use super::answer::Answer;
use super::depth::Depth;
use super::inquiry::{Grant, Inquiry};
use super::invariant::Inferred;
use super::pending::Pending;
use super::query::Query;
use super::{Search, Verdict, tuning};
use crate::budget::{Budget, Meter, Work};
use crate::formula::{Expr, Session};
use crate::machine::Trace;
use crate::timings::Stage;

struct Round<'a> {
    search: &'a Search<'a>,
    inquiry: &'a mut Inquiry,
    grants: &'a mut BTreeMap<ProbeId, Grant>,
    number: u32,
    slice: Work,
    /// The probes that the entry has not been asked about before.
    new: Vec<ProbeId>,
    /// Inference has run out of work. It is no easier at a greater depth, so it waits for the next round.
    has_inferred_in_vain: bool,
    /// The steps of the last run with free inputs.
    steps: u64,
}

impl Search<'_> {
    /// Works on the probes that have a grant, and takes from each what was spent on it in vain.
    pub(crate) fn round(
        &self,
        inquiry: &mut Inquiry,
        number: u32,
        grants: &mut BTreeMap<ProbeId, Grant>,
    ) {
        let new: Vec<_> =
            grants.keys().copied().filter(|it| !inquiry.open.contains_key(it)).collect();
        inquiry.open.extend(new.iter().map(|probe| (*probe, Pending::new(self.settings.unwind))));
        if number == 0 && new.len() >= tuning::MANY_LABELS {
            self.timed(Stage::Sampling, || self.try_labels(inquiry));
        }
        let slice = tuning::FIRST_SLICE.saturating_mul(tuning::GROWTH.saturating_pow(number));
        let mut round = Round {
            search: self,
            inquiry,
            grants,
            number,
            slice,
            new,
            has_inferred_in_vain: false,
            steps: 0,
        };
        for (position, depth) in Depth::plan(self.settings.unwind).into_iter().enumerate() {
            round.ask_at(depth, position == 0);
            // Before the deep looks, which are dear, the witnesses so far are varied.
            if position == 0 {
                round.mutate();
            }
            if position == 0 || depth == Depth::COARSE {
                round.seek_overruns();
            }
        }
        self.run_long(round.inquiry, round.grants, slice);
        round.end();
    }
}

impl Round<'_> {
    fn asking(&self, depth: Depth) -> Vec<ProbeId> {
        let is_asking = |probe: &ProbeId| {
            !self.grants[probe].left.is_spent()
                && self.inquiry.open.get(probe).is_some_and(|pending| pending.wants(depth))
        };
        let granted = self.grants.keys().filter(|_| !self.search.progress.is_stopped());
        granted.copied().filter(is_asking).collect()
    }

    fn ask_at(&mut self, depth: Depth, is_shallowest: bool) {
        let (search, mut probes) = (self.search, self.asking(depth));
        // A formula that costs more to build than its queries may take waits for a later round.
        let cost = self.steps * tuning::SYMBOLIC_STEP;
        if probes.is_empty() || cost > self.slice.saturating_mul(probes.len() as Work) {
            return;
        }
        let meter = search.meter(Work::MAX);
        let mut free = self.take_trace(depth, &meter);
        if !is_shallowest {
            self.charge(&probes, &meter);
        }
        let mut session = Session::default();
        let mut queries = self.screen(&mut session, &mut free, depth, &probes, Expr::TRUE);
        let is_first_look = is_shallowest && !self.new.is_empty();
        if !free.long_loops.is_empty()
            && !free.exhausted
            && (is_first_look || depth == Depth::COARSE)
        {
            for query in &queries {
                let pending = self.inquiry.open.entry(query.probe);
                pending.and_modify(|pending| search.assess_by_form(&mut free, query, pending));
            }
        }
        if is_first_look {
            let is_exact = free.long_loops.is_empty() && !free.graph.has_unknown_numbers();
            search.timed(Stage::Sampling, || self.sample(is_exact));
        }
        // Induction often needs no invariant, so that is tried first.
        self.ask(&mut session, &mut free, &queries, !depth.is_inductive());
        probes.retain(|probe| self.inquiry.open.get(probe).is_some_and(|it| it.may_be_proved));
        if depth.is_inductive() && !probes.is_empty() {
            if let Inferred { facts: Some(facts), is_finished } =
                self.infer(&mut free, depth, &probes)
            {
                probes.retain(|probe| self.inquiry.open.contains_key(probe));
                if !probes.is_empty() {
                    queries = self.screen(&mut session, &mut free, depth, &probes, facts);
                    self.ask(&mut session, &mut free, &queries, is_finished);
                }
            }
        } else if is_first_look {
            self.inquiry.warnings = search.unmet_assumptions(&free, &self.inquiry.witnesses());
        }
        self.inquiry.traces.insert(depth, free);
    }

    fn take_trace(&mut self, depth: Depth, meter: &Meter) -> Trace {
        let (search, inquiry) = (self.search, &mut *self.inquiry);
        let free = inquiry.traces.remove(&depth).unwrap_or_else(|| {
            let free =
                search.timed(Stage::Unrolling, || search.run_free(depth, &inquiry.long_loops));
            meter.charge(free.steps * tuning::SYMBOLIC_STEP);
            free
        });
        inquiry.long_loops.extend(&free.long_loops);
        inquiry.depends_on_callers |= free.float_choices.depends_on_callers
            || free.inputs.iter().any(|input| input.part.ty.pointee().is_some())
            || free.inputs.iter().any(|input| free.graph.range(input.value).is_some());
        self.steps = free.steps;
        free
    }

    /// Settles what intervals can, and gives the queries that are left.
    fn screen(
        &mut self,
        session: &mut Session,
        free: &mut Trace,
        depth: Depth,
        probes: &[ProbeId],
        facts: Expr,
    ) -> Vec<Query> {
        let search = self.search;
        let meter = self.shared_meter(probes, probes.len() as Work);
        let mut queries = search.timed(Stage::Intervals, || {
            let query = |probe: &ProbeId| Query::new(search, free, *probe, depth, facts);
            let mut queries: Vec<_> = probes.iter().map(query).collect();
            if !free.is_hopeless() {
                search.screen(session, free, &mut queries, &meter);
            }
            queries
        });
        if search.settings.keeps_queries {
            self.inquiry.queries.extend(queries.iter().map(|it| (it.probe, it.to_smtlib(free))));
        }
        queries.retain(|query| {
            let proof = query.proof_by_intervals(free).map(Answer::Impossible);
            proof.map(|proof| self.record(session, free, query, proof, true)).is_none()
        });
        self.charge(probes, &meter);
        queries
    }

    fn infer(&mut self, free: &mut Trace, depth: Depth, probes: &[ProbeId]) -> Inferred {
        let (search, meter) = (self.search, self.shared_meter(probes, tuning::INFERENCE_SLICES));
        let infer = || search.infer(free, self.inquiry, probes, &meter);
        let inferred = match self.has_inferred_in_vain {
            true => Inferred { facts: None, is_finished: false },
            false => search.timed(Stage::Invariants, infer),
        };
        self.has_inferred_in_vain = inferred.facts.is_none();
        self.charge(probes, &meter);
        for probe in probes.iter().filter(|_| !inferred.is_finished) {
            self.inquiry.open.entry(*probe).and_modify(|pending| pending.unfinished.push(depth));
        }
        inferred
    }

    /// Short queries share the incremental solver. Long ones have their own, and run side by side.
    fn ask<'q>(
        &mut self,
        session: &mut Session,
        free: &mut Trace,
        queries: &'q [Query],
        is_last_try: bool,
    ) {
        let (search, mut waiting) = (self.search, queries.iter());
        let size = if self.number == 0 { 1 } else { tuning::GROUP };
        while !search.progress.is_stopped() {
            let open = &self.inquiry.open;
            let is_open =
                |query: &&Query| open.get(&query.probe).is_some_and(|it| it.wants(query.depth));
            let with_budget = |query: &'q Query| (query, self.budget_of(query.probe, 1));
            let group: Vec<_> =
                waiting.by_ref().filter(is_open).take(size).map(with_budget).collect();
            let answer = |session: &mut Session, &(query, budget): &(&Query, Budget)| {
                let (meter, aims) = (Meter::new(budget), open[&query.probe].aims());
                let answer = search
                    .timed(Stage::Solving, || query.answer(search, session, free, aims, &meter));
                (answer, meter.spent())
            };
            let answers = match &group[..] {
                [] => return,
                [only] if self.number == 0 => vec![answer(session, only)],
                _ => group.par_iter().map(|one| answer(&mut Session::default(), one)).collect(),
            };
            for ((query, _), (answer, spent)) in group.into_iter().zip(answers) {
                query.log(search, &answer, spent);
                if let (Answer::Open(_), Some(grant)) = (&answer, self.grants.get_mut(&query.probe))
                {
                    grant.left = grant.left.less(spent);
                }
                self.record(session, free, query, answer, is_last_try);
            }
        }
    }

    fn record(
        &mut self,
        session: &mut Session,
        free: &mut Trace,
        query: &Query,
        answer: Answer,
        is_last_try: bool,
    ) {
        let search = self.search;
        match (answer, self.inquiry.open.get_mut(&query.probe)) {
            (Answer::Reached(run), _) => drop(self.inquiry.settle(search, &run)),
            (Answer::Impossible(proof), Some(_)) => {
                let explain = || search.explained(proof, session, free, query);
                let proof = search.timed(Stage::Explaining, explain);
                self.inquiry.close(query.probe, Verdict::Impossible(proof));
            }
            (Answer::Open(open), Some(pending)) => {
                if open.is_bounded && query.facts == Expr::TRUE {
                    let meter = search.meter(Work::MAX);
                    let assess = || search.assess(session, free, query, pending, &meter);
                    search.timed(Stage::Solving, assess);
                    let grant = self.grants.entry(query.probe);
                    grant.and_modify(|grant| grant.left = grant.left.less(meter.spent()));
                }
                if is_last_try || !pending.may_be_proved {
                    pending.learn(query.depth, free, open);
                }
            }
            _ => {}
        }
    }

    fn budget_of(&self, probe: ProbeId, slices: Work) -> Budget {
        let Grant { left, is_sole } = self.grants[&probe];
        let is_last = is_sole && self.inquiry.open[&probe].depths.len() == 1;
        match is_last && self.number > tuning::LAST_SHARED_ROUND {
            true => left,
            false => left.at_most(self.slice.saturating_mul(slices)),
        }
    }

    fn shared_meter(&self, probes: &[ProbeId], slices: Work) -> Meter {
        let budgets = probes.iter().map(|probe| self.budget_of(*probe, slices));
        Meter::new(budgets.fold(Budget::default(), Budget::max))
    }

    /// Work that serves several probes is paid for by all of them.
    fn charge(&mut self, probes: &[ProbeId], meter: &Meter) {
        let share = meter.spent().share(probes.len());
        for probe in probes.iter().filter(|probe| self.inquiry.open.contains_key(probe)) {
            self.grants.entry(*probe).and_modify(|grant| grant.left = grant.left.less(share));
        }
    }

    fn end(self) {
        let Round { search, inquiry, grants, .. } = self;
        inquiry.open.values_mut().for_each(|pending| pending.unfinished.clear());
        let (ended, open): (BTreeMap<_, _>, _) =
            std::mem::take(&mut inquiry.open).into_iter().partition(|(_, it)| it.depths.is_empty());
        inquiry.open = open;
        for (probe, pending) in ended {
            let reason = pending.obstacle().unwrap_or("no depth of its loops settles it").into();
            inquiry.verdicts.insert(probe, Verdict::Unknown(reason));
        }
        let settled = inquiry.verdicts.iter_mut().filter(|(probe, _)| grants.contains_key(probe));
        search.timed(Stage::Simplifying, || search.refuse_host_only_witnesses(settled));
        let is_needed = !inquiry.open.is_empty();
        inquiry.traces.retain(|_, free| is_needed && free.graph.len() <= tuning::MAX_KEPT_TERMS);
    }
}
