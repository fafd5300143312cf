//! The result of an analysis.

mod assumptions;
mod baseline;
mod build;
mod calls;
mod cause;
mod html;
mod invariant;
mod merge;
mod order;
mod outcome;
mod outline;
mod priority;
mod rank;
mod read;
mod remark;
mod sarif;
#[cfg(test)]
mod tests;
mod text;
mod timeout;
mod value;
mod wording;

pub(crate) use baseline::Baseline;
pub(crate) use build::goals;
use indexmap::{IndexMap, IndexSet};
use outcome::Outcome;
use serde::{Deserialize, Serialize};
use ulpine_analysis::decide::finding::{Caveat, Trigger};

use crate::Kind;
use crate::project::Failure;
use crate::question::Command;
use crate::suite::Tests;

/// Every goal, with its verdict. It displays as text for people, and serialises as the JSON report.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    schema: u32,
    #[serde(default)]
    command: Command,
    /// All the files of the run, in the order given, even in a shard. They order the goals.
    #[serde(default, skip_serializing_if = "IndexSet::is_empty")]
    files: IndexSet<String>,
    /// What the verdicts rest on.
    pub assumptions: Vec<String>,
    /// What the user should know before trusting them. These are not part of the text.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// Faults that plain inputs reach, then other faults, then the rest in the order of the source.
    pub goals: Vec<Goal>,
    /// The tests that were written.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) tests: Option<Tests>,
    /// The files that could not be analysed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) failures: Vec<Failure>,
    /// The run was ended early. The goals that it did not get to are unknown.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) interrupted: bool,
    /// The total time limit left some goal unknown, or some file unread.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    timed_out: bool,
    /// The files that the total time limit left no time for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unread: Vec<String>,
    /// Present if this is only one part of a report.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<Part>,
    #[serde(skip)]
    show_all: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part {
    /// Counted from 1.
    pub number: u32,
    pub of: u32,
    /// A digest of the sources and options, which all the parts of one run share.
    pub run: String,
}

/// A question about one place in the code, and its answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Goal {
    /// The file, as clang named it.
    pub file: String,
    /// The function that holds the place.
    pub function: String,
    /// Counted from 1. For code that comes from a macro, this is where the macro is used.
    pub line: u32,
    /// Counted in characters from 1.
    pub column: u32,
    /// The question.
    pub kind: Kind,
    /// Which outcome of a branch this is, or the lines of a path.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    /// The answer.
    pub status: Status,
    /// Why the status is [`Status::Unknown`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// For a finding, its place in the order in which they are worth reading, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rank: Option<u32>,
    /// For a finding, a name that those with one cause share.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// If there is a baseline, whether this is a finding that it does not have.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub new: Option<bool>,
    /// For a fault, what sets it off.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    trigger: Option<Trigger>,
    /// For a fault, the decades between 1 and its most extreme input.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    extremity: Option<u16>,
    /// For a fault, why its witness may not be one that real callers give.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    caveats: Vec<Caveat>,
    /// For a fault, the inputs that matter. The others are as near to zero as they may be.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    relevant: Option<Vec<String>>,
    /// For a fault, the calls that lead from the entry to it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    stack: Vec<CallSite>,
    /// The function that the inputs are for, if that is not [`Goal::function`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub entry: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    inputs: Option<IndexMap<String, Value>>,
    /// The input pointers that are not null, though `inputs` has nothing behind them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    non_null: Vec<String>,
    /// The inputs that are floats, in decimal.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    decimals: IndexMap<String, String>,
    #[serde(flatten)]
    sequence: calls::Calls,
    /// For MC/DC, the inputs that make the condition false.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    other_inputs: Option<IndexMap<String, Value>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    operands: Vec<Operand>,
    /// Some input is huge, tiny or not finite.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    extreme: bool,
    /// The generated tests that cover it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tests: Vec<String>,
    /// So that a report can be shown without the source.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    source: Option<Excerpt>,
    /// What the verdict rests on that others need not, such as the accuracy of `sinf`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rests_on: Vec<String>,
    /// The ranges of the state that the proof rests on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    invariant: Vec<invariant::Bound>,
    /// For dead code, the few conditions that it needs and that cannot all hold.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    because: Vec<Condition>,
    /// A comment in the source accepts this finding, for this reason, which may be empty.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) accepted: Option<String>,
}

/// A place in `function` that calls `callee`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct CallSite {
    file: String,
    function: String,
    line: u32,
    column: u32,
    callee: String,
}

/// A test in the source, and the outcome that it would have to have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Condition {
    file: String,
    line: u32,
    text: String,
    holds: bool,
}

/// The answer to a [`Goal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// A run of the code on [`Goal::inputs`] made it happen.
    Reached,
    /// It is proved that no input makes it happen.
    Impossible,
    /// Neither was shown, for [`Goal::reason`].
    Unknown,
}

/// The value of an input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A null pointer. Of any other pointer, the values behind it are given instead.
    Null,
    /// An integer that fits an `i64`.
    Signed(i64),
    /// A greater one that fits a `u64`.
    Unsigned(u64),
    /// A float in C99's hex notation, `inf`, `-inf` or `nan`; or a yet wider integer, in decimal.
    ///
    /// Where a NaN's sign or payload matters it is like `-nan`, `nan(0x1)` or `snan(0x1)`.
    Text(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Operand {
    text: String,
    value: Value,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    decimal: Option<String>,
}

/// A line of source, and the columns from `start` to before `end` that a goal is about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Excerpt {
    text: String,
    start: u32,
    end: u32,
}

impl Report {
    /// The dead statements, failing assertions and anomalies that [`check`](crate::check) found,
    /// but for those that a comment in the source accepts.
    pub fn findings(&self) -> impl Iterator<Item = &Goal> {
        let is_open = |goal: &&Goal| goal.is_finding() && goal.outcome() != Outcome::Accepted;
        self.goals.iter().filter(is_open).filter(|_| self.command == Command::Check)
    }

    /// Whether the run got to the end of each file, and no goal is [`Status::Unknown`].
    pub fn is_decided(&self) -> bool {
        let is_known = |goal: &Goal| goal.status != Status::Unknown;
        let is_whole = !self.interrupted && !self.timed_out && self.failures.is_empty();
        is_whole && self.goals.iter().all(is_known)
    }

    /// Each file that could not be analysed, with the error that it gave.
    pub fn failures(&self) -> impl Iterator<Item = (&str, &str)> {
        self.failures.iter().map(|failure| (failure.file.as_str(), failure.message.as_str()))
    }
}

impl Goal {
    /// The inputs that reach the goal, named as C would: `x`, `s->gain[1]`.
    ///
    /// Any other number may be zero. Any other pointer is not null, and has an array of its own.
    pub fn inputs(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.inputs.iter().flatten().map(|(name, value)| (name.as_str(), value))
    }

    fn is_finding(&self) -> bool {
        self.is_fault() || self.is_dead_code()
    }

    fn is_fault(&self) -> bool {
        self.kind.is_fault() && self.status == Status::Reached
    }

    fn is_dead_code(&self) -> bool {
        self.kind == Kind::Statement && self.status == Status::Impossible
    }
}
