//! `Kind` is in another crate, so the compiler does not say when a new one lacks its words.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::Report;
use super::sarif::rules::{FALLBACK, Rule};
use super::wording::headline;
use crate::Kind;

/// A report in which each kind has a goal that is remarked on.
fn of_every_kind() -> Report {
    let goal = |(line, kind): (u32, &Kind)| {
        let status = if kind.is_fault() { "reached" } else { "impossible" };
        json!({"file": "a.c", "function": format!("f{line}"), "line": line, "column": 1,
               "kind": kind, "status": status})
    };
    let kinds = Kind::CHECKS.iter().chain(&[Kind::Branch, Kind::Mcdc, Kind::Path]);
    let goals: Vec<_> = (1..).zip(kinds).map(goal).collect();
    serde_json::from_value(json!({"schema": 1, "assumptions": [], "goals": goals})).unwrap()
}

#[test]
fn the_report_has_every_kind() {
    // Serde's error lists the names that it knows.
    let error = serde_json::from_value::<Kind>(json!("")).unwrap_err().to_string();
    let known: BTreeSet<_> = error.split('`').skip(3).step_by(2).map(str::to_owned).collect();
    assert_eq!(known, of_every_kind().goals.iter().map(|goal| goal.kind.to_string()).collect());
}

#[test]
fn each_kind_has_a_headline() {
    for goal in of_every_kind().goals {
        assert_ne!(headline(&goal), goal.kind.to_string());
    }
}

#[test]
fn each_kind_has_a_sarif_rule() {
    for goal in of_every_kind().goals {
        let rule: Value = Rule::Goal(goal.kind).descriptor();
        assert_ne!(rule["shortDescription"]["text"], FALLBACK.0, "{}", goal.kind);
    }
}
