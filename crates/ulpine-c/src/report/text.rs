//! The report as text, in the form of a compiler's diagnostics, which editors can follow.

use std::fmt::{self, Display, Formatter};

use unicode_width::UnicodeWidthChar;

use super::outcome::{Outcome, Tally};
use super::remark::{Remark, Severity};
use super::wording::{MAX_INPUTS, headline, plural, printable};
use super::{Command, Excerpt, Goal, Report};

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let remarks = self.remarks();
        for remark @ Remark { goal, .. } in &remarks {
            match remark.severity {
                Severity::Warning => diagnostic(f, remark, "warning")?,
                Severity::Note => diagnostic(f, remark, "note")?,
                Severity::Accepted => heading(f, goal, "accepted", &accepted(goal))?,
                Severity::Unknown => heading(f, goal, "unknown", &remark.message())?,
            }
        }
        if remarks.last().is_some_and(|remark| remark.severity >= Severity::Accepted) {
            writeln!(f)?;
        }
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
    fn summary(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.command == Command::Check {
            let tally: Tally = self.goals.iter().collect();
            let (findings, unknown) = (self.findings().count(), tally[Outcome::Unknown]);
            let fine = tally.total() - findings - tally[Outcome::Accepted] - unknown;
            write!(f, "\n{}: {}, ", plural(tally.total(), "goal"), plural(findings, "finding"))?;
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

fn accepted(goal: &Goal) -> String {
    match goal.accepted.as_deref().unwrap_or_default() {
        "" => headline(goal),
        reason => format!("{} ({})", headline(goal), printable(reason)),
    }
}

fn heading(f: &mut Formatter<'_>, goal: &Goal, severity: &str, message: &str) -> fmt::Result {
    let Goal { file, line, column, kind, .. } = goal;
    writeln!(f, "{file}:{line}:{column}: {severity}: {message} [{kind}]")
}

fn diagnostic(f: &mut Formatter<'_>, remark: &Remark, severity: &str) -> fmt::Result {
    let goal = remark.goal;
    heading(f, goal, severity, &remark.message())?;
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
    for (label, lines) in more.into_iter().chain(why).chain(goal.details(MAX_INPUTS)) {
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
