//! Attributes, whether or not clang knows them.

use super::names;
use crate::case::{holds, holds_with};
use crate::project::{Project, check, remarks};

#[test]
fn an_unknown_attribute_reaches_only_what_it_is_on() {
    let report = holds(
        r#"#pragma GCC diagnostic ignored "-Wattributes"
        __attribute__((novel)) int f(unsigned x) { return 1 / (x | 1); } // => int-div-by-zero unknown
        int caller(void) { return 1 / (f(1) | 1); } // => int-div-by-zero unknown
        static const int v __attribute__((__placed__(4))) = 1; static const int w = 1;
        int read_v(void) { return 1 / v; } // => int-div-by-zero unknown
        int read_w(void) { return 1 / w; } // => int-div-by-zero impossible
        typedef int wide __attribute__((doubled));
        int size(wide *p) { return 1 / sizeof *p; } // => int-div-by-zero unknown
        struct s { char a; int b __attribute__((moved)); }; struct outer { struct s in; };
        int layout(void) { return 1 / sizeof(struct outer); } // => int-div-by-zero unknown
        int outside(void)
            __attribute__((twice));
        int call(void) { outside(); return 1 / w; } // => int-div-by-zero unknown
        int late(void) { return 1 / w; } // => int-div-by-zero unknown
        int late(void) __attribute__((afterwards));
        int local(void) { int x __attribute__((watched)) = 1; return 1 / x; } // => int-div-by-zero unknown
        int shift(wide n) { return 1 << n; } // => shift possible
        int plain(int x) { return 1 / x; } // => int-div-by-zero reached"#,
    );
    for (line, name) in
        [(2, "novel"), (3, "novel"), (5, "placed"), (8, "doubled"), (10, "moved"), (13, "twice")]
    {
        names(&report, line, &format!("`--ignore {name}`"));
    }
}

#[test]
fn ignore_lifts_the_doubt() {
    let text = "#pragma vendor fast
        __attribute__((__novel__)) int f(unsigned x) { return 1 / (x | 1); } // => int-div-by-zero impossible";
    let report = holds_with(text, |options| options.ignore = vec!["novel".into(), "vendor".into()]);
    assert!(report.assumptions.iter().any(|line| line.contains("`novel`")));
}

#[test]
fn an_attribute_is_traced_through_macros_headers_and_line_directives() {
    let project = Project::new();
    project.write("sys/v.h", "#define ODD(why) __attribute__((odd))\nODD() int get(void);\n");
    let mut options = project.options(
        "#include <v.h>
         int a(void) { get(); return 0; }
         ODD(one
             two) int b(void) { return 0; }
         int c(x, y) int x; int y; { return 0; }
         #line 2 \"other.y\"
         ODD() int d(void) { return 0; }
         int e(void) { return 0; }",
    );
    let folder = project.folder().join("sys").display().to_string();
    options.flags = vec!["-isystem".into(), folder, "-w".into(), "-Wno-attributes".into()];
    assert_eq!(remarks(&check(&options)), ["2 statement?", "4 statement?", "7 statement?"]);
}

#[test]
fn a_variable_is_in_doubt_in_every_file() {
    let project = Project::new();
    let [marked, plain] = ["__attribute__((odd))", ""];
    for (definition, declaration) in [(marked, plain), (plain, marked)] {
        let report = check(&project.files(&[
            &format!("const int v {definition} = 1;"),
            &format!("extern const int v {declaration};\nint f(void) {{ return 1 / v; }}"),
        ]));
        names(&report, 2, "`odd`");
    }
}

#[test]
fn start_up_code_may_leave_a_variable_alone() {
    holds(
        r#"__attribute__((noinit)) static int magic;
        __attribute__((persistent)) int boots = 1;
        int kept __attribute__((section(".noinit"))) = 1, *unused;
        int fast __attribute__((section(".ccmram"))) = 1;
        int main(void) {
            static int count __attribute__((noinit));
            static int cleared;
            if (magic)
                return 1; // => statement unknown
            if (boots != 1)
                return 2; // => statement unknown
            if (kept != 1)
                return 3; // => statement unknown
            if (count)
                return 4; // => statement unknown
            if (cleared || fast != 1)
                return 5; // => statement impossible
            magic = 7;
            return 1 / magic; // => int-div-by-zero impossible
        }"#,
    );
}

#[test]
fn byte_order_and_packing_that_clang_misses_leave_no_layout() {
    holds(
        r#"struct __attribute__((scalar_storage_order("big-endian"))) a { short v; };
        #pragma scalar_storage_order big-endian
        typedef struct { short v; } b;
        #pragma scalar_storage_order default
        struct c { short v; };
        struct d {
        #pragma pack(1)
            char c; int i; };
        #pragma pack()
        struct __attribute__((packed)) e; struct e { char c; int i; };
        #define LOW(T) union { T s; char c[2]; } u; u.s.v = 1; return 1 / u.c[0];
        int fa(void) { LOW(struct a) } // => int-div-by-zero unknown
        int fb(void) { LOW(b) } // => int-div-by-zero unknown
        int fc(void) { LOW(struct c) } // => int-div-by-zero impossible
        int fd(void) { return 1 / (sizeof(struct d) - 5); } // => int-div-by-zero unknown
        int fe(void) { return 1 / (sizeof(struct e) - 8); } // => int-div-by-zero unknown
        int ff(void) { return 1 / _Alignof(int __attribute__((aligned(16)))); } // => int-div-by-zero unknown"#,
    );
}

#[test]
fn the_linker_may_give_a_name_another_meaning() {
    holds(
        r#"extern void optional(void) __attribute__((weak_import));
        static void other(void) __attribute__((weakref("elsewhere")));
        int hook(void) { return 1; }
        int hook(void) __attribute__((weak));
        int hook2(void) { return 1; }
        #pragma weak hook2
        int hook3(void) { return 1; }
        __asm__(".weak hook3\n.set twin, first");
        double fabs(double) __asm__("negate");
        int first, second; extern int twin, same __attribute__((alias("second")));
        int a(void) { return 1 / !!optional; } // => int-div-by-zero possible
        int b(void) { return 1 / !!other; } // => int-div-by-zero possible
        int c(void) { return 1 / hook(); } // => int-div-by-zero possible
        int d(void) { return 1 / hook2(); } // => int-div-by-zero possible
        int e(void) { return 1 / hook3(); } // => int-div-by-zero possible
        int f(void) { return 1 / (fabs(1) > 0); } // => int-div-by-zero possible
        int g(void) { first = 1; twin = 0; return 1 / first; } // => int-div-by-zero possible
        int h(void) { second = 1; same = 0; return 1 / second; } // => int-div-by-zero possible"#,
    );
}

#[test]
fn a_table_of_constructors_runs_before_main() {
    holds(
        r#"static int n = 1;
        static void early(void) { n = 0; }
        __attribute__((used, section(".init_array"))) static void (*entry)(void) = early;
        int main(void) { return 1 / n; } // => int-div-by-zero possible"#,
    );
}

#[test]
fn the_attributes_of_ordinary_firmware_cost_nothing() {
    holds(
        r#"#include <math.h>
        #include <stdio.h>
        #include <stdlib.h>
        typedef struct __attribute__((packed, aligned(2))) { char a; int b; } frame;
        typedef int byte __attribute__((mode(QI), may_alias));
        __attribute__((always_inline, unused, warn_unused_result)) static inline int one(void) { return 1; }
        __attribute__((section(".ramfunc"), noinline, noclone, long_call, used, optimize("O2", "unroll-loops")))
        int fast(void) { return 1 / (one() + sizeof(frame) - 6); } // => int-div-by-zero impossible
        int narrow(int x) { byte b = x; return 1 / (b + 129); } // => int-div-by-zero impossible
        __attribute__((interrupt)) void a(void) { (void)(1 / one()); } // => int-div-by-zero impossible
        __attribute__((signal)) void b(void) { (void)(1 / one()); } // => int-div-by-zero impossible
        __attribute__((isr("IRQ"))) void c(void) { (void)(1 / one()); } // => int-div-by-zero impossible
        _Noreturn void stop(void); _Alignas(8) int z = 1;
        int d(int x) { if (x < 1) stop(); return z / x; } // => int-div-by-zero impossible"#,
    );
}
