//! Keeps a costly step to a share of the work, larger while it pays.

use crate::limits::Work;

#[derive(Default)]
pub(super) struct Ration {
    /// Runs since the step last paid.
    barren: u32,
    /// The engine's total work at which the step is next due.
    due: Work,
}

impl Ration {
    pub(super) fn is_due(&self, total: Work) -> bool {
        total >= self.due
    }

    /// After `patience` runs in vain, the step waits until other work has outweighed it.
    pub(super) fn record(&mut self, total: Work, cost: Work, paid: bool, patience: u32) {
        self.barren = if paid { 0 } else { self.barren.saturating_add(1) };
        self.due = total + if self.barren > patience { 5 * cost } else { 0 };
    }
}
