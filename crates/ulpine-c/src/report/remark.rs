//! Which goals a report calls attention to. Every form of it lists the same ones.

use super::wording::headline;
use super::{Command, Goal, Outcome, Report, Status};
use crate::Kind;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Severity {
    /// A finding.
    Warning,
    /// What `tests` cannot cover, or the answer of `path`.
    Note,
    Accepted,
    Unknown,
}

pub(super) struct Remark<'a> {
    pub goal: &'a Goal,
    pub severity: Severity,
    /// The dead statements that come straight after a dead one.
    pub followers: Vec<&'a Goal>,
}

impl Report {
    /// In the order of severity.
    pub(super) fn remarks(&self) -> Vec<Remark<'_>> {
        let each = |is_meant: fn(&Goal) -> bool| {
            let goals = self.goals.iter().filter(|goal| is_meant(goal));
            goals.map(|goal| self.remark(goal, &[])).collect::<Vec<_>>()
        };
        let is_uncoverable =
            |goal: &Goal| goal.status == Status::Impossible && goal.kind != Kind::Statement;
        let decided = match self.command {
            Command::Check => [each(Goal::is_fault), self.dead_code()],
            Command::Tests => [self.dead_code(), each(is_uncoverable)],
            Command::Path => [each(|goal| goal.status != Status::Unknown), Vec::new()],
        };
        let unknown = each(|goal| goal.status == Status::Unknown);
        let mut remarks: Vec<_> = decided.into_iter().flatten().chain(unknown).collect();
        remarks.sort_by_key(|remark| remark.severity);
        remarks
    }

    /// One remark for each run of dead statements.
    fn dead_code(&self) -> Vec<Remark<'_>> {
        let statements: Vec<_> =
            self.goals.iter().filter(|goal| goal.kind == Kind::Statement).collect();
        let together = |a: &&Goal, b: &&Goal| {
            (a.status, &a.file, &a.function, &a.accepted)
                == (b.status, &b.file, &b.function, &b.accepted)
        };
        let runs = statements.chunk_by(together).filter(|run| run[0].is_dead_code());
        runs.map(|run| self.remark(run[0], &run[1..])).collect()
    }

    fn remark<'a>(&self, goal: &'a Goal, followers: &[&'a Goal]) -> Remark<'a> {
        let severity = match goal.outcome() {
            Outcome::Unknown => Severity::Unknown,
            Outcome::Accepted => Severity::Accepted,
            _ if self.command == Command::Check => Severity::Warning,
            _ => Severity::Note,
        };
        Remark { goal, severity, followers: followers.to_vec() }
    }
}

impl Remark<'_> {
    pub(super) fn message(&self) -> String {
        match self.severity {
            Severity::Unknown => self.goal.reason.clone().unwrap_or_default(),
            _ => headline(self.goal),
        }
    }

    /// If there is a baseline, whether it lacks any of these goals.
    pub(super) fn is_new(&self) -> Option<bool> {
        self.followers.iter().map(|goal| goal.new).fold(self.goal.new, Ord::max)
    }

    /// What there is to say of the followers.
    pub(super) fn more(&self) -> Option<String> {
        let line = self.followers.last()?.line;
        Some(match self.followers.len() {
            1 => format!("nor does the next, at line {line}"),
            count => format!("nor do the next {count}, up to line {line}"),
        })
    }
}
