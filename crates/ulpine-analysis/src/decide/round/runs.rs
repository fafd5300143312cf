//! The parts of a round that run the code on given inputs.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;

use ulpine_ir::ProbeId;

use super::Round;
use crate::budget::Work;
use crate::decide::inquiry::Grant;
use crate::decide::pending::Pending;
use crate::decide::sample::Yield;
use crate::decide::{Verdict, tuning};
use crate::timings::Stage;

impl Round<'_> {
    pub(super) fn seek_overruns(&mut self) {
        let (search, inquiry) = (self.search, &mut *self.inquiry);
        let mut left = inquiry.unreachable();
        if left <= inquiry.overruns_missed {
            return;
        }
        let take = |run| {
            inquiry.settle(search, &Arc::new(run));
            match std::mem::replace(&mut left, inquiry.unreachable()) {
                _ if left == 0 || search.progress.is_stopped() => Yield::All,
                before if left < before => Yield::Some,
                _ => Yield::Nothing,
            }
        };
        search.timed(Stage::Sampling, || search.seek_overruns(self.number.into(), take));
        inquiry.overruns_missed = left;
    }

    pub(super) fn mutate(&mut self) {
        let is_sought = |(probe, grant): &(&ProbeId, &Grant)| {
            let may_be_reached = |it: &Pending| it.may_be_reached && !it.depths.is_empty();
            !grant.left.is_spent() && self.inquiry.open.get(probe).is_some_and(may_be_reached)
        };
        let probes: Vec<_> =
            self.grants.iter().filter(is_sought).map(|(probe, _)| *probe).collect();
        let slices = probes.iter().map(|probe| self.grants[probe].left.at_most(self.slice));
        let work = slices.fold(0, |all: Work, slice| all.saturating_add(slice.expected_work()));
        if work > 0 {
            let (search, meter) = (self.search, self.search.meter(Work::MAX));
            let (seeds, inquiry) = (self.inquiry.witnesses(), &mut *self.inquiry);
            let mutate = || search.mutate(seeds, work, &meter, |run| inquiry.settle(search, run));
            search.timed(Stage::Sampling, mutate);
            self.charge(&probes, &meter);
        }
    }

    /// A witness that not every policy confirms stands only if no better one is found.
    pub(super) fn sample(&mut self, is_exact: bool) {
        let (search, inquiry) = (self.search, &mut *self.inquiry);
        if inquiry.open.values().all(|pending| !pending.may_be_reached) {
            return;
        }
        let mut fragile = BTreeMap::new();
        let patience = Cell::new(tuning::IDLE_SAMPLES);
        search.sample(&patience, |run| {
            if is_exact {
                let open = inquiry.open.len().min(tuning::IDLE_SAMPLES as usize) as u32;
                patience.set(tuning::IDLE_SAMPLES.min(open * tuning::IDLE_SAMPLES_A_GOAL));
            }
            let (news, run) = (inquiry.news(search, &run), Arc::new(run));
            for probe in &news {
                fragile.entry(*probe).or_insert_with(|| run.clone());
            }
            inquiry.credit(search, &run, search.robustly_reached(&run, news))
        });
        for (probe, run) in fragile {
            if inquiry.open.contains_key(&probe) {
                inquiry.close(probe, Verdict::Reached(run));
            }
        }
    }
}
