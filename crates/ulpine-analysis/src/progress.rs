//! Counts the work, for whoever wants to draw a bar, and ends it when the user asks.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ulpine::Interrupter;

use crate::timings::Timings;

/// A signal's handler can only set a flag, so a thread looks at it this often.
const POLL: Duration = Duration::from_millis(20);

/// The reason that unfinished work is given.
pub const INTERRUPTED: &str = "the run was interrupted";

pub struct Progress<'a> {
    /// It is told the work done and the work known so far.
    report: Option<&'a (dyn Fn(u64, u64) + Send + Sync)>,
    stop: Option<&'a AtomicBool>,
    done: AtomicU64,
    known: AtomicU64,
    /// The solvers that are at work, by ticket.
    running: Mutex<BTreeMap<u64, Interrupter>>,
    tickets: AtomicU64,
    pub timings: Timings,
}

impl<'a> Progress<'a> {
    pub fn new(
        report: Option<&'a (dyn Fn(u64, u64) + Send + Sync)>,
        stop: Option<&'a AtomicBool>,
    ) -> Self {
        let (done, known, running, tickets, timings) = Default::default();
        Progress { report, stop, done, known, running, tickets, timings }
    }

    pub fn expect(&self, more: usize) {
        self.known.fetch_add(more as u64, Relaxed);
        self.advance(0);
    }

    pub fn advance(&self, more: usize) {
        let done = self.done.fetch_add(more as u64, Relaxed) + more as u64;
        if let Some(report) = self.report {
            report(done, self.known.load(Relaxed));
        }
    }

    /// Whether the user has asked the run to end.
    pub fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Relaxed))
    }

    /// The flag behind [`Progress::is_stopped`].
    pub fn stop_flag(&self) -> Option<&'a AtomicBool> {
        self.stop
    }

    /// Runs a job, and uses its interrupter if the run is stopped before or during it.
    pub fn interruptible<T>(&self, interrupter: Interrupter, job: impl FnOnce() -> T) -> T {
        if self.is_stopped() {
            interrupter.interrupt();
        }
        let ticket = self.tickets.fetch_add(1, Relaxed);
        self.running().insert(ticket, interrupter);
        let result = job();
        self.running().remove(&ticket);
        result
    }

    /// Does the work, while a thread passes a stop on to the jobs that are interruptible.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.stop.is_none() {
            return work();
        }
        std::thread::scope(|scope| {
            let (_working, ended) = channel::<()>();
            scope.spawn(move || {
                while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    if self.is_stopped() {
                        self.running().values().for_each(Interrupter::interrupt);
                    }
                }
            });
            work()
        })
    }

    fn running(&self) -> MutexGuard<'_, BTreeMap<u64, Interrupter>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
