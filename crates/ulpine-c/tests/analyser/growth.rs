//! Code whose call trees, tables or chains of tests are large is decided within a fixed amount of
//! work for each goal.

use std::fmt::Write;

use ulpine_c::{Report, Status};

use crate::case::holds_with;
use crate::project::Project;

/// Far less than it takes to go through any of these programs in quadratic time.
const WORK: u64 = 300_000_000;

#[track_caller]
fn holds(text: &str) -> Report {
    holds_with(text, |options| options.work = Some(WORK))
}

/// Functions `f1` to `f{depth}`, in which `@` stands for the one before.
fn levels(first: &str, depth: usize, head: &str, body: &str) -> String {
    (1..=depth).fold(format!("{first}\n"), |mut text, n| {
        let (head, before) = (head.replace('@', &format!("f{n}")), format!("f{}", n - 1));
        writeln!(text, "{head} {{ {} }}", body.replace('@', &before)).unwrap();
        text
    })
}

#[test]
fn a_pure_call_that_is_repeated_runs_once() {
    let first = "unsigned f0(unsigned x) { return x & 1; }";
    let text = levels(first, 40, "unsigned @(unsigned x)", "return @(x) | @(x);");
    holds(&format!(
        "{text}unsigned g(unsigned x) {{ return 8 / f40(x); }} // => int-div-by-zero reached
        unsigned h(unsigned x) {{ return 8 / (f40(x) + 2); }} // => int-div-by-zero impossible"
    ));
}

#[test]
fn a_repeated_call_reaches_its_goals_under_each_guard() {
    let first = "static unsigned f0(unsigned x) { return 8 / x; } // => int-div-by-zero reached";
    let text = levels(first, 8, "static unsigned @(unsigned x)", "return @(x) | @(x);");
    let text = format!(
        "{text}unsigned g(unsigned x) {{
            unsigned y = x - 0x12345678 * 7u;
            return (y ? f8(y) : 0) + f8(y);
        }}"
    );
    holds_with(&text, |options| options.functions = vec!["g".into()]);
}

#[test]
fn a_call_that_reads_a_variable_is_run_again() {
    let first = "unsigned v; unsigned f0(unsigned x) { return v; }";
    let text = levels(first, 8, "unsigned @(unsigned x)", "return @(x) | @(x);");
    holds(&format!(
        "{text}unsigned g(void) {{ v = 1; f8(1); v = 0; return 8 / f8(1); }} // => int-div-by-zero reached"
    ));
}

#[test]
fn a_call_tree_too_large_to_follow_stands_for_its_effects() {
    let first = "unsigned changed, kept; void f0(unsigned x) { changed = x; }";
    let text = levels(first, 30, "void @(unsigned x)", "@(x); @(x + 1);");
    holds(&format!(
        "{text}unsigned g(void) {{
            changed = kept = 1;
            f30(-30);
            unsigned a = 8 / kept; // => int-div-by-zero impossible
            return a / changed; // => int-div-by-zero possible
        }}"
    ));
}

#[test]
fn a_long_table_gives_a_value_between_its_least_and_greatest() {
    let list = |element: fn(i32) -> String| Vec::from_iter((0..6000).map(element)).join(",");
    let floats = list(|n| format!("{}.5f", n % 1009 + 1));
    let pairs = list(|n| format!("{{{}, {}}}", n % 7 - 3, n % 100 + 1));
    holds(&format!(
        "static const float t[6000] = {{{floats}}}, padded[7000] = {{{floats}}};
        static const struct {{ short a, b; }} p[6000] = {{{pairs}}};
        float f(unsigned i) {{ return i < 6000 ? 1 / t[i] : 0; }} // => float-div-by-zero impossible
        float g(unsigned i) {{ return i < 7000 ? 1 / padded[i] : 0; }} // => float-div-by-zero possible
        float h(unsigned i) {{ return i < 6000 ? 1 / (t[i] - 1009.5f) : 0; }} // => float-div-by-zero possible
        int a(unsigned i) {{ return i < 6000 ? 1 / p[i].a : 0; }} // => int-div-by-zero reached
        int b(unsigned i) {{ return i < 6000 ? 1 / p[i].b : 0; }} // => int-div-by-zero impossible
        int c(unsigned i) {{ return i < 6000 ? 1 / (p[i].a + 4) : 0; }} // => int-div-by-zero impossible"
    ));
}

#[test]
fn a_chain_of_calls_that_pass_a_pointer_is_decided() {
    let first = "float f0(float *p) { return 1 / *p; } // => float-div-by-zero reached";
    let report = holds(&levels(first, 50, "float @(float *p)", "*p = *p * 0.5f; return @(p);"));
    assert!(report.goals.iter().all(|goal| goal.status != Status::Unknown));
}

#[test]
fn many_labels_on_one_statement_are_decided() {
    let labels: String = (1..=2000).map(|n| format!("case {}: ", 3 * n)).collect();
    holds(&format!(
        "int f(int x) {{
            switch (x) {{ {labels}
                return 8 / x; // => int-div-by-zero impossible
            }}
            return 8 / (x - 4); // => int-div-by-zero reached
        }}"
    ));
}

#[test]
fn a_long_chain_of_tests_for_equality_needs_no_query() {
    let chain: String = (1..300).map(|n| format!("else if (x == {}) y = {n};\n", 7 * n)).collect();
    let project = Project::new();
    let mut options =
        project.options(format!("int f(int x) {{ int y = 0; if (!x) y = 1;\n{chain} return y; }}"));
    options.work = Some(1);
    let report = ulpine_c::check(&options, &[ulpine_c::Kind::Statement]).unwrap();
    assert!(report.goals.len() > 600 && report.is_decided(), "{report}");
    assert_eq!(report.findings().count(), 0);
}
