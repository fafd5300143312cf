//! What the front end does not know weakens a verdict, and is named.

mod attributes;
mod constructs;
mod new_c;
mod pragmas;

use ulpine_c::Report;

/// Checks that some goal of the line is unknown, and that each such one has this in its reason.
#[track_caller]
fn names(report: &Report, line: u32, cause: &str) {
    let goals = report.goals.iter().filter(|goal| goal.line == line);
    let reasons: Vec<_> = goals.filter_map(|goal| goal.reason.as_deref()).collect();
    assert!(!reasons.is_empty() && reasons.iter().all(|it| it.contains(cause)), "{reasons:#?}");
}
