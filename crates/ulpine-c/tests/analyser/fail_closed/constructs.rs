//! Macros, rare statements, and what clang's tree leaves out.

use ulpine_c::{Coverage, Kind, Status};

use super::names;
use crate::case::{holds, holds_with};
use crate::project::Project;

#[test]
fn a_macros_call_runs_if_any_of_its_statements_does() {
    holds(
        "#define COMMANDS(X) X(1) X(2) X(3)
        #define ARM(n) case n: return n * 2;
        #define BOTH x = 1; y = 2
        #define RESUME do { return 0; case 7:; y = 1; } while (0)
        int dispatch(int x) {
            if (x == 1) return 0;
            switch (x) {
                COMMANDS(ARM) // => statement reached
            }
            switch (x) {
                COMMANDS(ARM) // => statement impossible
            }
            return 0;
        }
        int unbraced(int x, int y) {
            if (0)
                BOTH; // => statement reached
            switch (x) {
                RESUME; // => statement reached
            }
            return y;
        }",
    );
}

#[test]
fn a_loop_runs_if_a_jump_enters_its_body() {
    holds(
        "int f(int n) {
            goto inside;
            while (n < 3) { // => statement reached
            inside: n = 3;
            }
            return n;
            while (n) { // => statement impossible
            unused: n = 0;
            }
        }",
    );
}

#[test]
fn tgmath_calls_the_function_of_each_type() {
    holds(
        "#include <tgmath.h>
        double root(double x) { return sqrt(x); } // => float-nan reached
        float safe(float x) { return sqrt(fabs(x)); } // => float-nan impossible
        double wide(double x) { return nextafter(x, 2.0); }
        int main(void) {
            float x = 1, y = 2;
            if (nextafter(x, y) == 0x1.000002p0f && nextafter(x, 2) == 0x1.0000000000001p0)
                return 1; // => statement reached
            return 0; // => statement impossible
        }",
    );
}

#[test]
fn overloads_are_told_apart() {
    let text = "__attribute__((overloadable)) static int pick(int x) { return 0; }
        __attribute__((overloadable)) static int pick(float x) { return 1; }
        int a(void) { return 1 / pick(1); } // => int-div-by-zero reached
        int b(void) { return 1 / pick(1.0f); } // => int-div-by-zero impossible";
    holds_with(text, |options| options.ignore = vec!["overloadable".into()]);
}

#[test]
fn the_effects_in_a_type_are_not_passed_over() {
    holds(
        "int a(int n) { int i = 1, v[2][n]; (void)sizeof(v[i--]); return 1 / i; } // => int-div-by-zero possible
        int b(void) { int i[1] = {1}, v[i[0]--]; return 1 / i[0]; } // => int-div-by-zero possible
        int c(int n) { int i = 1, v[2][n]; __typeof__(v[i--]) w; return 1 / i; } // => int-div-by-zero possible
        void f(int n) { int v[8 / n]; } // => int-div-by-zero possible
        void g(int n) { int v[n / 8]; } // => int-div-by-zero absent
        int d(int n, int v[n--]) { return 1 / (n | 1); } // => int-div-by-zero unknown
        int e(void) { int i = 1, v[2][2]; (void)sizeof(v[i--]); return 1 / i; } // => int-div-by-zero impossible",
    );
}

#[test]
fn a_tag_that_is_defined_in_an_expression_is_not_taken_for_the_outer_one() {
    holds(
        "struct s { int i; };
        int a(void *p) { p = (struct s { char c; } *)p; return 1 / (sizeof(struct s) - 1); } // => int-div-by-zero possible
        int b(void) { (void)(struct s { char c; }){0}; return 1 / (sizeof(struct s) - 1); } // => int-div-by-zero possible
        int c(void) { (void)(struct s){0}; return 1 / (sizeof(struct s) - 1); } // => int-div-by-zero impossible",
    );
}

#[test]
fn gcc_computes_in_the_width_of_a_wide_bit_field() {
    let text = "static const struct { unsigned long long v : 40; } w = {0xffffffffff};
        int a(void) { return 1 / (w.v + 1 != 0); } // => int-div-by-zero EITHER
        int b(void) { return 1 / (w.v != -1); } // => int-div-by-zero EITHER
        int c(void) { return 1 / ((w.v >> 8) << 16 >> 24 != 0xffff); } // => int-div-by-zero EITHER
        int d(void) { return 1 / (w.v - 1); } // => int-div-by-zero impossible
        int e(void) { return 1 / (w.v + 1ULL); } // => int-div-by-zero impossible";
    for (compiler, status) in [("gcc", "possible"), ("clang", "impossible")] {
        holds(&format!("// compile: {compiler}\n{}", text.replace("EITHER", status)));
    }
}

#[test]
fn what_clang_works_out_otherwise_than_gcc_is_not_trusted() {
    holds(
        r#"struct __attribute__((packed)) a { char c; int i; };
        struct __attribute__((copy((struct a *)0))) b { char c; int i; };
        typedef struct b B; enum { SIZE = sizeof(B) }; static char buffer[sizeof(struct b)];
        int c(void) { return 1 / (SIZE - 5); } // => int-div-by-zero possible
        int d(void) { return buffer[7]; } // => out-of-bounds possible
        int e(void) { char own[sizeof(B)] = {0}; return own[7]; } // => out-of-bounds possible
        int f(B *p) { return 1 / sizeof(struct a); } // => int-div-by-zero impossible
        struct bits { unsigned a : 3; };
        int g(struct bits s) { return 1 / _Generic(s.a, unsigned: 1, default: 0); } // => int-div-by-zero possible
        int h(int zero) { __asm__ goto("jmp %l0" :::: out); return 0; out: return 1 / zero; } // => int-div-by-zero possible"#,
    );
}

#[test]
fn typeof_is_read_inside_a_type() {
    holds(
        "int g;
        int f(short *p) {
            int x = 0;
            __typeof__(x) *q = &x, r[2] = {1, 0};
            __typeof__(*p) s[1] = {1};
            { char g; __typeof__(g) *hidden; if (sizeof *hidden == 1) x = 0; }
            __typeof__(unsigned char) t[1] = {255};
            return 1 / (*q + r[1] + s[0] + sizeof s + t[0] - 258); // => int-div-by-zero reached
        }",
    );
}

#[test]
fn an_unknown_node_is_named() {
    let text = "int a(void) { int x = 1; (void)^{ return x; }; return 1 / x; } // => int-div-by-zero unknown
        int b(void) { int x = 1; return 1 / x; } // => int-div-by-zero impossible";
    let report =
        holds_with(text, |options| options.flags = vec!["-Xclang".into(), "-fblocks".into()]);
    names(&report, 1, "`BlockExpr`");
}

#[test]
fn no_test_gives_an_array_a_length_that_is_not_positive() {
    let project = Project::new();
    let options = project.options(
        "struct job { int n; };
         int a(int n) { int v[n]; (void)v; if (n < 5) return 1; return 0; }
         int b(struct job *j, int m) { float v[j->n - 2][2 * m]; (void)v; if (m > 3) return 1; return 0; }
         int c(int n, const int v[n]) { (void)v; if (n < 5) return 1; return 0; }
         int d(int n) { if (n > 0) return 0; int v[n % 4]; (void)v;
             return 1; }",
    );
    let report = ulpine_c::tests(&options, Coverage::Branch, project.folder()).unwrap();
    let open = report.goals.iter().filter(|goal| goal.status != Status::Reached);
    assert_eq!(Vec::from_iter(open.map(|goal| goal.line).filter(|line| *line < 5)), [0; 0]);
    project.run("gcc -fsanitize=vla-bound -fsanitize-undefined-trap-on-error tests.c -o tests -lm");
    assert_eq!(project.run("./tests"), "0 failed\n");
}

#[test]
fn no_test_passes_null_for_an_object_that_has_no_model() {
    let project = Project::new();
    let options = project.options(
        "#pragma pack(1)
         typedef struct { char c; int i : 20; } packet;
         #pragma pack()
         void copy(packet *to, const packet *from) { *to = *from; }
         void clear(double _Complex *z) { *z = 0; }
         int plain(int n) { return n; }",
    );
    ulpine_c::tests(&options, Coverage::Statement, project.folder()).unwrap();
    project.run("gcc tests.c -o tests -lm");
    assert_eq!(project.run("./tests"), "0 failed\n");
    holds("void f(void) { char c; *(double _Complex *)&c = 0; } // => out-of-bounds possible");
}

#[test]
fn a_condition_on_a_type_is_no_goal() {
    let project = Project::new();
    let options = project.options(
        "#define IS_NAN(x) (sizeof(x) == sizeof(float) ? (float)(x) != (x) : (x) != (x))
         #define IS_INT(x) (__builtin_types_compatible_p(__typeof__(x), int) ? 1 : 0)
         int f(float x) { return IS_NAN(x) + IS_INT(x) + (_Generic(x, float: 1, default: 0) ? 1 : 0); }",
    );
    let report = ulpine_c::tests(&options, Coverage::Mcdc, project.folder()).unwrap();
    assert_eq!(Vec::from_iter(report.goals.iter().map(|goal| goal.kind)), [Kind::Statement]);
}
