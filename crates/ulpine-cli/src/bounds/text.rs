//! Ranges for people: a line for each variable, in decimal and then exactly.

use std::io::Write;

use ulpine::{Bounds, Range};

use super::{Report, extremes};
use crate::failure::Failure;

pub(super) fn write(report: &Report, output: &mut impl Write) -> Result<(), Failure> {
    match &report.bounds {
        Bounds::Unknown(reason) => writeln!(output, "{}: {reason}", report.status())?,
        _ => writeln!(output, "{}", report.status())?,
    }
    for (name, range) in report.ranges() {
        writeln!(output, "{name} {}", describe(range))?;
    }
    for (name, range) in report.ranges() {
        for (label, extreme) in extremes(range) {
            if let Some(model) = &extreme.model {
                let model = report.script.show_model(model)?;
                write!(output, "\n; {label}: {name} = {}\n{model}", extreme.value)?;
            }
        }
    }
    Ok(())
}

fn describe(range: &Range) -> String {
    let (Some(min), Some(max)) = (&range.min, &range.max) else { return "is nan".into() };
    let (min, max) = (&min.value, &max.value);
    let or_nan = if range.nan.is_some() { " or nan" } else { "" };
    format!("in [{min}, {max}]{or_nan} ; [{min:x}, {max:x}]")
}
