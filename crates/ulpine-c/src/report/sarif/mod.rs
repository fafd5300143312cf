//! The report in SARIF 2.1.0, which code scanning services and editors read.

mod fingerprint;
mod location;
mod message;
pub(super) mod rules;

use std::collections::BTreeSet;

use fingerprint::Fingerprints;
use location::Locations;
use rules::Rule;
use serde_json::{Value, json};

use super::remark::{Remark, Severity};
use super::{Goal, Report};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

impl Report {
    /// The report as a SARIF 2.1.0 log, with one result for each finding, note and unknown goal.
    ///
    /// Files in the current folder are named relative to it, so it should be the repository's root.
    pub fn to_sarif(&self) -> String {
        let locations = Locations::from_here();
        let mut fingerprints = Fingerprints::new(&self.goals);
        let remarks = self.remarks();
        let kinds = self.goals.iter().map(|goal| Rule::Goal(goal.kind));
        let rules: BTreeSet<_> = kinds.chain(remarks.iter().map(Rule::of)).collect();
        let results = remarks.iter().map(|remark| {
            let mut result = result(remark, &locations);
            let fingerprint = fingerprints.take(remark.goal, &locations.uri(&remark.goal.file));
            result["ruleIndex"] = rules.range(..Rule::of(remark)).count().into();
            result["partialFingerprints"] = json!({"ulpineGoal/v1": fingerprint});
            result
        });
        let mut run = json!({
            "tool": {"driver": {
                "name": "Ulpine",
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.iter().map(Rule::descriptor).collect::<Value>(),
            }},
            "columnKind": "unicodeCodePoints",
            "invocations": [self.invocation(&locations)],
            "properties": {"command": self.command, "assumptions": self.premises()},
        });
        run["results"] = results.collect();
        let mut log = json!({"$schema": SCHEMA, "version": "2.1.0"});
        log["runs"] = vec![run].into();
        format!("{log:#}\n")
    }

    fn invocation(&self, locations: &Locations) -> Value {
        let failures = self.failures().map(|(file, error)| {
            json!({
                "level": "error",
                "message": message::plain(&format!("{file} was not analysed: {error}")),
                "locations": [{"physicalLocation": locations.file(file)}],
            })
        });
        let warnings = (self.caveats().into_iter().chain(self.warnings.iter().cloned()))
            .map(|warning| json!({"level": "warning", "message": message::plain(&warning)}));
        json!({
            "executionSuccessful": self.failures.is_empty() && self.unread.is_empty() && !self.interrupted,
            "toolExecutionNotifications": failures.chain(warnings).collect::<Value>(),
        })
    }
}

fn result(remark: &Remark, locations: &Locations) -> Value {
    let (goal, rule) = (remark.goal, Rule::of(remark));
    let (kind, level) = match remark.severity {
        Severity::Warning | Severity::Accepted => ("fail", rule.level()),
        Severity::Note => ("informational", "none"),
        Severity::Unknown => ("open", "none"),
    };
    let mut result = json!({
        "ruleId": rule.id(),
        "kind": kind,
        "level": level,
        "message": message::of(remark),
        "locations": [locations.goal(goal)],
        // If one result has this list, all must.
        "suppressions": [],
        "properties": properties(goal),
    });
    if remark.severity == Severity::Accepted {
        let mut suppression = json!({"kind": "inSource", "status": "accepted"});
        if let Some(reason) = goal.accepted.as_deref().filter(|reason| !reason.is_empty()) {
            suppression["justification"] = reason.into();
        }
        result["suppressions"] = json!([suppression]);
    }
    if goal.rank.is_some() {
        result["rank"] = goal.priority().into();
    }
    if let Some(is_new) = remark.is_new() {
        result["baselineState"] = if is_new { "new" } else { "unchanged" }.into();
    }
    if !goal.because.is_empty() {
        let related = (1..).zip(&goal.because).map(|(id, it)| locations.condition(id, it));
        result["relatedLocations"] = related.collect();
    }
    result
}

/// The goal as the JSON report has it, less what SARIF has a place for.
fn properties(goal: &Goal) -> Value {
    let mut goal = json!(goal);
    if let Some(fields) = goal.as_object_mut() {
        let placed = ["file", "function", "line", "column", "source", "because", "accepted"];
        fields.retain(|name, _| !placed.contains(&name.as_str()));
    }
    goal
}
