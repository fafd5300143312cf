//! Witnesses that are sequences of calls, or many passes of an endless loop.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use ulpine_analysis::machine::{Entry, Trace};
use ulpine_analysis::state;
use ulpine_ir::ProbeId;

use super::value::{decimal_of, value_of};
use super::{Goal, Value};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Calls {
    /// For `--init` and `--step`, the calls that reach the goal, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    calls: Vec<Call>,
    /// For MC/DC, those that make the condition false.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    other_calls: Vec<Call>,
    /// The passes of an endless loop, which come after the goal's own inputs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    passes: Vec<Call>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Call {
    /// A pass has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    function: Option<String>,
    inputs: IndexMap<String, Value>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    decimals: IndexMap<String, String>,
    repeat: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cycle: Option<Cycle>,
}

/// So many calls, which end with this one, are together made so many times.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Cycle {
    length: usize,
    repeat: u64,
}

impl Goal {
    /// Moves the inputs of the last witness to their calls. With no probe, it is the whole run.
    pub(super) fn add_calls(&mut self, entry: &Entry, run: &Trace, probe: Option<ProbeId>) {
        let all = state::calls(entry, run, probe);
        let calls: Vec<_> = all.iter().map(|call| Call::new(entry, run, call)).collect();
        let is_sequence = entry.program.sequence_of(entry.function).is_some();
        if !is_sequence && calls.is_empty() {
            return;
        }
        let moved = (0..run.inputs.len()).filter(|number| state::is_in_call(entry, run, *number));
        let moved: FxHashSet<_> = moved.map(|number| &run.inputs[number].name).collect();
        for inputs in self.inputs.iter_mut().chain(&mut self.other_inputs) {
            inputs.retain(|name, _| !moved.contains(name));
        }
        self.decimals.retain(|name, _| !moved.contains(name));
        if !is_sequence {
            self.sequence.passes = calls;
            return;
        }
        (self.entry, self.non_null, self.relevant) = (None, Vec::new(), None);
        let Calls { calls: own, other_calls, .. } = &mut self.sequence;
        *(if own.is_empty() { own } else { other_calls }) = calls;
    }
}

impl Calls {
    pub(super) fn is_empty(&self) -> bool {
        self.calls.is_empty() && self.passes.is_empty()
    }

    /// The inputs of all the calls, each with its value in decimal if it is a float.
    pub(super) fn inputs(&self) -> impl Iterator<Item = (&str, &Value, Option<&String>)> {
        self.calls.iter().chain(&self.passes).flat_map(|call| {
            call.inputs.iter().map(|(name, value)| (&**name, value, call.decimals.get(name)))
        })
    }

    /// In a few words, if there are any.
    pub(super) fn gist(&self) -> Option<String> {
        let made = |call: &Call| {
            call.repeat + call.cycle.as_ref().map_or(0, |it| it.length as u64 * (it.repeat - 1))
        };
        let (all, noun) =
            if self.calls.is_empty() { (&self.passes, "pass") } else { (&self.calls, "call") };
        let count: u64 = all.iter().map(made).sum();
        (count > 0).then(|| format!("in {noun} {}", grouped(count)))
    }

    /// As lines under labels. There are at most so many of each, and so many inputs in each.
    pub(super) fn details(&self, most: usize) -> [(&'static str, Vec<String>); 3] {
        let lines = |calls: &[Call]| {
            let mut lines: Vec<_> = calls.iter().take(most).flat_map(|it| it.lines(most)).collect();
            let more: u64 = calls.iter().skip(most).map(|call| call.repeat).sum();
            lines.extend((more > 0).then(|| format!("and {more} more, which --format json lists")));
            lines
        };
        let all = [("calls", &self.calls), ("loop", &self.passes), ("against", &self.other_calls)];
        all.map(|(label, calls)| (label, lines(calls)))
    }
}

impl Call {
    fn new(entry: &Entry, run: &Trace, call: &state::Call) -> Call {
        let (mut inputs, mut decimals) = (IndexMap::new(), IndexMap::new());
        for (name, input) in call.named(run) {
            decimals.extend(decimal_of(&input.number()).map(|decimal| (name.clone(), decimal)));
            inputs.extend(value_of(&input.number()).map(|value| (name, value)));
        }
        Call {
            function: call.callee.map(|it| entry.program.functions[it.function.0].name.clone()),
            inputs,
            decimals,
            repeat: call.repeat,
            cycle: call.cycle.map(|(length, repeat)| Cycle { length, repeat }),
        }
    }

    fn lines(&self, most: usize) -> impl Iterator<Item = String> {
        let binding = |(name, value): (&String, &Value)| match (self.decimals.get(name), value) {
            (Some(text), _) | (_, Value::Text(text)) => format!("{name} = {text}"),
            (_, Value::Signed(number)) => format!("{name} = {number}"),
            (_, Value::Unsigned(number)) => format!("{name} = {number}"),
            (_, Value::Null) => format!("{name} = NULL"),
        };
        let mut inputs: Vec<_> = self.inputs.iter().take(most).map(binding).collect();
        inputs.extend((self.inputs.len() > most).then(|| "…".to_owned()));
        let (inputs, repeat) = (inputs.join(", "), grouped(self.repeat));
        let with = if inputs.is_empty() { String::new() } else { format!(" with {inputs}") };
        let line = match (&self.function, self.repeat) {
            (Some(function), 1) => format!("{function}({inputs})"),
            (Some(function), _) => format!("{function}({inputs}), {repeat} times"),
            (None, 1) => format!("1 pass{with}"),
            (None, _) => format!("{repeat} passes{with}"),
        };
        let cycle = self.cycle.as_ref().map(|Cycle { length, repeat }| {
            format!("the last {length} together, {} times in all", grouped(*repeat))
        });
        [line].into_iter().chain(cycle)
    }
}

/// With a comma between the thousands.
fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}
