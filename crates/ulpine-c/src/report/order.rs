//! The order of a report's lists. It follows from their contents alone, so it is the same however
//! the work was split among threads or shards.

use std::cmp::{Ordering, Reverse};

use indexmap::IndexSet;

use super::{Goal, Report};
use crate::Kind;

impl Report {
    /// Each call sorts the whole report, so it pays to add much at a time.
    pub(crate) fn add(&mut self, goals: Vec<Goal>, warnings: Vec<String>) {
        self.goals.extend(goals);
        self.unrank();
        let files = &self.files;
        self.goals.sort_by(|a, b| compare_goals(files, a, b));
        self.warnings.extend(warnings);
        self.warnings.sort();
        self.warnings.dedup();
        self.failures.sort_by(|a, b| {
            compare_files(files, &a.file, &b.file).then_with(|| a.message.cmp(&b.message))
        });
        self.failures.dedup();
        self.rank();
    }
}

/// The files that were given, in their order, and then the headers by name.
pub(super) fn compare_files(given: &IndexSet<String>, a: &str, b: &str) -> Ordering {
    let rank = |file| (given.get_index_of(file).unwrap_or(usize::MAX), file);
    if a == b { Ordering::Equal } else { rank(a).cmp(&rank(b)) }
}

fn compare_goals(files: &IndexSet<String>, a: &Goal, b: &Goal) -> Ordering {
    let urgency = |goal: &Goal| (!goal.is_fault(), goal.is_fault() && goal.extreme);
    let contents = |goal| serde_json::to_string(goal).ok();
    (urgency(a).cmp(&urgency(b)))
        .then_with(|| compare_files(files, &a.file, &b.file))
        .then_with(|| place_in_file(a).cmp(&place_in_file(b)))
        // A macro, or a header that two files include, can put one question twice in one place.
        .then_with(|| contents(a).cmp(&contents(b)))
}

/// At one place, a zero divisor comes before what is made of it, and `true` before `false`.
fn place_in_file(goal: &Goal) -> impl Ord {
    let kind = match goal.kind {
        Kind::FloatDivByZero => (Kind::FloatNan, 0),
        Kind::IntDivByZero => (Kind::IntOverflow, 0),
        kind => (kind, 1),
    };
    (goal.line, goal.column, &goal.function, kind, Reverse(&goal.detail))
}
