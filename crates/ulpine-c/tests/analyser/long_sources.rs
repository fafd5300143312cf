//! Long tables, chains of `else if` and stacks of labels, which clang is given abridged.

use ulpine_c::{Kind, Report, Status};

use crate::project::{Project, check, remarks};

const FAIL: &str = "void reach_error(void);\n";

fn repeat(range: std::ops::Range<i32>, text: impl Fn(i32) -> String) -> String {
    range.map(text).collect()
}

fn assertions(project: &Project, source: &str) -> Vec<Status> {
    let report = ulpine_c::check(&project.options(format!("{FAIL}{source}")), &[Kind::Assertion]);
    let mut goals = report.unwrap().goals;
    goals.sort_by_key(|goal| goal.line);
    goals.iter().map(|goal| goal.status).collect()
}

fn with_chain(links: i32, before: &str, after: &str) -> String {
    let chain = repeat(1..links, |n| format!("else if (x == {n}) r = {n};\n"));
    format!("int f(int x, int y) {{ int r = -1; {before} if (x == 0) r = 0;\n{chain}{after} }}")
}

fn lines_and_columns(report: &Report) -> Vec<(u32, u32)> {
    report.findings().map(|goal| (goal.line, goal.column)).collect()
}

#[test]
fn a_table_of_400_kilobytes_has_its_values() {
    let elements =
        repeat(0..400_000, |n| format!("{:#x},{}", n % 251, ["", "\n"][usize::from(n % 16 == 0)]));
    let source = format!(
        "static const unsigned char t[] = {{ {elements} }};
         void f(void) {{ if (sizeof t != 400000 || t[0] != 0 || t[399999] != 399999 % 251) reach_error(); }}
         void g(unsigned i) {{ if (i < sizeof t && t[i] == 250) reach_error(); }}"
    );
    assert_eq!(assertions(&Project::new(), &source), [Status::Impossible, Status::Reached]);
}

#[test]
fn a_long_table_is_converted_as_c_converts_it() {
    let (project, zeros) = (Project::new(), "0, ".repeat(6000));
    project.write(
        "table.h",
        format!("static const short h[7000] = {{ -2, 010, 65537u, /* 4, */ {zeros} 5 }};"),
    );
    let source = format!(
        "#include \"table.h\"
         static const float real[] = {{ -1, {zeros} 3 }};
         static const _Bool truth[] = {{ 256, {zeros} }};
         static const int rows[][2] = {{ 1, 2, 3, {zeros} }};
         static const struct {{ double d; const short *p; }} mixed[8] = {{ {{ -1.5f, h + 1 }}, [7].d = 1 / 4.0 }};
         #if 0
         static const int unread[] = {{ {zeros} }};
         #endif
         void f(void) {{
           if (h[0] == -2 && h[1] == 8 && h[2] == 1 && h[6003] == 5 && h[6999] == 0
               && real[0] == -1 && real[6001] == 3 && truth[0] && rows[1][0] == 3
               && sizeof rows == 3002 * sizeof rows[0]
               && mixed[0].d == -1.5 && *mixed[0].p == 8 && !mixed[1].p && mixed[7].d == 0.25) return;
           reach_error();
         }}"
    );
    assert_eq!(assertions(&project, &source), [Status::Impossible]);
}

#[test]
fn three_thousand_else_ifs_are_one_chain() {
    let after = "else r = -2;
        if (x == 5 && r != 5) reach_error();
        if (r == 2999) reach_error();
        return r;";
    let statuses = assertions(&Project::new(), &with_chain(3000, "", after));
    assert_eq!(statuses, [Status::Impossible, Status::Reached]);
}

#[test]
fn a_chain_with_no_braces_stays_inside_its_statement() {
    let after = "\nif (!y && r != -1) reach_error(); return r;";
    for outer in ["if (y)", "for (int x = y; y; y = 0, r = -1)"] {
        assert_eq!(
            assertions(&Project::new(), &with_chain(300, outer, after)),
            [Status::Impossible]
        );
    }
}

#[test]
fn two_thousand_labels_share_a_statement() {
    let labels = repeat(0..2000, |n| format!("case {n}:"));
    let source = format!(
        "int f(int x, int y) {{ switch (x) {{ {labels}\n return 1 / y; }}\n return 1 / (x - 1999); }}"
    );
    let project = Project::new();
    let report = check(&project.options(source));
    assert_eq!(remarks(&report), ["2 int-div-by-zero", "3 int-overflow"]);
    assert_eq!(lines_and_columns(&report), [(2, 11), (3, 16)]);
}

#[test]
fn labels_with_no_braces_stay_inside_their_switch() {
    let labels = repeat(0..300, |n| format!("case {n}: "));
    let source = format!(
        "void f(int x) {{ int r = 0; switch (x) {{ default: if (0) {labels} r = 1; }}
           if (x == 300 && r) reach_error(); }}"
    );
    assert_eq!(assertions(&Project::new(), &source), [Status::Impossible]);
}

#[test]
fn a_long_table_has_its_length_however_that_is_left_out() {
    let values = repeat(0..1500, |n| format!("{n},"));
    for declaration in [
        "typedef int T[]; static const T t",
        "static const int t[] __attribute__((aligned(4), unused))",
        "#define TABLE(n) static const int n[]\nTABLE(t)",
        "#define EMPTY\nstatic const int t[EMPTY]",
    ] {
        let source = format!(
            "{declaration} = {{{values}}};
            void f(void) {{ if (sizeof t != 6000 || t[1499] != 1499) reach_error(); }}"
        );
        assert_eq!(assertions(&Project::new(), &source), [Status::Impossible], "{declaration}");
    }
}
