//! Holds a costly step to a share of the work once it has stopped gaining anything.

use super::tuning;
use crate::limits::Work;

#[derive(Default)]
pub(super) struct Backoff {
    /// Runs since the step last gained.
    idle_runs: u32,
    /// The engine's total work at which the step is next due.
    due: Work,
}

impl Backoff {
    pub(super) fn is_due(&self, total: Work) -> bool {
        total >= self.due
    }

    /// After `most_idle` runs in vain, the step waits until other work has outweighed it.
    pub(super) fn record(&mut self, total: Work, cost: Work, gained: bool, most_idle: u32) {
        self.idle_runs = if gained { 0 } else { self.idle_runs.saturating_add(1) };
        self.due = total + if self.idle_runs > most_idle { tuning::BACKOFF * cost } else { 0 };
    }
}
