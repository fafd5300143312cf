//! Excess precision, fast-math and half floats.

use ulpine_c::Kind;

use super::rests_on;
use crate::case::{holds, holds_with};

fn absorbed(command: &str, verdict: &str) -> String {
    format!(
        "// compile: {command}
        int absorbed(float x, int n) {{
            if (x > 0 && x < 1e-9f && 1.0f + x != 1.0f)
                return 0; // => statement {verdict}
            return n ? 1 / n : 0; // => int-div-by-zero impossible
        }}
        float ratio(float a, float b) {{ return a / b; }} // => float-div-by-zero reached"
    )
}

#[test]
fn no_proof_rests_on_loose_arithmetic() {
    for (command, cause) in [
        ("gcc -m32 -msse2", "the x87's excess precision"),
        ("gcc -mfpmath=387", "the x87's excess precision"),
        ("gcc -Ofast", "arithmetic under `-Ofast`"),
        ("clang -fno-fast-math -ffinite-math-only", "arithmetic under `-ffinite-math-only`"),
    ] {
        let report = holds(&absorbed(command, "unknown"));
        assert_eq!(
            rests_on(&report, Kind::FloatDivByZero),
            [format!("{cause} changing no result")]
        );
        assert!(
            report
                .goals
                .iter()
                .filter_map(|goal| goal.reason.as_ref())
                .all(|why| why.contains(cause))
        );
    }
    for command in
        ["gcc -m32 -msse2 -mfpmath=sse", "gcc -ffast-math -fno-fast-math", "gcc -Ofast -O2"]
    {
        holds(&absorbed(command, "impossible"));
    }
    let ignored = absorbed("gcc -ffast-math", "impossible");
    holds_with(&ignored, |options| options.ignore.push("-ffast-math".to_owned()));
}

#[test]
fn half_floats_round_and_overflow() {
    holds(
        "// compile: clang --target=aarch64-none-elf
        #include <assert.h>
        void pixel(unsigned short level) {
            _Float16 h = (_Float16)level; // => float-overflow reached
            if (level <= 2048)
                assert((float)h == (float)level); // => assertion impossible
            else if (level < 4000)
                assert((float)h == (float)level); // => assertion reached
        }
        __fp16 stored(float x) { return x; } // => float-overflow reached
        void one(_Float16 a) {
            _Float16 sum = a + 1;
            if (a > 0 && a < 1e-4f) assert(sum == 1); // => assertion impossible
        }
        void kept(_Float16 a) {
            if (a > 0 && a < 1e-4f) assert(a + 1 - 1 == 0); // => assertion unknown
        }",
    );
    holds(
        "// compile: clang --target=aarch64-none-elf -march=armv8.2-a+fp16
        #include <assert.h>
        void native(_Float16 a) {
            if (a > 0 && a < 1e-4f) assert(a + 1 - 1 == 0); // => assertion impossible
        }",
    );
}

#[test]
fn libgcc_misrounds_some_differences_on_arm() {
    holds(
        "// compile: arm-none-eabi-gcc -mcpu=cortex-m3 -O2
        #include <assert.h>
        void apart(double x) {
            if (x == 0x1.b00c3054a2d90p-35) assert(0x1p-2 - x == 0x1.fffffffe4ff3dp-3); // => assertion unknown
        }
        void absorbed(double x) {
            if (x > 0 && x < 1e-30) assert(1 - x == 1); // => assertion impossible
        }",
    );
}

#[test]
fn gcc_keeps_integers_and_literals_beside_a_half_in_float() {
    holds(
        "// compile: aarch64-none-elf-gcc -O2
        #include <assert.h>
        #define GAIN 0.1f16
        void named(_Float16 x) { _Float16 k = GAIN; if (x == k) assert(x == GAIN); } // => assertion unknown
        void exact(_Float16 x) { _Float16 k = 0.5f16; if (x == k) assert(x == 0.5f16); } // => assertion impossible
        void compared(_Float16 a, int i) { if (a == 2048 && i == 2049) assert(a == i); } // => assertion unknown",
    );
}

#[test]
fn newlibs_ldexp_overflows_its_exponent() {
    holds(&format!(
        "{}
        #include <assert.h>
        #include <math.h>
        void huge(int n) {{ if (n > 200) assert(ldexpf(1, n) > 1); }} // => assertion possible
        void large(int n) {{ if (n > 200 && n < 100000) assert(ldexpf(1, n) > 1); }} // => assertion impossible",
        super::CORTEX_M4F
    ));
}

#[test]
fn a_shift_that_compilers_define_hides_no_later_fault() {
    holds(
        "static const int table[2] = {1, 2};
        int after(int i) {
            int top = 1 << 31; // => shift reached
            return table[i] + (top < 0); // => out-of-bounds possible
        }",
    );
}
