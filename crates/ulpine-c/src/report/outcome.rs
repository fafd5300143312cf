//! What a goal's status means to the reader, and how many goals have each meaning.

use std::collections::BTreeMap;
use std::ops::Index;

use super::{Goal, Report, Status};
use crate::Kind;

/// The most pressing comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    /// A fault is reached.
    Anomalous,
    /// A goal of coverage is impossible.
    Dead,
    Unknown,
    /// It would be a finding, but for a comment in the source.
    Accepted,
    /// A goal of coverage is reached.
    Covered,
    /// A fault is impossible.
    Harmless,
}

impl Outcome {
    pub(super) const ALL: [Outcome; 6] = {
        use Outcome::*;
        [Anomalous, Dead, Unknown, Accepted, Covered, Harmless]
    };
}

impl Goal {
    pub(super) fn outcome(&self) -> Outcome {
        match self.status {
            _ if self.accepted.is_some() && self.is_finding() => Outcome::Accepted,
            Status::Unknown => Outcome::Unknown,
            Status::Reached if self.kind.is_fault() => Outcome::Anomalous,
            Status::Reached => Outcome::Covered,
            Status::Impossible if self.kind.is_fault() => Outcome::Harmless,
            Status::Impossible => Outcome::Dead,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally([usize; Outcome::ALL.len()]);

impl Tally {
    pub(super) fn total(&self) -> usize {
        self.0.iter().sum()
    }

    fn count(&mut self, goal: &Goal) {
        self.0[goal.outcome() as usize] += 1;
    }
}

impl Index<Outcome> for Tally {
    type Output = usize;

    fn index(&self, outcome: Outcome) -> &usize {
        &self.0[outcome as usize]
    }
}

impl<'a> FromIterator<&'a Goal> for Tally {
    fn from_iter<I: IntoIterator<Item = &'a Goal>>(goals: I) -> Tally {
        let mut tally = Tally::default();
        goals.into_iter().for_each(|goal| tally.count(goal));
        tally
    }
}

impl Report {
    /// How many files and goals there are, and how many goals have each status.
    pub(crate) fn counts(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let with = |status| self.goals.iter().filter(|goal| goal.status == status).count();
        [
            ("files", self.files.len()),
            ("goals", self.goals.len()),
            ("reached", with(Status::Reached)),
            ("impossible", with(Status::Impossible)),
            ("unknown", with(Status::Unknown)),
        ]
        .into_iter()
    }

    /// A tally for each kind that has goals.
    pub(super) fn tallies(&self) -> BTreeMap<Kind, Tally> {
        let mut tallies = BTreeMap::<_, Tally>::new();
        self.goals.iter().for_each(|goal| tallies.entry(goal.kind).or_default().count(goal));
        tallies
    }
}
