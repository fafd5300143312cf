//! The target's arithmetic: contraction, flushing, excess precision and small formats.

mod contraction;
mod flushing;
mod precision;

use ulpine_c::{Kind, Report};

const CORTEX_M4F: &str =
    "// compile: arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard -O2";

/// What the witnesses of this kind rest on.
fn rests_on(report: &Report, kind: Kind) -> Vec<String> {
    let goals = report.findings().filter(|goal| goal.kind == kind);
    let lists = goals.map(|goal| serde_json::to_value(goal).unwrap()["rests_on"].take());
    lists.flat_map(|list| serde_json::from_value::<Vec<String>>(list).unwrap_or_default()).collect()
}
