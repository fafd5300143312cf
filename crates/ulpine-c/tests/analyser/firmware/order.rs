//! Operands that gcc may evaluate in another order than clang.

use crate::case::holds;

const COUNTER: &str = "static int n, cells[4];
    struct pair { int a, b; };
    static int next(void) { return ++n; }
    static int set(int to) { n = to; return 0; }
    static int minus(int a, int b) { return a - b; }";

#[test]
fn no_verdict_rests_on_the_order_unless_clang_builds_it() {
    for expression in [
        "minus(next(), next()) == -1",
        "next() - next() == -1",
        "n + set(2) == 0",
        "set(2) + n == 2",
        "(set(1) + set(2), n == 2)",
        "(cells[n] = next(), cells[1] == 1)",
        "(cells + n)[next()] == cells[1] && (cells[2] = 5, n = 0, (cells + n)[next()] != 5)",
        "(struct pair){ next(), next() }.a == 1",
    ] {
        let case = |compiler: &str, holds: &str, fails: &str| {
            format!(
                "// compile: {compiler}
                 {COUNTER}
                 int main(void) {{
                     if ({expression})
                         return 1; // => statement {holds}
                     return 0; // => statement {fails}
                 }}"
            )
        };
        holds(&case("gcc", "unknown", "unknown"));
        holds(&case("clang", "reached", "impossible"));
    }
}

#[test]
fn operands_that_do_not_conflict_lose_nothing() {
    holds(
        "struct filter { int gain, state; };
         unsigned char sample(void);
         static int step(struct filter *f) { return f->state = 1; }
         static int twice(int x) { int y = x; y *= 2; return y; }
         int members(struct filter *f) { f->gain = 1; return 9 / (f->gain + step(f)); } // => int-div-by-zero impossible
         int pure(char x) { return 9 / (twice(x) + twice(x) + 1); } // => int-div-by-zero impossible
         int stubs(void) { return 9 / (sample() + sample() - 510); } // => int-overflow impossible, int-div-by-zero reached",
    );
}

#[test]
fn an_operand_that_ends_the_run_does_not_guard_the_others() {
    holds(
        "#include <stdlib.h>
         static int checked(int x) { if (x == 0) exit(1); return 0; }
         static int either(int a, int b) { return a | b; }
         int f(int x) { return either(checked(x), 100 / x); } // => int-div-by-zero possible
         int g(int x) { return either(checked(x), 100 / (x | 1)); } // => int-div-by-zero impossible",
    );
}

#[test]
fn a_fault_that_a_later_operand_may_prevent_is_no_finding() {
    holds(&format!(
        "{COUNTER}\nint main(void) {{ return minus(100 / n, set(1)); }} // => int-div-by-zero unknown"
    ));
}

#[test]
fn an_operand_may_free_what_another_uses() {
    for (call, verdict) in [
        ("minus(*p, release(p))", "unknown"),
        ("minus(release(p), *p)", "unknown"),
        ("minus(*p, release(q))", "impossible"),
    ] {
        holds(&format!(
            "#include <stdlib.h>
             static int minus(int a, int b) {{ return a - b; }}
             static int release(int *p) {{ free(p); return 0; }}
             int f(void) {{
                 int *p = calloc(1, 4), *q = malloc(4);
                 return p ? {call} : 0; // => out-of-bounds {verdict}
             }}"
        ));
    }
}

#[test]
fn a_fault_is_no_finding_if_a_later_operand_may_exit_first() {
    for (later, verdict) in [("exit(0)", "unknown"), ("assert(0)", "reached"), ("", "reached")] {
        super::holds_from(
            "main",
            &format!(
                "#include <assert.h>
             #include <stdlib.h>
             static int minus(int a, int b) {{ return a - b; }}
             static int first(void) {{ assert(0); return 0; }} // => assertion {verdict}
             static int second(void) {{ {later}; return 0; }}
             int main(void) {{ return minus(first(), second()); }}"
            ),
        );
    }
}
