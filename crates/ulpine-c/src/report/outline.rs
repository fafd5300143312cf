//! What the text and the page lead with, and what they fold away.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::rank::by_cause;
use super::remark::{Remark, Severity};
use super::wording::{headline, printable};
use super::{Goal, Report};

/// Beyond this many lines of unknown goals, a function has one line whatever their reasons.
const MAX_UNKNOWN_LINES: usize = 20;

#[derive(Default)]
pub(super) struct Outline<'a> {
    /// The warnings or the notes, in order. The first of a list speaks for it.
    pub groups: Vec<Vec<Remark<'a>>>,
    pub folds: Vec<Fold<'a>>,
    /// The findings that the baseline has, if all is to be shown.
    pub known: Vec<Remark<'a>>,
    pub accepted: Vec<Remark<'a>>,
    /// The first of a list speaks for it.
    pub unknown: Vec<Vec<Remark<'a>>>,
}

/// The faults of one function that were found only with extreme inputs, the mildest first.
pub(super) struct Fold<'a>(pub Vec<Remark<'a>>);

impl Report {
    /// Has the text and the HTML show each finding in full, with all its inputs, and fold none.
    ///
    /// It starts as [`Options::show_all`](crate::Options::show_all), and is not kept in the JSON.
    pub fn set_show_all(&mut self, show_all: bool) {
        self.show_all = show_all;
    }

    pub(super) fn outline(&self) -> Outline<'_> {
        let (mut outline, mut warnings, mut unknown) = (Outline::default(), Vec::new(), Vec::new());
        for remark in self.remarks() {
            match remark.severity {
                Severity::Warning if remark.is_new() == Some(false) => {
                    outline.known.extend(self.show_all.then_some(remark));
                }
                Severity::Warning => warnings.push(remark),
                Severity::Note => outline.groups.push(vec![remark]),
                Severity::Accepted => outline.accepted.push(remark),
                Severity::Unknown => unknown.push(remark),
            }
        }
        outline.known = by_cause(outline.known).into_iter().flatten().collect();
        if self.show_all {
            outline.groups.extend(by_cause(warnings).into_iter().flatten().map(|it| vec![it]));
            outline.unknown.extend(unknown.into_iter().map(|it| vec![it]));
            return outline;
        }
        let (extreme, plausible): (Vec<_>, _) =
            by_cause(warnings).into_iter().partition(|group| group[0].goal.is_extreme());
        outline.groups.extend(plausible);
        outline.folds =
            gather(extreme.into_iter().flatten(), |_| None).into_iter().map(Fold).collect();
        outline.unknown = gather(unknown, |goal| goal.reason.as_deref());
        if outline.unknown.len() > MAX_UNKNOWN_LINES {
            outline.unknown = gather(outline.unknown.into_iter().flatten(), |_| None);
        }
        outline
    }
}

/// By their function, and then by this text.
fn gather<'a>(
    remarks: impl IntoIterator<Item = Remark<'a>>,
    text: impl Fn(&Goal) -> Option<&str>,
) -> Vec<Vec<Remark<'a>>> {
    let mut lists = IndexMap::<_, Vec<_>>::new();
    for remark @ Remark { goal, .. } in remarks {
        lists.entry((&goal.file, &goal.function, text(goal))).or_default().push(remark);
    }
    lists.into_values().collect()
}

/// What the first of a list of unknown goals says for it.
pub(super) fn unknown_message(remarks: &[Remark]) -> String {
    match remarks.len() - 1 {
        0 => remarks[0].message(),
        more => {
            format!("{}; and {more} more in `{}`", remarks[0].message(), remarks[0].goal.function)
        }
    }
}

/// The kinds of some remarks, each once.
pub(super) fn kinds(remarks: &[Remark]) -> String {
    let kinds = BTreeSet::from_iter(remarks.iter().map(|remark| remark.goal.kind));
    Vec::from_iter(kinds.iter().map(ToString::to_string)).join(", ")
}

impl Fold<'_> {
    /// It says what was found. That no milder input does the same is not proved.
    pub(super) fn message(&self) -> String {
        let (first, count) = (self.0[0].goal, self.0.len());
        let (what, lead) = match count {
            1 => (format!("{}, in `{}`", headline(first), first.function), ":"),
            _ => (format!("{count} findings in `{}`", first.function), "; the mildest has"),
        };
        let input = first.most_extreme_input();
        let mildest = input.map(|(_, name, value)| format!("{lead} {} = {value}", printable(name)));
        format!("{what}, found only with extreme inputs{}", mildest.unwrap_or_default())
    }
}
