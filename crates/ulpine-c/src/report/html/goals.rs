//! What opens under a line: each of its goals, with the witness or the reason.

use std::collections::BTreeSet;

use horrorshow::{Render, owned_html};

use super::listing::Listings;
use crate::Kind;
use crate::report::wording::{capitalised, headline, printable};
use crate::report::{Condition, Goal, Outcome};

/// The harmless goals are many and have nothing to show, so they share one row.
pub(super) fn panel(goals: &[&Goal], listings: &Listings) -> impl Render {
    let is_plain = |goal: &&Goal| goal.outcome() == Outcome::Harmless && goal.rests_on.is_empty();
    let (harmless, others): (Vec<_>, Vec<_>) = goals.iter().copied().partition(is_plain);
    let harmless: BTreeSet<_> = harmless.iter().map(|goal| goal.kind).collect();
    owned_html! {
        @ for goal in &others { : entry(goal, listings); }
        @ if !harmless.is_empty() {
            div(class = "harmless") {
                p {
                    : Outcome::Harmless.sign();
                    b : "Proved harmless";
                    @ for kind in &harmless { span(class = "tag") : kind.to_string(); }
                }
            }
        }
    }
}

fn entry(goal: &Goal, listings: &Listings) -> impl Render {
    let mut details = goal.details(usize::MAX, listings.show_all);
    if goal.outcome() == Outcome::Accepted {
        let reason = goal.accepted.as_deref().filter(|reason| !reason.is_empty());
        details.insert(0, ("accepted", vec![reason.unwrap_or("with no reason given").to_owned()]));
    }
    owned_html! {
        div(class = goal.outcome().name()) {
            p {
                : goal.outcome().sign();
                b : capitalised(&sentence(goal));
                span(class = "tag") : goal.kind.to_string();
                small { : "column "; : goal.column; }
            }
            dl {
                : why(goal, listings);
                @ for (label, lines) in &details {
                    dt : label;
                    dd : printable(&lines.join("\n"));
                }
            }
        }
    }
}

fn sentence(goal: &Goal) -> String {
    match (goal.outcome(), goal.kind, goal.detail.as_deref().unwrap_or_default()) {
        (Outcome::Unknown, ..) => {
            format!("unknown: {}", goal.reason.as_deref().unwrap_or_default())
        }
        (Outcome::Harmless, ..) => "proved harmless".to_owned(),
        (Outcome::Covered, Kind::Statement, _) => "this statement runs".to_owned(),
        (Outcome::Covered, Kind::Branch, "taken") => "this case is taken".to_owned(),
        (Outcome::Covered, Kind::Branch, "no case matches") => "no case matches".to_owned(),
        (Outcome::Covered, Kind::Branch, value) => format!("this condition is {value}"),
        (Outcome::Covered, Kind::Mcdc, _) => "this condition alone changes the decision".to_owned(),
        _ => headline(goal),
    }
}

fn why(goal: &Goal, listings: &Listings) -> impl Render {
    owned_html! {
        @ if let Some(conflict) = goal.conflict() {
            dt : "why";
            dd {
                : conflict;
                : ":";
                @ for condition in &goal.because { : need(condition, goal, listings); }
            }
        }
    }
}

fn need(condition: &Condition, goal: &Goal, listings: &Listings) -> impl Render {
    owned_html! {
        : format_args!("\n{}, at ", condition.claim());
        a(href ?= listings.link(&condition.file, condition.line)) : condition.place(goal);
    }
}
