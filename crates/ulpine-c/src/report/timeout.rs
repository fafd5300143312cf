//! The report of a run that its total time limit has stopped.

use ulpine_analysis::progress::INTERRUPTED;

use super::Report;

const REASON: &str = "the total time limit was reached";

impl Report {
    /// Puts the limit in place of the interrupt that it was enforced by.
    ///
    /// A file that there was no time for is no failure: like a goal, it is only left unknown.
    pub(crate) fn blame_total_timeout(&mut self) {
        let unread = self.failures.extract_if(.., |failure| failure.message == INTERRUPTED);
        self.unread = unread.map(|failure| failure.file).collect();
        (self.interrupted, self.timed_out) = (false, !self.unread.is_empty());
        for reason in self.goals.iter_mut().filter_map(|goal| goal.reason.as_mut()) {
            if reason == INTERRUPTED {
                (*reason, self.timed_out) = (REASON.to_owned(), true);
            }
        }
        // Reasons order the goals that share a place.
        self.add(Vec::new(), Vec::new());
    }
}
