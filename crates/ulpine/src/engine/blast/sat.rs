//! CaDiCaL, in slices of work and within limits.
//!
//! CaDiCaL polls for termination, but not while it collects garbage, grows its tables or frees
//! its clauses. On a large instance each of these takes longer than a limit may be overrun. So a
//! large instance runs on a thread of its own, which the caller can leave behind.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;

use cadical_sys::{CaDiCal, Status, Terminator};

use super::cnf::Literal;
use super::cost;
use super::tuning;
use crate::limits::{Interrupter, Limits, Reason, Work};

/// What one call did.
#[derive(Clone, Copy, Default)]
pub(super) struct Slice {
    pub(super) satisfiable: Option<bool>,
    pub(super) work: Work,
    pub(super) conflicts: u64,
}

impl Terminator for Limits {
    fn terminated(&mut self) -> bool {
        self.check().is_err()
    }
}

struct Backend {
    solver: CaDiCal,
    /// Batches of whole clauses, and how much of the first is added.
    waiting: VecDeque<Vec<Literal>>,
    added: usize,
}

// SAFETY: a CaDiCaL instance keeps no state in its thread and shares none with other instances.
// The only callback that it owns is a `Limits`, which is `Send`.
unsafe impl Send for Backend {}

impl Backend {
    fn is_large(&self) -> bool {
        let waiting: usize = self.waiting.iter().map(Vec::len).sum();
        self.solver.get_statistic_value("clauses") + waiting as i64 / 4 >= tuning::LARGE_INSTANCE
    }

    fn count(&self, name: &str) -> u64 {
        self.solver.get_statistic_value(name) as u64
    }

    fn run(&mut self, assumptions: &[Literal], work: Work, limits: Limits) -> Slice {
        let mut slice = Slice::default();
        while let Some(batch) = self.waiting.front() {
            if slice.work >= work || limits.check().is_err() {
                return slice;
            }
            let end = batch.len().min(self.added + tuning::LITERALS_BETWEEN_POLLS);
            batch[self.added..end].iter().for_each(|&literal| self.solver.add(literal));
            slice.work += (end - self.added) as Work * cost::LITERAL;
            self.added = end;
            if end == batch.len() {
                self.waiting.pop_front();
                self.added = 0;
            }
        }

        let (ticks, conflicts) = (self.count("ticks"), self.count("conflicts"));
        let allowed = work.saturating_sub(slice.work) / cost::TICK + 1;
        self.solver.limit("ticks", allowed.try_into().unwrap_or(i32::MAX));
        self.solver.connect_terminator(limits);
        assumptions.iter().for_each(|&literal| self.solver.assume(literal));
        slice.satisfiable = match self.solver.solve() {
            Status::SATISFIABLE => Some(true),
            Status::UNSATISFIABLE => Some(false),
            Status::UNKNOWN => None,
        };
        slice.work += (self.count("ticks") - ticks + 1) * cost::TICK;
        slice.conflicts = self.count("conflicts") - conflicts;
        slice
    }
}

pub(super) struct Sat {
    /// Missing while a thread has it.
    backend: Option<Box<Backend>>,
    away: Option<Receiver<(Box<Backend>, Slice)>>,
}

impl Sat {
    pub(super) fn new(seed: u64) -> Sat {
        let mut solver = CaDiCal::new();
        solver.set("seed", (seed % 1_000_000_007) as i32);
        // These passes over the whole formula would be repeated for every slice.
        solver.set("lucky", 0);
        let backend = Backend { solver, waiting: VecDeque::new(), added: 0 };
        Sat { backend: Some(Box::new(backend)), away: None }
    }

    /// Takes the clauses, and works on all that it has taken for about this long.
    pub(super) fn run(
        &mut self,
        clauses: &mut Vec<Literal>,
        assumptions: Vec<Literal>,
        work: Work,
        limits: &Limits,
    ) -> Result<Slice, Reason> {
        self.wait(limits)?;
        let mut backend = self.backend.take().ok_or_else(lost)?;
        backend.waiting.push_back(std::mem::take(clauses));
        if !backend.is_large() {
            return Ok(self.backend.insert(backend).run(&assumptions, work, limits.clone()));
        }

        // The caller's interrupt may be cleared before the thread has seen it.
        let abandon = Interrupter::default();
        let its_limits = limits.or_until(abandon.clone());
        let (sender, receiver) = mpsc::channel();
        let job = move || {
            let slice = backend.run(&assumptions, work, its_limits);
            // If nobody waits any more, the instance is freed here.
            drop(sender.send((backend, slice)));
        };
        thread::Builder::new().spawn(job).map_err(|_| lost())?;
        self.away = Some(receiver);
        self.wait(limits).inspect_err(|_| abandon.interrupt())
    }

    fn wait(&mut self, limits: &Limits) -> Result<Slice, Reason> {
        let Some(receiver) = &self.away else { return Ok(Slice::default()) };
        loop {
            match receiver.recv_timeout(tuning::POLL_INTERVAL) {
                Ok((backend, slice)) => {
                    (self.backend, self.away) = (Some(backend), None);
                    return Ok(slice);
                }
                Err(RecvTimeoutError::Timeout) => limits.check()?,
                Err(RecvTimeoutError::Disconnected) => return Err(lost()),
            }
        }
    }

    /// Whether the last slice's refutation used this assumption.
    pub(super) fn needed(&mut self, assumption: Literal) -> bool {
        self.backend.as_mut().expect("a slice has ended").solver.failed(assumption)
    }

    /// The literal's value in the model that the last slice found.
    pub(super) fn value(&mut self, literal: Literal) -> bool {
        let solver = &mut self.backend.as_mut().expect("a model was found").solver;
        // A variable that is in no clause is unknown to the solver.
        let variable = literal.abs();
        (variable <= solver.vars() && solver.val(variable) > 0) == (literal > 0)
    }
}

impl Drop for Sat {
    fn drop(&mut self) {
        let (backend, away) = (self.backend.take(), self.away.take());
        if away.is_some() || backend.as_ref().is_some_and(|backend| backend.is_large()) {
            // If no thread can be had, they are freed here after all.
            drop(thread::Builder::new().spawn(move || drop((backend, away))));
        }
    }
}

fn lost() -> Reason {
    Reason::Incomplete("the SAT solver could not run on a thread of its own".into())
}
