//! `--init` and `--step`, linear filters, and faults that take millions of passes.

mod filters;
mod long_runs;
mod sequences;

use serde_json::Value;
use ulpine_c::{Kind, Options, Report};

use crate::case::holds_with;

/// Sets the options that `flags` has, as the command line would.
fn set(options: &mut Options, flags: &str) {
    let words: Vec<_> = flags.split_whitespace().collect();
    for pair in words.chunks(2) {
        let value = pair[1].to_owned();
        match pair[0] {
            "--init" => options.init = Some(value),
            "--step" => options.steps.push(value),
            "--range" => options.ranges.push(value),
            "--assume" => options.assumptions.push(value),
            "--function" => options.functions.push(value),
            "--contract" => options.contract = Some(value.parse().unwrap()),
            "--subnormals" => options.subnormals = Some(value.parse().unwrap()),
            "--work" => options.work = Some(value.parse::<f64>().unwrap() as u64),
            "--unwind" => options.unwind = value.parse().unwrap(),
            other => panic!("`{other}` is not known here"),
        }
    }
}

#[track_caller]
fn holds(flags: &str, text: &str) -> Report {
    let text = format!("#include <assert.h>\n#include <math.h>\n{text}");
    holds_with(&text, |options| set(options, &format!("--work 3e8 {flags}")))
}

/// The JSON of the first finding of this kind.
fn finding(report: &Report, kind: Kind) -> Value {
    serde_json::to_value(report.findings().find(|goal| goal.kind == kind).unwrap()).unwrap()
}

/// The narrowest range that any proof has for a value.
fn bound(report: &Report, name: &str) -> Option<[f64; 2]> {
    let goals = serde_json::to_value(&report.goals).unwrap();
    let bounds = goals.as_array()?.iter().filter_map(|goal| goal["invariant"].as_array()).flatten();
    let ends =
        |it: &Value| [0, 1].map(|end| it["decimals"][end].as_str().unwrap().parse().unwrap());
    let all = bounds.filter(|bound| bound["name"] == name).map(ends);
    all.min_by(|a: &[f64; 2], b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))
}
