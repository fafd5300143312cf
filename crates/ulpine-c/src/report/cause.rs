//! Gives the faults that have one cause one `group`.

use std::collections::BTreeMap;

use ulpine_analysis::analysis::Analysis;
use ulpine_analysis::decide::finding::{Finding, Trigger};
use ulpine_ir::ProbeId;

use super::Goal;
use crate::Kind;

/// What the faults from one entry may have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Cause<'a> {
    /// A divisor that is made of these inputs is zero.
    Divisor(&'a [String]),
    /// A value that is made of these inputs is outside the range that this kind is about.
    Range(Kind, &'a [String]),
    /// Each sum and product of a function may overflow for a reason of its own.
    Line(Kind, u32),
    /// What overflows inside a helper does so for the arguments that this line passes it.
    Call(Kind, u32),
}

fn cause<'a>(goal: &Goal, finding: &'a Finding) -> Option<Cause<'a>> {
    Some(match goal.kind {
        _ if finding.trigger == Trigger::Consequence => return None,
        _ if finding.sources.is_empty() && finding.has_zero_divisor => {
            Cause::Line(Kind::FloatDivByZero, goal.line)
        }
        _ if finding.has_zero_divisor => Cause::Divisor(&finding.sources),
        _ if finding.sources.is_empty() => Cause::Line(goal.kind, goal.line),
        Kind::FloatNan | Kind::FloatToInt | Kind::OutOfBounds | Kind::Shift => {
            Cause::Range(goal.kind, &finding.sources)
        }
        kind => match goal.stack.first() {
            Some(call) => Cause::Call(kind, call.line),
            None => Cause::Line(kind, goal.line),
        },
    })
}

/// The goals are those of one task, in the order of the source, each with the probe that is reached.
pub(super) fn group(analysis: &Analysis, goals: &mut [(Goal, Option<ProbeId>)]) {
    let faults = goals.iter().enumerate().filter_map(|(at, (goal, probe))| {
        Some((at, goal, (*probe)?, analysis.findings.get(probe.as_ref()?)?))
    });
    let positions: BTreeMap<_, _> = faults.clone().map(|(at, _, probe, _)| (probe, at)).collect();
    let (mut firsts, mut parents) = (BTreeMap::new(), BTreeMap::new());
    for (at, goal, _, finding) in faults {
        let entry = |goal: &'_ Goal| goal.entry.clone().unwrap_or_else(|| goal.function.clone());
        // A helper that many call is no one cause of all that goes wrong in them.
        let is_near = |other: &usize| {
            let other = &goals[*other].0;
            other.function == goal.function || entry(other) == entry(goal)
        };
        let earlier = finding.follows.and_then(|probe| positions.get(&probe).copied());
        let alike = cause(goal, finding).map(|cause| {
            let scope = (!matches!(cause, Cause::Call(..))).then_some((&goal.file, &goal.function));
            *firsts.entry((scope, &goal.entry, cause)).or_insert(at)
        });
        parents.insert(at, earlier.filter(is_near).or(alike).unwrap_or(at));
    }
    for &at in parents.keys() {
        // In a loop, each of two faults can follow from the other.
        let mut chain = vec![at];
        let cycle = loop {
            let parent = parents[&chain[chain.len() - 1]];
            match chain.iter().position(|seen| *seen == parent) {
                Some(start) => break start,
                None => chain.push(parent),
            }
        };
        let root = chain[cycle..].iter().copied().min().unwrap_or(at);
        goals[at].0.group = Some(goals[root].0.group_name());
    }
}

impl Goal {
    /// The name of a group that begins with this goal.
    pub(super) fn group_name(&self) -> String {
        format!("{}:{}:{}:{}", self.file, self.line, self.column, self.kind)
    }
}
