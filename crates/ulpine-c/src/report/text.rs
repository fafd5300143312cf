//! The report as text, in the form of a compiler's diagnostics, which editors can follow.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use indexmap::IndexMap;
use unicode_width::UnicodeWidthChar;

use super::outcome::{Outcome, Tally};
use super::outline::{Outline, kinds, unknown_message};
use super::remark::{Remark, Severity};
use super::wording::{MAX_INPUTS, headline, plural, printable};
use super::{Command, Excerpt, Goal, Report};

/// The findings after so many have one line each. Nobody reads further in one sitting.
const MAX_IN_FULL: usize = 30;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_remarks(f)?;
        if !self.failures.is_empty() {
            writeln!(f, "Not analysed:")?;
            for failure in &self.failures {
                writeln!(f, "  {} ({})", failure.file, printable(failure.gist()))?;
            }
            writeln!(f)?;
        }
        for (heading, bounds) in self.invariants() {
            writeln!(f, "{heading}:\n  {}\n", bounds.join("\n  "))?;
        }
        writeln!(f, "Assuming:")?;
        self.premises().iter().try_for_each(|premise| writeln!(f, "  {premise}"))?;
        self.summary(f)?;
        self.caveats().iter().try_for_each(|caveat| writeln!(f, "{caveat}"))
    }
}

impl Report {
    fn write_remarks(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Outline { groups, folds, known, accepted, unknown } = self.outline();
        let is_brief = self.command == Command::Check && !self.show_all;
        let (full, brief) =
            groups.split_at(groups.len().min(if is_brief { MAX_IN_FULL } else { usize::MAX }));
        for group in full {
            let severity = if group[0].severity == Severity::Note { "note" } else { "warning" };
            diagnostic(f, group, severity, self.show_all)?;
        }
        known.chunks(1).try_for_each(|remark| diagnostic(f, remark, "known", true))?;
        for group in brief {
            line(f, group, "warning", &in_brief(group))?;
        }
        for fold in &folds {
            line(f, &fold.0, "warning", &fold.message())?;
        }
        for remark in accepted.chunks(1) {
            line(f, remark, "accepted", &acceptance(remark[0].goal))?;
        }
        for alike in &unknown {
            line(f, alike, "unknown", &unknown_message(alike))?;
        }
        if brief.len() + folds.len() > 0 {
            writeln!(f, "`--show-all` shows each finding in full.")?;
        }
        if brief.len() + folds.len() + accepted.len() + unknown.len() > 0 {
            writeln!(f)?;
        }
        Ok(())
    }

    fn summary(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.command == Command::Check {
            let tally: Tally = self.goals.iter().collect();
            let (findings, unknown) = (self.findings().count(), tally[Outcome::Unknown]);
            let fine = tally.total() - findings - tally[Outcome::Accepted] - unknown;
            write!(f, "\n{}: {}, ", plural(tally.total(), "goal"), plural(findings, "finding"))?;
            if self.goals.iter().any(|goal| goal.new.is_some()) {
                write!(f, "{} of them new, ", self.new_findings().count())?;
            }
            if tally[Outcome::Accepted] > 0 {
                write!(f, "{} accepted, ", tally[Outcome::Accepted])?;
            }
            writeln!(f, "{fine} proved harmless, {unknown} unknown")?;
        }
        if let Some(tests) = &self.tests {
            writeln!(f)?;
            for (kind, tally) in self.tallies() {
                let (covered, unknown) = (tally[Outcome::Covered], tally[Outcome::Unknown]);
                let (all, impossible) = (tally.total(), tally.total() - covered - unknown);
                writeln!(
                    f,
                    "{kind}: {covered} of {all} covered, {impossible} impossible, {unknown} unknown"
                )?;
            }
            writeln!(f, "Wrote {} to {}", plural(tests.count, "test"), tests.file)?;
        }
        Ok(())
    }
}

fn acceptance(goal: &Goal) -> String {
    match goal.accepted.as_deref().unwrap_or_default() {
        "" => headline(goal),
        reason => format!("{} ({})", headline(goal), printable(reason)),
    }
}

/// One line for all these remarks, at the place of the first.
fn line(f: &mut Formatter<'_>, remarks: &[Remark], severity: &str, message: &str) -> fmt::Result {
    let Goal { file, line, column, .. } = remarks[0].goal;
    writeln!(f, "{file}:{line}:{column}: {severity}: {message} [{}]", kinds(remarks))
}

fn in_brief(group: &[Remark]) -> String {
    let (first, mut message) = (&group[0], group[0].message());
    message.extend(first.more().map(|more| format!(", {more}")));
    message.extend(first.goal.is_fault().then(|| format!(", {}", printable(&first.goal.gist()))));
    message.extend(
        (group.len() > 1).then(|| format!("; and {} more with this cause", group.len() - 1)),
    );
    message
}

/// Where the other findings of a group are, kind by kind.
fn others(group: &[Remark]) -> Vec<String> {
    let mut places = IndexMap::<_, BTreeSet<_>>::new();
    for Remark { goal, .. } in &group[1..] {
        places.entry((goal.kind, &goal.file)).or_default().insert(goal.line);
    }
    let row = |((kind, file), lines): ((_, &String), BTreeSet<u32>)| {
        let noun = if lines.len() > 1 { "lines" } else { "line" };
        let lines = Vec::from_iter(lines.iter().map(u32::to_string)).join(", ");
        let file = if *file == group[0].goal.file { String::new() } else { format!(" of {file}") };
        format!("{kind} at {noun} {lines}{file}")
    };
    places.into_iter().map(row).collect()
}

/// The first remark of a group, in full.
fn diagnostic(
    f: &mut Formatter<'_>,
    group: &[Remark],
    severity: &str,
    all_inputs: bool,
) -> fmt::Result {
    let (remark, goal) = (&group[0], group[0].goal);
    line(f, &group[..1], severity, &remark.message())?;
    let margin = goal.line.to_string().len().max(4);
    if let Some(excerpt) = &goal.source {
        let (text, underline) = underlined(excerpt, goal.column);
        writeln!(f, " {:margin$} | {text}\n {:margin$} | {underline}", goal.line, "")?;
    }
    let more = remark.more().map(|more| ("", vec![more]));
    let why = goal.conflict().map(|conflict| {
        let needs = goal.because.iter().map(|it| format!("{}, at {}", it.claim(), it.place(goal)));
        ("why", std::iter::once(format!("{conflict}:")).chain(needs).collect())
    });
    let details = goal.details(MAX_INPUTS, all_inputs).into_iter().chain([("also", others(group))]);
    for (label, lines) in more.into_iter().chain(why).chain(details) {
        let mut lead = format!(" {label:>margin$}:");
        for line in lines {
            writeln!(f, "{lead} {line}")?;
            lead = " ".repeat(lead.len());
        }
    }
    writeln!(f)
}

/// The line, made safe for a terminal, and the marks that go under it.
fn underlined(excerpt: &Excerpt, caret: u32) -> (String, String) {
    let (mut text, mut marks) = (String::new(), String::new());
    for (column, character) in (1..).zip(excerpt.text.chars()) {
        let shown = match character {
            '\t' => "    ".to_owned(),
            _ if character.is_control() => char::REPLACEMENT_CHARACTER.into(),
            _ => character.into(),
        };
        let mark = match column {
            _ if column == caret => "^",
            _ if (excerpt.start..excerpt.end).contains(&column) => "~",
            _ => " ",
        };
        marks += &mark.repeat(shown.chars().filter_map(UnicodeWidthChar::width).sum());
        text += &shown;
    }
    (text, marks.trim_end().to_owned())
}
