//! Tells the findings that an earlier report has from the new ones.
//!
//! Findings are matched within a function, by their text and never by their line's number. Each of
//! the baseline's stands for at most one.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Command, Goal, Outcome, Report};
use crate::{Error, Kind};

pub(crate) struct Baseline {
    /// By the name of their function and then by their file, in the order of the source.
    goals: BTreeMap<String, BTreeMap<String, Vec<Goal>>>,
    /// Of the file's bytes.
    pub digest: String,
}

/// The ways in which a goal can be like one of the baseline's, the closest first.
const LIKENESSES: [fn(&Goal) -> Likeness; 2] = [by_line, by_expression];

type Likeness = (Kind, Option<String>, [String; 2]);

impl Baseline {
    pub(crate) fn read(path: &Path) -> Result<Baseline, Error> {
        let name = path.display();
        let error = |cause: String| Error::Input(format!("the baseline {name}: {cause}"));
        let json = std::fs::read(path).map_err(|cause| {
            error(format!("{cause}; make one with `ulpine check --format json` and no baseline"))
        })?;
        let parts = Report::read_all(&json).map_err(|cause| error(cause.to_string()))?;
        let report = Report::merge(parts.into_iter().map(|part| (&name, part)))
            .map_err(|cause| error(cause.to_string()))?;
        if report.command != Command::Check {
            return Err(error("it is a report of `tests` or `path`; give one of `check`".into()));
        }
        let mut all = report.goals;
        all.sort_by_key(|goal| (goal.line, goal.column));
        let mut goals = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
        for goal in all {
            let files = goals.entry(goal.function.clone()).or_default();
            files.entry(goal.file.clone()).or_default().push(goal);
        }
        let digest =
            hmac_sha256::Hash::hash(&json)[..4].iter().map(|it| format!("{it:02x}")).collect();
        Ok(Baseline { goals, digest })
    }

    /// Its goals in this function. The file may be named by another path, or have been renamed.
    fn counterparts(&self, file: &str, function: &str) -> &[Goal] {
        let Some(files) = self.goals.get(function) else { return &[] };
        let here = Path::new(file);
        let is_same = |old: &Path| {
            old.canonicalize().is_ok_and(|it| here.canonicalize().is_ok_and(|now| it == now))
        };
        let shared = |old: &Path| {
            old.iter().rev().zip(here.iter().rev()).take_while(|(a, b)| a == b).count()
        };
        let moved = || {
            let all = files.iter().map(|(old, goals)| (Path::new(old), goals));
            let candidates = all.filter(|(old, _)| {
                is_same(old)
                    || !old.exists()
                    || old.has_root() != here.has_root()
                        && (old.ends_with(here) || here.ends_with(old))
            });
            candidates.max_by_key(|(old, _)| (is_same(old), shared(old))).map(|(_, goals)| goals)
        };
        files.get(file).or_else(moved).map_or(&[], Vec::as_slice)
    }
}

impl Report {
    /// The [findings](Report::findings) that the baseline does not have. With none, that is all.
    pub fn new_findings(&self) -> impl Iterator<Item = &Goal> {
        self.findings().filter(|goal| goal.new != Some(false))
    }

    /// Gives each goal its `new`.
    pub(crate) fn compare(&mut self, baseline: &Baseline) {
        let mut functions = BTreeMap::<_, Vec<_>>::new();
        for goal in &mut self.goals {
            goal.new = Some(is_open(goal));
            functions.entry((goal.file.clone(), goal.function.clone())).or_default().push(goal);
        }
        for ((file, function), mut goals) in functions {
            if goals.iter().any(|goal| is_open(goal)) {
                goals.sort_by_key(|goal| (goal.line, goal.column));
                match_up(&mut goals, baseline.counterparts(&file, &function));
            }
        }
    }
}

fn is_open(goal: &Goal) -> bool {
    goal.is_finding() && goal.outcome() != Outcome::Accepted
}

/// Both lists have all the goals of one function, in the order of the source.
fn match_up(now: &mut [&mut Goal], before: &[Goal]) {
    // A goal that is paired by one likeness is not looked at by the next.
    let (mut left_now, mut left_before): (Vec<_>, Vec<_>) =
        ((0..now.len()).collect(), before.iter().collect());
    for likeness in LIKENESSES {
        let mut alike = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
        left_now.drain(..).for_each(|at| alike.entry(likeness(now[at])).or_default().0.push(at));
        left_before.drain(..).for_each(|old| alike.entry(likeness(old)).or_default().1.push(old));
        for (mut these, mut those) in alike.into_values() {
            // If there are as many as there were, each is taken to be the one in its place. So a
            // finding that is fixed does not hide a new one on a line that reads the same.
            if these.len() != those.len() && !these.is_empty() && !those.is_empty() {
                these.retain(|at| is_open(now[*at]));
                those.retain(|old| is_open(old));
            }
            let pairs = these.len().min(those.len());
            for (at, old) in these.drain(..pairs).zip(those.drain(..pairs)) {
                now[at].new = Some(is_open(now[at]) && !is_open(old));
            }
            left_now.extend(these);
            left_before.extend(those);
        }
        left_now.sort_unstable();
        left_before.sort_by_key(|old| (old.line, old.column));
    }
}

/// The characters of the goal's line with their columns, less white space and comments.
fn code(goal: &Goal) -> Vec<(u32, char)> {
    let text: Vec<_> = goal.source.iter().flat_map(|excerpt| excerpt.text.chars()).collect();
    let (mut code, mut at, mut is_in_comment) = (Vec::new(), 0, false);
    while at < text.len() {
        match (is_in_comment, &text[at..]) {
            (false, ['/', '/', ..]) if at as u32 >= goal.column => break,
            (false, ['/', '*', ..]) | (true, ['*', '/', ..]) => {
                (is_in_comment, at) = (!is_in_comment, at + 1)
            }
            (false, [letter, ..]) if !letter.is_whitespace() => code.push((at as u32 + 1, *letter)),
            _ => {}
        }
        at += 1;
    }
    code
}

fn likeness(goal: &Goal, is_kept: impl Fn(u32) -> bool) -> Likeness {
    let mut text = [String::new(), String::new()];
    for (column, letter) in code(goal).into_iter().filter(|(column, _)| is_kept(*column)) {
        text[usize::from(column >= goal.column)].push(letter);
    }
    (goal.kind, goal.detail.clone(), text)
}

fn by_line(goal: &Goal) -> Likeness {
    likeness(goal, |_| true)
}

/// The rest of the line may have been edited, or broken anew.
fn by_expression(goal: &Goal) -> Likeness {
    likeness(goal, |column| {
        goal.source.as_ref().is_some_and(|it| (it.start..it.end).contains(&column))
    })
}
