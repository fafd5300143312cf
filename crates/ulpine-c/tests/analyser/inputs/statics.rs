//! A static variable that nothing writes holds its initialiser.

use ulpine_c::Coverage;

use crate::case::{holds, holds_with};
use crate::project::{Project, remarks};

#[test]
fn what_is_only_read_is_no_input() {
    let report = holds(
        "static int gain = 2, zero, table[40] = {1, 2, 3, 4}, *first = 0, walked[2] = {5, 6};
        static struct { int a, b[2]; } limits = {1, {2, 3}};
        void log_it(int);
        static int mix(const int *p) { int first = *p++; return first | *p; }
        int f(unsigned i) {
            log_it(gain + sizeof zero);
            return 1 / gain + 1 / table[i & 3] + 1 / limits.b[i & 1]; // => int-div-by-zero impossible
        }
        int g(void) { const int *p = &walked[1]; return 1 / *p + 1 / mix(walked); } // => int-div-by-zero impossible
        int h(void) { return 1 / zero; } // => int-div-by-zero reached
        void debug(void) { if (first)
            log_it(0); } // => statement impossible",
    );
    let listed = "holds its initialiser: `first`, `gain`, `limits`, `table`, `walked`, `zero`";
    assert!(report.assumptions.iter().any(|it| it.ends_with(listed)), "{report}");
}

#[test]
fn any_way_to_write_it_leaves_it_an_input() {
    for (declaration, writer) in [
        ("static int v[1] = {1};", "void w(void) { v[0] = 0; }"),
        ("static int v[1] = {1};", "void TIM_IRQHandler(void) { --*v; }"),
        ("static int v[1] = {1};", "void e(const int *); void w(void) { e(v); }"),
        ("static int v[1] = {1};", "const int *w(void) { return v; }"),
        ("static int v[1] = {1};", "int *const all[] = {v};"),
        (
            "static int v[1] = {1};",
            "static void s(const int *p) { *(int *)p = 0; } void w(void) { s(v); }",
        ),
        (
            "static int v[1] = {1};",
            "void w(int n) { int *p = 0, *q; if (n) p = v; q = p + 0; q[0] = 0; }",
        ),
        ("static int v[1] = {1};", "void w(void) { int *p = v, **q = &p; **q = 0; }"),
        ("static int v[1] = {1};", "void w(void) { int *p; *(p = v) = 0; }"),
        ("static int v[1] = {1};", "void w(void) { *({ v; }) = 0; }"),
        ("static int v[1] = {1};", "void w(void) { *(int *)(long)v = 0; }"),
        ("static int v[1] = {1};", "void w(void) { extern int v[1]; v[0] = 0; }"),
        ("static int v[1] = {1};", "void w(void) { __builtin_memset(v, 0, 4); }"),
        ("static int v[1] = {1};", "void w(void) { __atomic_store_n(v, 0, 0); }"),
        ("static int v[1] = {1};", "void w(void) { __asm__(\"\" : \"=m\"(v[0])); }"),
        ("static int v[1] = {1};", "void w(void) { __asm__(\"nop\\n\\tdecl v(%rip)\"); }"),
        ("static int v[1] = {1};", "extern int other[1] __attribute__((alias(\"v\")));"),
        (
            "static int v[1] = {1};",
            "__attribute__((weak)) void s(int *p) {} void w(void) { s(v); }",
        ),
        ("static volatile int v[1] = {1};", ""),
        ("static int v[1] __attribute__((used)) = {1};", ""),
        ("static int v[1] __attribute__((section(\".calibration\"))) = {1};", ""),
        ("int v[1] = {1};", ""),
    ] {
        holds(&format!(
            "{declaration}\n{writer}\nint f(void) {{ return 1 / v[0]; }} // => int-div-by-zero reached"
        ));
    }
}

#[test]
fn a_range_or_an_assumption_that_names_it_makes_it_an_input_again() {
    let text = "static float tuned = 2, fixed = 2;
        float f(void) { return 1 / tuned; } // => float-div-by-zero reached
        float g(void) { return 1 / fixed; } // => float-div-by-zero impossible
        float h(float x) { return x; }";
    holds_with(text, |options| options.ranges = vec!["tuned=0..4".into(), "*=0..1".into()]);
    holds_with(text, |options| options.assumptions.push("tuned < 1".into()));
}

#[test]
fn tests_do_not_set_it() {
    let project = Project::new();
    let options = project
        .options("static int limit = 7;\nint f(int n) { if (n == limit) return 1; return 0; }");
    let report = ulpine_c::tests(&options, Coverage::Branch, project.folder()).unwrap();
    assert!(remarks(&report).is_empty(), "{report}");
    assert!(
        !std::fs::read_to_string(project.folder().join("tests.c")).unwrap().contains("limit =")
    );
    project.run("gcc -w tests.c -lm");
    project.run("./a.out");
}

#[test]
fn writes_that_the_tree_has_only_as_text_count() {
    for writer in [
        "void grow(void) { char buffer[++n]; buffer[0] = 0; }",
        "void grow(void) { int *p = &n; char buffer[++*p]; buffer[0] = 0; }",
        "void grow(int m[n--]) {}",
        "#define SET() __asm__ volatile( \\\n \"movl $0, n(%%rip)\\n\" \\\n \"nop\" ::: \"memory\")\nvoid set(void) { SET(); }",
        "#define CODE \"movl $0, n(%%rip)\"\nvoid set(void) { __asm__ volatile(CODE ::: \"memory\"); }",
    ] {
        holds(&format!(
            "static int n = 1;\n{writer}\nint f(void) {{ return 1 / n; }} // => int-div-by-zero reached"
        ));
    }
}
