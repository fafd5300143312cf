//! Products that are fused with sums.

use ulpine_c::{Contract, Kind};

use super::{CORTEX_M4F, rests_on};
use crate::case::{holds, holds_with};

/// A difference of equal squares, in one expression and across statements.
fn squares(command: &str, within: &str, across: &str) -> String {
    format!(
        "{command}
        #include <assert.h>
        void within(float a) {{
            if (a > 1 && a < 2) assert(a * a - a * a == 0); // => assertion {within}
        }}
        void across(float a) {{
            float p = a * a, q = a * a;
            if (a > 1 && a < 2) assert(p - q == 0); // => assertion {across}
        }}"
    )
}

#[test]
fn each_compiler_fuses_as_it_does_by_default() {
    let m4f = CORTEX_M4F.trim_start_matches("// compile: ");
    for (command, within, across) in [
        (m4f, "reached", "reached"),
        (&format!("{m4f} -std=c11"), "impossible", "impossible"),
        (&format!("{m4f} -std=c11 -ffp-contract=fast"), "reached", "reached"),
        (&format!("{m4f} -ffp-contract=off"), "impossible", "impossible"),
        (&format!("{m4f} -O0"), "unknown", "unknown"),
        ("arm-none-eabi-gcc -mcpu=cortex-m33 -mfloat-abi=hard -Os", "reached", "reached"),
        ("arm-none-eabi-gcc -mcpu=cortex-m3 -O2", "impossible", "impossible"),
        ("riscv64-unknown-elf-gcc -march=rv32imafc -mabi=ilp32f -O2", "reached", "reached"),
        ("aarch64-none-elf-gcc -O2", "reached", "reached"),
        ("clang --target=aarch64-none-elf -O2", "reached", "impossible"),
        ("clang -march=haswell", "reached", "impossible"),
        ("clang -march=haswell -ffp-contract=fast", "reached", "reached"),
        ("clang -O2", "impossible", "impossible"),
        ("gcc -O2", "impossible", "impossible"),
        ("cc -mfma", "reached", "reached"),
    ] {
        holds(&squares(&format!("// compile: {command}"), within, across));
    }
}

#[test]
fn the_option_overrides_the_build() {
    for (command, contract, within, across) in [
        (CORTEX_M4F, Contract::Off, "impossible", "impossible"),
        ("", Contract::On, "reached", "impossible"),
        ("", Contract::Fast, "reached", "reached"),
    ] {
        holds_with(&squares(command, within, across), |options| options.contract = Some(contract));
    }
}

#[test]
fn a_witness_says_what_it_needs_and_proofs_hold_either_way() {
    let report = holds(&format!(
        "{CORTEX_M4F}
        #include <assert.h>
        #include <math.h>
        float spread(float a, float b) {{
            if (!(a >= 1 && a <= 2 && b >= 1 && b <= a)) return 0;
            return sqrtf(a * a - b * b); // => float-nan reached
        }}
        float length(float a, float b) {{
            if (!(a >= -2 && a <= 2 && b >= -2 && b <= 2)) return 0;
            return sqrtf(a * a + b * b); // => float-nan impossible, float-overflow impossible
        }}
        void rounded(float a) {{
            if (a == 1.1f) assert(a * a - 1.21f != 0); // => assertion reached
        }}
        int plain(float a, float b, int n) {{
            return a * b + 1 > 5 ? 1 / n : 0; // => int-div-by-zero reached
        }}"
    ));
    assert_eq!(rests_on(&report, Kind::FloatNan), ["the compiler fusing a product with a sum"]);
    let not_fused = ["the compiler not fusing a product with a sum"];
    assert_eq!(rests_on(&report, Kind::Assertion), not_fused);
    assert!(rests_on(&report, Kind::IntDivByZero).is_empty());
}

#[test]
fn a_product_is_followed_as_far_as_an_optimiser_follows_it() {
    holds(&format!(
        "{CORTEX_M4F}
        #include <assert.h>
        #include <math.h>
        #define GIVEN if (!(a > 1 && a < 2)) return
        struct pair {{ float p, q; }};
        static struct pair squares(float a) {{ return (struct pair){{ a * a, a * a }}; }}
        void returned(float a) {{ GIVEN; struct pair s = squares(a); assert(s.p - s.q == 0); }} // => assertion reached
        static void same(float p, float q) {{ if (p > 0 && p < 9 && p == q) assert(p - q == 0); }} // => assertion reached
        void passed(float a) {{ GIVEN; same(a * a, a * a); }}
        void negated(float a) {{ GIVEN; float p = -(a * a); assert(p + a * a == 0); }} // => assertion reached
        void chosen(float a, int c) {{ GIVEN; float p = c ? a * a : 1; assert(p - p == 0); }} // => assertion reached
        void times_one(float a) {{ GIVEN; float g = 1, p = a * a * g; assert(p - p == 0); }} // => assertion reached
        void narrowed(float a) {{ GIVEN; float p = a * 2.75; assert(p - p == 0); }} // => assertion reached
        void widened(float a) {{ GIVEN; float p = a * a, r = (double)p - p; assert(r == 0); }} // => assertion reached
        void soft(double a) {{ GIVEN; assert(a * a - a * a == 0); }} // => assertion impossible
        void stored(float a) {{ GIVEN; volatile float v = a * a; float p = v; if (p < 9 && p > 0) assert(p - p == 0); }} // => assertion impossible
        "
    ));
}

#[test]
fn a_product_outlives_the_cut_of_a_loop() {
    let text = format!(
        "{CORTEX_M4F}
        #include <assert.h>
        void late(float a) {{
            float p = 1;
            for (unsigned n = 0; a > 1 && a < 2; n++) {{
                if (n > 4000000000u && p > 0 && p < 9) assert(p - p == 0); // => assertion possible
                p = a * a;
            }}
        }}
        void filter(float x) {{
            for (float y = 0; x > -1 && x < 1;)
                y = 0.9f * y + x; // => float-overflow impossible
        }}"
    );
    holds_with(&text, |options| options.unwind = 8);
}

#[test]
fn clang_fuses_what_it_folds() {
    holds(
        "// compile: clang -O2
        #include <assert.h>
        static void zero(float a, float b) { if (a > 1 && a < 2 && a == b) assert(a * a - a * a == 0); } // => assertion unknown
        void inlined(void) { zero(1.1f, 1.1f); }
        void tested(float a) { if (a == 1.1f) assert(a * a - a * a == 0); } // => assertion unknown
        void boxed(float a) { if (a >= 1.1f && a <= 1.1f) assert(a * a - a * a == 0); } // => assertion unknown
        void counted(int n) { float a = n; if (n == 4097) assert(a * a - a * a == 0); } // => assertion unknown
        void exact(void) { float a = 1.5f; assert(a * a - a * a == 0); } // => assertion impossible",
    );
}

#[test]
fn a_witness_that_fails_if_only_some_sums_are_fused_says_so() {
    let report = holds(&format!(
        "{CORTEX_M4F}
        void mixed(float a, int n) {{
            float first = a * a - 1.21f, second = a * a - 1.21f;
            if (a == 1.1f && first == second) n = 1 / n; // => int-div-by-zero reached
        }}"
    ));
    assert_eq!(rests_on(&report, Kind::IntDivByZero).len(), 1);
}

#[test]
fn a_product_is_fused_through_what_an_optimiser_removes() {
    // Unfused, the difference is zero or at least a ULP of the product.
    let line = |(number, difference): (usize, &&str)| {
        format!(
            "void f{number}(float a, float b) {{ if (!(a >= 1 && a <= 2 && b >= 1 && b <= 2)) return; \
             float t, d; {difference}; assert(d == 0 || fabsf(d) >= 0x1p-23f); }} // => assertion possible\n"
        )
    };
    let holds_for = |command: &str, differences: &[&str]| {
        let lines: String = differences.iter().enumerate().map(line).collect();
        holds(&format!("// compile: {command}\n#include <assert.h>\n#include <math.h>\n{lines}"))
    };
    holds_for(
        "gcc -O2 -march=haswell",
        &[
            "t = pow(a, 2), d = t - 2",
            "t = 1.0 * a * b, d = t - 2",
            "d = a * b - floor(b + 0.9f > 3 ? 3 : b < 2 ? 2.5f : b)",
            "d = fabsf(a * b) - 2",
            "t = (long double)a * b, d = t - 2",
            "d = powf(a * b, 1) - 2",
            "d = ldexpf(a * b, 0) - 2",
            "union { float f; unsigned u; } x, y; x.f = a * b; y.u = x.u; d = y.f - 2",
        ],
    );
    holds_for("clang -march=haswell", &["d = (sizeof a ? a * b : a) - 2"]);
}
