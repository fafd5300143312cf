//! What a goal may cost, in work and in time.
//!
//! Every choice of what to try next is made by work, which is the same on any machine and under any
//! load. The clock only ends an attempt.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// An amount of effort, in the solver's unit, which takes about a nanosecond.
pub type Work = u64;

#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    pub work: Work,
    pub time: Duration,
}

impl Budget {
    pub(crate) fn is_spent(self) -> bool {
        self.work == 0 || self.time.is_zero()
    }

    /// The same, with no more than this work.
    pub(crate) fn at_most(self, work: Work) -> Budget {
        Budget { work: self.work.min(work), ..self }
    }

    pub(crate) fn max(self, other: Budget) -> Budget {
        Budget { work: self.work.max(other.work), time: self.time.max(other.time) }
    }

    pub(crate) fn less(self, spent: Budget) -> Budget {
        Budget {
            work: self.work.saturating_sub(spent.work),
            time: self.time.saturating_sub(spent.time),
        }
    }

    /// One of so many equal parts.
    pub(crate) fn share(self, parts: usize) -> Budget {
        Budget { work: self.work / parts as Work, time: self.time / parts as u32 }
    }

    /// The work that it is expected to buy.
    pub(crate) fn expected_work(self) -> Work {
        self.work.min(self.time.as_nanos().try_into().unwrap_or(Work::MAX))
    }
}

/// A budget that is being spent.
pub(crate) struct Meter {
    budget: Budget,
    start: Instant,
    work: Cell<Work>,
}

impl Meter {
    pub(crate) fn new(budget: Budget) -> Meter {
        Meter { budget, start: Instant::now(), work: Cell::new(0) }
    }

    pub(crate) fn charge(&self, work: Work) {
        self.work.set(self.work.get().saturating_add(work));
    }

    pub(crate) fn spent(&self) -> Budget {
        Budget { work: self.work.get(), time: self.start.elapsed() }
    }

    pub(crate) fn left(&self) -> Budget {
        self.budget.less(self.spent())
    }
}
