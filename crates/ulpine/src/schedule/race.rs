//! Runs the engines side by side, each on a thread, until one has the answer.

use std::thread;

use super::numeric::Numeric;
use super::sat_turns::SatTurns;
use super::{grown, tuning};
use crate::Options;
use crate::engine::Progress;
use crate::limits::{Interrupter, Limits, Reason};

/// One thread blasts, this one goes on with `numeric`, and any others start the numeric
/// engines afresh with other seeds.
pub(super) fn run(
    numeric: &mut Numeric,
    mut sat: Option<SatTurns>,
    options: &Options,
    limits: &Limits,
) -> Result<Progress, Reason> {
    let over = Interrupter::default();
    let racing = limits.or_until(over.clone());
    // An engine that cannot cope leaves the race to the others, if they could finish it.
    let is_wide = numeric.has_wide_values();
    let announce = |result: Result<Progress, Reason>| {
        if is_wide || !matches!(result, Err(Reason::Incomplete(_))) {
            over.interrupt();
        }
        result
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let spare = options.threads.min(cores.max(2)) - 1 - usize::from(sat.is_some());
    let graphs = numeric.graphs;
    if let Some(sat) = &mut sat {
        sat.start(numeric, options);
    }

    let results: Vec<_> = thread::scope(|scope| {
        let (announce, racing) = (&announce, &racing);
        let afresh =
            |seed| match Numeric::new(graphs, &Options { seed, ..options.clone() }, racing)? {
                Some(mut numeric) => finish(&mut numeric, racing),
                None => Ok(Progress::Unsat),
            };
        let seeds = (1..=spare as u64).map(|offset| options.seed.wrapping_add(offset));
        let mut threads: Vec<_> =
            seeds.map(|seed| scope.spawn(move || announce(afresh(seed)))).collect();
        threads.extend(sat.as_mut().map(|sat| scope.spawn(move || announce(sat.finish(racing)))));
        let own = announce(finish(numeric, racing));
        let join = |thread: thread::ScopedJoinHandle<_>| {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        [own].into_iter().chain(threads.into_iter().map(join)).collect()
    });
    let answer = results
        .into_iter()
        .reduce(|first, next| {
            if matches!(first, Err(Reason::Interrupted)) {
                next
            } else {
                first.or_else(|reason| next.or(Err(reason)))
            }
        })
        .expect("one ran here");
    answer
        .map(|progress| numeric.complete(progress))
        .or_else(|reason| limits.check().and(Err(reason)))
}

fn finish(numeric: &mut Numeric, limits: &Limits) -> Result<Progress, Reason> {
    let mut slice = tuning::FIRST_SLICE;
    loop {
        match numeric.run(slice, limits)? {
            Progress::Paused => slice = grown(slice),
            done => return Ok(done),
        }
    }
}
