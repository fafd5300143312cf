//! Ordinary firmware: what runs beside the code, and what the compiler and the library do for it.

mod builtins;
mod handlers;
mod harnesses;
mod library;
mod memory;
mod order;

use ulpine_c::{Coverage, Options, Report};

use crate::case::holds_with;
use crate::project::Project;

/// Many of these cases poll for ever, which a few passes show as well as many.
fn briefly(options: &mut Options) {
    options.unwind = 8;
}

#[track_caller]
fn holds(text: &str) -> Report {
    holds_with(text, briefly)
}

#[track_caller]
fn holds_from(function: &str, text: &str) -> Report {
    holds_with(text, |options| {
        briefly(options);
        options.functions.push(function.to_owned());
    })
}

#[track_caller]
fn holds_on_cortex_m(text: &str) -> Report {
    holds_with(text, |options| {
        briefly(options);
        options.target = Some("thumbv7em-none-eabihf".to_owned());
    })
}

/// Writes tests, and runs them under gcc's sanitizer. Gives the lines of the goals with no test.
#[track_caller]
fn untested_lines(text: &str) -> Vec<u32> {
    let project = Project::new();
    let report =
        ulpine_c::tests(&project.options(text), Coverage::Statement, project.folder()).unwrap();
    project.run("gcc -w -fsanitize=undefined -fno-sanitize-recover=all tests.c -lm");
    project.run("./a.out");
    let mut lines: Vec<_> =
        report.goals.iter().filter(|goal| goal.reason.is_some()).map(|goal| goal.line).collect();
    lines.dedup();
    lines
}
