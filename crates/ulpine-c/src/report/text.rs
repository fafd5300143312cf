//! The report as text, in the form of a compiler's diagnostics, which editors can follow.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use unicode_width::UnicodeWidthChar;

use super::{Command, Excerpt, Goal, Report, Status, Value};
use crate::Kind;

/// More inputs than this are left to the JSON report.
const MAX_INPUTS: usize = 24;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.command {
            Command::Check => {
                self.goals
                    .iter()
                    .filter(|goal| goal.is_fault())
                    .try_for_each(|goal| diagnostic(f, goal, "warning", &[]))?;
                self.dead_code(f, "warning")?;
            }
            Command::Tests => {
                self.dead_code(f, "note")?;
                let proved = |goal: &&Goal| {
                    goal.status == Status::Impossible && goal.kind != Kind::Statement
                };
                self.goals
                    .iter()
                    .filter(proved)
                    .try_for_each(|goal| diagnostic(f, goal, "note", &[]))?;
            }
            Command::Path => {
                let decided = |goal: &&Goal| goal.status != Status::Unknown;
                self.goals
                    .iter()
                    .filter(decided)
                    .try_for_each(|goal| diagnostic(f, goal, "note", &[]))?;
            }
        }
        for goal in self.goals.iter().filter(|goal| goal.status == Status::Unknown) {
            let reason = goal.reason.as_deref().unwrap_or_default();
            writeln!(
                f,
                "{}:{}:{}: unknown: {reason} [{}]",
                goal.file, goal.line, goal.column, goal.kind
            )?;
        }
        if !self.is_decided() {
            writeln!(f)?;
        }
        writeln!(f, "Assuming:")?;
        self.assumptions.iter().try_for_each(|assumption| writeln!(f, "  {assumption}"))?;
        self.summary(f)
    }
}

impl Report {
    /// One diagnostic for each run of dead statements.
    fn dead_code(&self, f: &mut Formatter<'_>, severity: &str) -> fmt::Result {
        let statements: Vec<_> =
            self.goals.iter().filter(|goal| goal.kind == Kind::Statement).collect();
        let together = |a: &&Goal, b: &&Goal| {
            (a.status, &a.file, &a.function) == (b.status, &b.file, &b.function)
        };
        for run in statements.chunk_by(together).filter(|run| run[0].is_dead_code()) {
            let more = match run {
                [_] => None,
                [_, next] => Some(format!("nor does the next, at line {}", next.line)),
                _ => Some(format!(
                    "nor do the next {}, up to line {}",
                    run.len() - 1,
                    run[run.len() - 1].line
                )),
            };
            diagnostic(f, run[0], severity, more.as_slice())?;
        }
        Ok(())
    }

    fn summary(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let count =
            |goals: &[&Goal], status| goals.iter().filter(|goal| goal.status == status).count();
        if self.command == Command::Check {
            let all: Vec<_> = self.goals.iter().collect();
            let (findings, unknown) = (self.findings().count(), count(&all, Status::Unknown));
            let fine = all.len() - findings - unknown;
            writeln!(
                f,
                "\n{}: {}, {fine} proved harmless, {unknown} unknown",
                plural(all.len(), "goal"),
                plural(findings, "finding")
            )?;
        }
        if let Some(tests) = &self.tests {
            let mut by_kind: BTreeMap<_, Vec<_>> = BTreeMap::new();
            self.goals.iter().for_each(|goal| by_kind.entry(goal.kind).or_default().push(goal));
            writeln!(f)?;
            for (kind, goals) in by_kind {
                let [covered, impossible, unknown] =
                    [Status::Reached, Status::Impossible, Status::Unknown]
                        .map(|status| count(&goals, status));
                writeln!(
                    f,
                    "{kind}: {covered} of {} covered, {impossible} impossible, {unknown} unknown",
                    goals.len()
                )?;
            }
            writeln!(f, "Wrote {} to {}", plural(tests.count, "test"), tests.file)?;
        }
        Ok(())
    }
}

fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn headline(goal: &Goal) -> String {
    let detail = goal.detail.as_deref().unwrap_or_default();
    match goal.kind {
        Kind::Branch if detail == "taken" => "this case is never taken",
        Kind::Branch if detail == "no case matches" => "some case always matches",
        Kind::Branch => return format!("this condition is never {detail}"),
        Kind::Path if goal.status == Status::Reached => {
            return format!("the path through {detail} is feasible");
        }
        Kind::Path => return format!("the path through {detail} is infeasible"),
        Kind::Statement => "this statement never runs",
        Kind::Mcdc => "this condition never changes the decision on its own",
        Kind::Assertion => "the assertion can fail",
        Kind::FloatOverflow => "a finite value can overflow to an infinity here",
        Kind::FloatNan => "a NaN can be made here",
        Kind::FloatDivByZero => "a non-zero value can be divided by zero",
        Kind::FloatToInt => "the value may not fit the integer type",
        Kind::IntOverflow => "signed arithmetic can overflow",
        Kind::IntDivByZero => "an integer can be divided by zero",
        Kind::Shift => "the shift can be undefined",
        Kind::OutOfBounds => "the access can be out of bounds",
        Kind::FloatUnderflow => "a non-zero result can be lost to zero",
        Kind::Absorption => "a non-zero addend can have no effect",
        Kind::Cancellation => "most of the bits can cancel",
    }
    .to_owned()
}

fn diagnostic(f: &mut Formatter<'_>, goal: &Goal, severity: &str, notes: &[String]) -> fmt::Result {
    writeln!(
        f,
        "{}:{}:{}: {severity}: {} [{}]",
        goal.file,
        goal.line,
        goal.column,
        headline(goal),
        goal.kind
    )?;
    let margin = goal.line.to_string().len().max(4);
    if let Some(excerpt) = &goal.source {
        let (text, underline) = underlined(excerpt, goal.column);
        writeln!(f, " {:margin$} | {text}\n {:margin$} | {underline}", goal.line, "")?;
    }
    let mut inputs: Vec<_> =
        goal.inputs().map(|(name, value)| binding(name, value, goal.decimals.get(name))).collect();
    inputs.extend(goal.non_null.iter().map(|name| format!("{name} != NULL")));
    let operands = goal
        .operands
        .iter()
        .map(|operand| binding(&operand.text, &operand.value, operand.decimal.as_ref()));
    let operands: Vec<_> = operands.filter(|operand| !inputs.contains(operand)).collect();
    if inputs.len() > MAX_INPUTS {
        let more = inputs.split_off(MAX_INPUTS).len();
        inputs.push(format!("and {more} more, which --format json lists"));
    }
    if inputs.is_empty() && goal.status == Status::Reached {
        inputs.push("any input".to_owned());
    }
    let calling: Vec<_> = goal.entry.iter().map(|entry| format!("a call of `{entry}`")).collect();
    for (label, lines) in
        [("from", &calling[..]), ("with", &inputs), ("here", &operands), ("", notes)]
    {
        for (number, line) in lines.iter().enumerate() {
            writeln!(
                f,
                " {:>margin$}{} {line}",
                if number == 0 { label } else { "" },
                if number == 0 { ':' } else { ' ' }
            )?;
        }
    }
    writeln!(f)
}

fn binding(name: &str, value: &Value, decimal: Option<&String>) -> String {
    match (value, decimal) {
        (Value::Text(hex), Some(decimal)) if hex != decimal => {
            format!("{name} = {decimal} ({hex})")
        }
        (Value::Text(text), _) => format!("{name} = {text}"),
        (Value::Signed(small @ -9..=9), _) => format!("{name} = {small}"),
        (Value::Signed(n), _) => {
            format!("{name} = {n} ({}{:#x})", if *n < 0 { "-" } else { "" }, n.unsigned_abs())
        }
        (Value::Unsigned(n), _) => format!("{name} = {n} ({n:#x})"),
        (Value::Null, _) => format!("{name} = NULL"),
    }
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
