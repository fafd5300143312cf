//! Time, work, memory and interrupts: why a check may end without an answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::{Options, eval};

/// An amount of effort. Engines count it from their own steps, never from the clock, so that
/// runs repeat; they scale it so that a unit takes roughly a nanosecond.
pub(crate) type Work = u64;

/// An estimate of what each step around the engines costs.
pub(crate) mod cost {
    use super::Work;

    /// Lowering or rebuilding one term, with its rewriting, or one step in search of a lemma.
    pub(crate) const REWRITE: Work = 300;
    /// Evaluating one term under a model.
    pub(crate) const EVALUATE: Work = 150;
    /// Laying out one term in the graph, with the tables that propagation keeps for it.
    pub(crate) const LAY_OUT: Work = 300;
    /// Compiling one node for the tape.
    pub(crate) const COMPILE: Work = 100;
}

/// Why an answer is unknown.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// [`Options::timeout`] ran out.
    #[error("the time limit was reached")]
    Timeout,
    /// [`Options::memory_mib`] was passed.
    #[error("the memory limit was reached")]
    Memory,
    /// An [`Interrupter`] ended the check.
    #[error("interrupted")]
    Interrupted,
    /// The query is beyond the chosen engine or the solver, for the reason given.
    #[error("{0}")]
    Incomplete(String),
    /// [`Options::work`] ran out.
    #[error("the work limit was reached")]
    Work,
}

/// Ends a solver's check from another thread.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Makes the running check answer unknown or, if none is running, the next one.
    pub fn interrupt(&self) {
        self.0.store(true, Relaxed);
    }

    pub(crate) fn clear(&self) {
        self.0.store(false, Relaxed);
    }
}

/// The limits on one check. Every loop whose length depends on the input polls them.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    start: Instant,
    timeout: Option<Duration>,
    work: Option<Work>,
    /// The work done so far. Clones share it.
    spent: Arc<AtomicU64>,
    memory_mib: Option<u64>,
    /// When memory was last read, in milliseconds from `start`: a reading is a system call.
    memory_read: Arc<AtomicU64>,
    interrupters: Vec<Interrupter>,
}

impl Limits {
    pub(crate) fn new(options: &Options, interrupter: Interrupter) -> Self {
        Self {
            start: Instant::now(),
            timeout: options.timeout,
            work: options.work,
            spent: Arc::default(),
            memory_mib: options.memory_mib,
            memory_read: Arc::default(),
            interrupters: vec![interrupter],
        }
    }

    pub(crate) fn none() -> Self {
        Self::new(&Options::default(), Interrupter::default())
    }

    /// The same limits, with one more way to end them.
    pub(crate) fn or_until(&self, interrupter: Interrupter) -> Self {
        let mut limits = self.clone();
        limits.interrupters.push(interrupter);
        limits
    }

    pub(crate) fn spent(&self) -> Work {
        self.spent.load(Relaxed)
    }

    pub(crate) fn work_left(&self) -> Work {
        self.work.map_or(Work::MAX, |limit| limit.saturating_sub(self.spent()))
    }

    /// Counts work without enforcing its limit, so that an answer just found is not lost.
    pub(crate) fn count(&self, work: Work) {
        self.spent.fetch_add(work, Relaxed);
    }

    /// Counts work, and checks every limit.
    pub(crate) fn charge(&self, work: Work) -> Result<(), Reason> {
        self.count(work);
        self.check_with_work()
    }

    pub(crate) fn check_with_work(&self) -> Result<(), Reason> {
        if self.work_left() == 0 { Err(Reason::Work) } else { self.check() }
    }

    /// Checks every limit but that on work. Costs about as much as reading the clock.
    pub(crate) fn check(&self) -> Result<(), Reason> {
        if self.interrupters.iter().any(|flag| flag.0.load(Relaxed)) {
            return Err(Reason::Interrupted);
        }
        if self.timeout.is_none() && self.memory_mib.is_none() {
            return Ok(());
        }
        let elapsed = self.start.elapsed();
        if self.timeout.is_some_and(|timeout| elapsed >= timeout) {
            return Err(Reason::Timeout);
        }
        let now = elapsed.as_millis() as u64;
        if let Some(limit) = self.memory_mib
            && now >= self.memory_read.load(Relaxed) + 2
        {
            if memory_stats::memory_stats().is_some_and(|m| m.physical_mem as u64 >> 20 >= limit) {
                return Err(Reason::Memory);
            }
            self.memory_read.store(now, Relaxed);
        }
        Ok(())
    }
}

impl eval::Limit for Limits {
    type Reason = Reason;

    fn poll(&self) -> Result<(), Reason> {
        self.count(cost::EVALUATE);
        self.check()
    }
}
