//! SARIF's messages, in which braces hold arguments and brackets hold links.

use serde_json::{Value, json};

use crate::report::remark::{Remark, Severity};
use crate::report::wording::{MAX_INPUTS, capitalised};

pub(super) fn plain(text: &str) -> Value {
    json!({"text": escaped(text)})
}

/// The first sentence stands alone, since a list of alerts shows no more.
pub(super) fn of(remark: &Remark) -> Value {
    let goal = remark.goal;
    let first = match (remark.severity, remark.more()) {
        (Severity::Unknown, _) => format!("{} is undecided: {}", goal.kind, remark.message()),
        (_, Some(more)) => format!("{}, {more}", capitalised(&remark.message())),
        (_, None) => capitalised(&remark.message()),
    };
    let mut sentences = vec![escaped(&first)];
    if let Some(conflict) = goal.conflict() {
        // GitHub shows a related location only where the message links to it.
        let links = (1..).zip(&goal.because).map(|(id, condition)| {
            format!(
                "{}, at [{}]({id})",
                escaped(&condition.claim()),
                escaped(&condition.place(goal))
            )
        });
        sentences.push(format!(
            "{}: {}",
            capitalised(conflict),
            links.collect::<Vec<_>>().join("; ")
        ));
    }
    for (label, lines) in goal.details(MAX_INPUTS, true) {
        sentences.push(escaped(&format!("{}: {}", capitalised(label), lines.join(", "))));
    }
    json!({"text": sentences.join(".\n") + "."})
}

fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '{' | '}' => escaped.push(character),
            '[' | ']' | '\\' => escaped.push('\\'),
            _ => {}
        }
        escaped.push(character);
    }
    escaped
}
