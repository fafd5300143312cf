//! The words that the text, SARIF and HTML forms have in common.

use super::{CallSite, Condition, Failure, Goal, Report, Status, Value};
use crate::Kind;

/// More inputs than this are left out of a message.
pub(super) const MAX_INPUTS: usize = 24;

/// The same for a finding that has only one line, and for the calls that lead to one.
const MAX_IN_GIST: usize = 3;
const MAX_CALLS: usize = 7;

/// More files than this are not named in a message.
const MAX_UNREAD: usize = 10;

pub(super) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Text from the source, without what would command a terminal or reorder the line.
pub(super) fn printable(text: &str) -> String {
    let is_unsafe = |c: char| {
        (c.is_control() && !matches!(c, '\t' | '\n'))
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(is_unsafe, "\u{fffd}")
}

pub(super) fn capitalised(text: &str) -> String {
    let mut rest = text.chars();
    rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
}

/// What a reached fault, an impossible goal of coverage, or a decided path comes to.
pub(super) fn headline(goal: &Goal) -> String {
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
        Kind::EndlessLoop => "the loop may never end",
        Kind::Uninitialised => "a value can be used before it is written",
        Kind::IntNarrowing => "the implicit conversion can change the value",
        Kind::UnsignedWrap => "unsigned arithmetic can wrap",
        Kind::NanComparison => "a NaN can be compared here, and the comparison is then false",
        other => return other.to_string(),
    }
    .to_owned()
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

impl Goal {
    /// The witness and what the verdict rests on, as lines under labels.
    pub(super) fn details(
        &self,
        max_inputs: usize,
        all_inputs: bool,
    ) -> Vec<(&'static str, Vec<String>)> {
        let input = |(name, value)| binding(name, value, self.decimals.get(name));
        let mut inputs: Vec<_> = self.shown_inputs(all_inputs).map(input).collect();
        let non_null = self.non_null.iter().filter(|name| all_inputs || self.is_relevant(name));
        inputs.extend(non_null.map(|name| format!("{name} != NULL")));
        let operands = self
            .operands
            .iter()
            .map(|operand| binding(&operand.text, &operand.value, operand.decimal.as_ref()));
        let operands = operands.filter(|operand| !inputs.contains(operand)).collect();
        if inputs.len() > max_inputs {
            let more = inputs.split_off(max_inputs).len();
            inputs.push(format!("and {more} more, which --format json lists"));
        }
        if inputs.is_empty() && self.status == Status::Reached && self.sequence.is_empty() {
            inputs.push(self.no_inputs().to_owned());
        }
        let others = self.other_inputs.iter().flatten();
        let mut details = vec![
            ("from", self.entry.iter().map(|entry| format!("a call of `{entry}`")).collect()),
            ("via", self.calls()),
            ("with", inputs),
            ("against", others.map(|(name, value)| binding(name, value, None)).collect()),
            ("here", operands),
            ("tests", self.tests.clone()),
            ("rests on", self.rests_on.clone()),
        ];
        details.splice(3..3, self.sequence.details(max_inputs));
        details.retain(|(_, lines)| !lines.is_empty());
        details
    }

    /// Unless all are wanted, those that matter.
    fn shown_inputs(&self, all: bool) -> impl Iterator<Item = (&str, &Value)> {
        self.inputs().filter(move |(name, _)| all || self.is_relevant(name))
    }

    fn is_relevant(&self, input: &str) -> bool {
        self.relevant.as_ref().is_none_or(|names| names.iter().any(|name| name == input))
    }

    /// What to say of a witness with no input to show.
    fn no_inputs(&self) -> &'static str {
        match self.inputs().next() {
            Some(_) => "any input that was tried",
            None => "any input",
        }
    }

    /// The witness in a few words, with no hex.
    pub(super) fn gist(&self) -> String {
        if let Some(gist) = self.sequence.gist() {
            return gist;
        }
        let input = |(name, value): (&str, _)| match self.decimals.get(name) {
            Some(decimal) => format!("{name} = {decimal}"),
            None => binding(name, value, None).split(" (").next().unwrap_or_default().to_owned(),
        };
        let mut inputs: Vec<_> = self.shown_inputs(false).map(input).collect();
        if inputs.len() > MAX_IN_GIST {
            let more = inputs.split_off(MAX_IN_GIST).len();
            inputs.push(format!("and {more} more"));
        }
        let entry = self.entry.iter().map(|entry| format!("from `{entry}` ")).collect::<String>();
        let inputs =
            if inputs.is_empty() { self.no_inputs().to_owned() } else { inputs.join(", ") };
        format!("{entry}with {inputs}")
    }

    /// The calls that lead to the goal. Of a long list, the first and the last.
    fn calls(&self) -> Vec<String> {
        let call = |CallSite { file, line, column, callee, .. }: &CallSite| {
            format!("`{callee}`, called at {file}:{line}:{column}")
        };
        let mut calls: Vec<_> = self.stack.iter().map(call).collect();
        if calls.len() > MAX_CALLS {
            let between = MAX_CALLS / 2..calls.len() - MAX_CALLS / 2;
            calls.splice(between.clone(), [plural(between.len(), "more call")]);
        }
        calls
    }

    /// The words that lead to the list of conditions that rule the goal out, if there is one.
    pub(super) fn conflict(&self) -> Option<&'static str> {
        match self.because.len() {
            0 => None,
            1 => Some("this cannot hold"),
            2 => Some("these cannot both hold"),
            _ => Some("these cannot all hold"),
        }
    }
}

impl Condition {
    pub(super) fn claim(&self) -> String {
        format!("`{}` is {}", printable(&self.text), self.holds)
    }

    /// "line 7", and the file's name if it is not the goal's.
    pub(super) fn place(&self, goal: &Goal) -> String {
        if self.file == goal.file {
            format!("line {}", self.line)
        } else {
            format!("line {} of {}", self.line, self.file)
        }
    }
}

impl Failure {
    /// The first error of what may be pages of clang's diagnostics.
    pub(super) fn gist(&self) -> &str {
        let mut lines = self.message.lines();
        lines.clone().find(|line| line.contains("error: ")).or(lines.next()).unwrap_or_default()
    }
}

impl Report {
    /// Why the report says less than a whole run would, failures aside.
    pub(super) fn caveats(&self) -> Vec<String> {
        let interrupted = "The run was interrupted, and did not get to every goal.";
        let shard = self.shard.iter().map(|part| {
            format!("This is shard {} of {}; `ulpine merge` joins them.", part.number, part.of)
        });
        let interrupted = self.interrupted.then(|| interrupted.to_owned());
        interrupted
            .into_iter()
            .chain(self.timed_out.then(|| self.lateness()))
            .chain(shard)
            .collect()
    }

    fn lateness(&self) -> String {
        let lead = "The total time limit was reached before";
        if self.unread.is_empty() {
            return format!("{lead} every goal was decided.");
        }
        let named = &self.unread[..self.unread.len().min(MAX_UNREAD)];
        let rest = if named.len() < self.unread.len() { " and others" } else { "" };
        let files = plural(self.unread.len(), "file");
        format!("{lead} {files} could be read: {}{rest}.", printable(&named.join(", ")))
    }

    /// The assumptions, and then those that only some verdicts rest on.
    pub(super) fn premises(&self) -> Vec<String> {
        let mut premises: Vec<_> = self.goals.iter().flat_map(|goal| &goal.rests_on).collect();
        premises.sort();
        let counted = |same: &[&String]| format!("for {}: {}", plural(same.len(), "goal"), same[0]);
        self.assumptions
            .iter()
            .cloned()
            .chain(premises.chunk_by(|a, b| a == b).map(counted))
            .collect()
    }
}
