//! The checks for endless loops, unset values, lost integers and NaNs in comparisons.

mod counted_loops;
mod endless_loops;
mod optional;
mod uninitialised;

use ulpine_c::{Kind, Report};

use crate::case::holds_for;

#[track_caller]
fn holds(kind: Kind, text: &str) -> Report {
    holds_for(&[kind], &format!("#include <math.h>\n#include <stdint.h>\n{text}"), |options| {
        (options.unwind, options.work) = (64, Some(1_000_000_000));
    })
}
