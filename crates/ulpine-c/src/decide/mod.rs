//! Decides the probes that one function can reach.
//!
//! Sampling comes first, since one run settles many probes for almost nothing. The solver gets the
//! rest: on a short unrolling, then on the full one. `Reached` only ever comes from a concrete run,
//! and `Impossible` only from a formula that covers every run.

mod plain;
mod query;
mod sample;
mod shrink;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(crate) use plain::Plainness;

use crate::formula::{Expr, Outcome};
use crate::gap::Cause;
use crate::ir::ProbeId;
use crate::machine::{Entry, Limits, Reach, Supply, Trace};
use crate::progress::Progress;
use crate::types::Type;
use query::Query;

const SHORT_UNWIND: u32 = 2;
/// The most steps of a run with free inputs, and of the replay of a witness.
const MAX_STEPS: u64 = 4_000_000;
/// Queries run side by side in groups of this size. It is fixed so that the witnesses that one
/// group can use from the last, and so the report, do not depend on the number of threads.
const GROUP: usize = 16;

#[derive(Clone)]
pub(crate) enum Verdict {
    /// By this run, with given inputs.
    Reached(Arc<Trace>),
    Unknown(String),
    Impossible,
}

/// Encodings by the name of the input. Any other input is zero, and any other pointer not null.
type Assignment = FxHashMap<String, u128>;

pub(crate) struct Search<'a> {
    pub entry: Entry<'a>,
    pub unwind: u32,
    pub timeout: Duration,
    /// A run counts only if it returns, with nothing undefined on the way, as a test must.
    pub must_return: bool,
    pub progress: &'a Progress<'a>,
}

#[derive(Default)]
pub(crate) struct Decided {
    pub verdicts: BTreeMap<ProbeId, Verdict>,
    /// A verdict may rest on what we assume of pointers.
    pub has_pointer_inputs: bool,
    /// No input meets the preconditions.
    pub vacuous: bool,
}

/// The probes that are still open, each with the solver's time that it has left.
type Open = BTreeMap<ProbeId, Duration>;

impl Search<'_> {
    pub(crate) fn decide(&self, probes: &[ProbeId]) -> Decided {
        let mut decided = Decided::default();
        if probes.is_empty() {
            return decided;
        }
        self.progress.expect(probes.len());
        let mut open: Open = probes.iter().map(|probe| (*probe, self.timeout)).collect();
        self.sample(|run| (self.settle(&Arc::new(run), &mut open, &mut decided), open.is_empty()));
        let mut free = Trace::default();
        for unwind in [SHORT_UNWIND.min(self.unwind), self.unwind] {
            free = self.entry.run(Supply::Free, Limits { unwind, steps: MAX_STEPS });
            decided.has_pointer_inputs |=
                free.inputs.iter().any(|input| input.part.ty.pointee().is_some());
            let is_last = unwind == self.unwind || !free.cut_short;
            self.solve(&mut free, is_last, &mut open, &mut decided);
            if open.is_empty() {
                break;
            }
        }
        let none_reached =
            !decided.verdicts.values().any(|verdict| matches!(verdict, Verdict::Reached(_)));
        decided.vacuous = none_reached
            && matches!(free.graph.solve(free.admitted, &[], self.timeout), Outcome::Unsat);
        self.improve_witnesses(&mut free, &mut decided.verdicts);
        decided
    }

    fn solve(&self, free: &mut Trace, is_last: bool, open: &mut Open, decided: &mut Decided) {
        let mut waiting = Vec::from_iter(open.keys().copied()).into_iter();
        loop {
            let group = waiting.by_ref().filter(|probe| open.contains_key(probe)).take(GROUP);
            let queries: Vec<_> = group.map(|probe| Query::new(self, free, probe)).collect();
            if queries.is_empty() {
                return;
            }
            let answer = |query: &Query| {
                let (start, left) = (Instant::now(), open[&query.probe]);
                let verdict = query.answer(self, free, if is_last { left } else { left / 4 });
                (verdict, left.saturating_sub(start.elapsed()))
            };
            let answers: Vec<_> = queries.par_iter().map(answer).collect();
            for (Query { probe, .. }, (verdict, left)) in queries.iter().zip(answers) {
                match verdict {
                    Verdict::Reached(run) => drop(self.settle(&run, open, decided)),
                    Verdict::Unknown(_) if !is_last => {
                        open.entry(*probe).and_modify(|time| *time = left);
                    }
                    _ if open.remove(probe).is_some() => {
                        decided.verdicts.insert(*probe, verdict);
                        self.progress.advance(1);
                    }
                    _ => {}
                }
            }
        }
    }

    /// Credits a run with all that it reaches, and says whether that was anything new.
    fn settle(&self, run: &Arc<Trace>, open: &mut Open, decided: &mut Decided) -> bool {
        let before = open.len();
        for &probe in run.reached.keys().filter(|probe| self.confirms(run, **probe)) {
            let gave_up = matches!(decided.verdicts.get(&probe), Some(Verdict::Unknown(_)));
            if open.remove(&probe).is_some() || gave_up {
                decided.verdicts.insert(probe, Verdict::Reached(run.clone()));
            }
        }
        self.progress.advance(before - open.len());
        open.len() < before
    }

    pub(crate) fn confirms(&self, run: &Trace, probe: ProbeId) -> bool {
        // A real run does have some NaN bits, say, and they may make it undefined before the probe.
        let is_at_risk = |reach: &Reach| {
            run.graph.gaps(reach.defined).any(|gap| matches!(gap.cause, Cause::Unspecified(_)))
        };
        let reaches = run
            .reached
            .get(&probe)
            .is_some_and(|reach| reach.at_all == Expr::TRUE && !is_at_risk(reach));
        reaches && (!self.must_return || run.returns == Expr::TRUE)
    }

    fn run(&self, supply: &dyn Fn(&str, &Type) -> u128, steps: u64) -> Trace {
        self.entry.run(Supply::Given(supply), Limits { unwind: SHORT_UNWIND, steps })
    }

    fn replay(&self, assignment: &Assignment, steps: u64) -> Trace {
        self.run(&|name, _| assignment.get(name).copied().unwrap_or(0), steps)
    }
}
