//! Puts the findings in the order in which they are worth reading, with those of one cause together.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use ulpine_analysis::decide::finding::Trigger;

use super::remark::{Remark, Severity};
use super::{Command, Goal, Report};

/// The remarks by their cause, the most pressing first. Those of a group that were found only with
/// extreme inputs are apart from its others.
pub(super) fn by_cause(remarks: Vec<Remark>) -> Vec<Vec<Remark>> {
    let mut groups = IndexMap::<_, Vec<_>>::new();
    for (position, remark) in remarks.into_iter().enumerate() {
        let goal = remark.goal;
        let name = goal.group.as_deref().filter(|_| goal.is_fault()).ok_or(position);
        groups.entry((name, goal.is_extreme(), remark.severity)).or_default().push(remark);
    }
    let urgency = |goal: &Goal| (Reverse(goal.priority()), goal.extremity());
    let mut groups: Vec<_> = groups.into_values().collect();
    for group in &mut groups {
        group.sort_by_cached_key(|it| {
            (it.goal.trigger == Some(Trigger::Consequence), Reverse(it.goal.priority()))
        });
    }
    groups.sort_by_cached_key(|group| (group[0].severity, urgency(group[0].goal)));
    groups
}

impl Report {
    /// Takes away what [`Report::rank`] has given, since it depends on the other goals.
    pub(super) fn unrank(&mut self) {
        for goal in &mut self.goals {
            goal.rank = None;
            goal.group.take_if(|_| !goal.kind.is_fault());
        }
    }

    /// Numbers the findings from 1, and names the group of each run of dead statements.
    pub(super) fn rank(&mut self) {
        if self.command != Command::Check {
            return;
        }
        let mut remarks = self.remarks();
        remarks.retain(|remark| remark.severity != Severity::Unknown);
        let mut ranks = FxHashMap::default();
        for Remark { goal, followers, .. } in by_cause(remarks).into_iter().flatten() {
            let group = goal.group.clone().unwrap_or_else(|| goal.group_name());
            for member in std::iter::once(goal).chain(followers) {
                ranks.insert(std::ptr::from_ref(member), (ranks.len() as u32 + 1, group.clone()));
            }
        }
        for goal in &mut self.goals {
            (goal.rank, goal.group) = ranks.remove(&std::ptr::from_ref(goal)).unzip();
        }
    }
}
