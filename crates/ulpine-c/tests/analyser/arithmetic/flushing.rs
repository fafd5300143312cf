//! Subnormals, and the control register.

use ulpine_c::{Kind, Subnormals};

use super::{CORTEX_M4F, rests_on};
use crate::case::{holds, holds_with};

#[test]
fn operands_and_results_are_flushed() {
    for (subnormals, gap, tiny) in [
        (Subnormals::Keep, "impossible", "reached"),
        (Subnormals::Flush, "reached", "impossible"),
        (Subnormals::Either, "reached", "reached"),
    ] {
        let text = format!(
            "float slope(float a, float b) {{
                if (!(a >= 0 && a <= 1 && b >= 0 && b <= 1) || a == b) return 0;
                return 1e-30f / (a - b); // => float-div-by-zero {gap}
            }}
            int tiny(float a) {{
                if (a > 0 && a < 0x1p-126f)
                    return 1; // => statement {tiny}
                return 0;
            }}
            float guarded(float a) {{ return a ? 1 / a : 0; }} // => float-div-by-zero impossible"
        );
        let report = holds_with(&text, |options| options.subnormals = Some(subnormals));
        let needs = rests_on(&report, Kind::FloatDivByZero);
        assert_eq!(needs == ["subnormals being flushed to zero"], gap == "reached");
    }
}

#[test]
fn what_the_compiler_or_a_library_computes_need_not_be_flushed() {
    let text = format!(
        "{CORTEX_M4F}
        #include <assert.h>
        void folded(void) {{ float a = 1e-30f; assert(a * 1e-10f == 0); }} // => assertion unknown
        void tested(float a) {{ if (a == 1e-30f) assert(a * 1e-10f == 0); }} // => assertion unknown
        void boxed(float a) {{ if (a >= 0x1p-130f && a <= 0x1p-130f) assert(a * 0x1p20f == 0); }} // => assertion unknown
        void run(float a) {{ if (a > 0 && a < 1e-30f) assert(a * 1e-10f == 0); }} // => assertion impossible
        void soft(double a) {{ assert(!(a > 0 && a < 0x1p-1022)); }} // => assertion reached"
    );
    holds_with(&text, |options| options.subnormals = Some(Subnormals::Flush));
}

#[test]
fn mxcsr_is_modelled() {
    holds(
        "#include <assert.h>
        #include <xmmintrin.h>
        void gap(float a, float b) {
            _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
            if (a > b) assert(a - b != 0); // => assertion reached
        }
        void kept(float a, float b) {
            _mm_setcsr(0x1f80);
            if (a > b) assert(a - b != 0); // => assertion impossible
        }
        void elsewhere(float a, float b) {
            if (a > b) assert(a - b != 0); // => assertion reached
        }
        void up(float x) {
            _MM_SET_ROUNDING_MODE(_MM_ROUND_UP);
            if (x > 1e-20f && x < 1e-9f) assert(1.0f + x == 1.0f); // => assertion reached
            if (x > 1e-20f && x < 1e-9f) assert(1.0f + x > 1.0f); // => assertion impossible
        }",
    );
}

#[test]
fn fpscr_is_modelled_in_assembly() {
    let registers = r#"
        #include <assert.h>
        #define ASM __asm
        static inline unsigned get(void) { unsigned r; ASM volatile ("VMRS %0, fpscr" : "=r" (r)); return r; }
        static inline void set(unsigned r) { ASM volatile ("VMSR fpscr, %0" : : "r" (r) : "memory"); }"#;
    let gap = "void gap(float a, float b) { if (a > b) assert(a - b != 0); } // => assertion";
    holds(&format!("{CORTEX_M4F}{registers}\n{gap} impossible"));
    holds(&format!(
        "{CORTEX_M4F}{registers}\nvoid init(void) {{ set(get() | 1 << 24); }}\n{gap} reached"
    ));
    let default = "void init(void) { *(volatile unsigned *)0xE000EF3C |= 1 << 24; }";
    holds(&format!("{CORTEX_M4F}{registers}\n{default}\n{gap} reached"));
}

#[test]
fn any_other_write_to_the_register_leaves_no_proof() {
    holds(
        r#"#include <assert.h>
        #define LOAD(instruction, word) __asm__ volatile (#instruction " %0" : : "m" (word))
        #define RESET __asm__ volatile ("fninit")
        void loaded(unsigned word, float x) {
            LOAD(ldmxcsr, word);
            if (x > 0 && x < 1e-9f) assert(1.0f + x == 1.0f); // => assertion unknown
        }
        void reset(int n) { RESET; assert(n == n); } // => assertion unknown
        void idle(int n) { __asm__ volatile ("nop"); assert(n == n); } // => assertion impossible"#,
    );
}

#[test]
fn a_rounding_mode_may_be_ignored() {
    let upward = |command: &str, ty: &str, mode: u32, verdict: &str| {
        holds(&format!(
            "{command}
            #include <assert.h>
            int fesetround(int);
            void upward({ty} x) {{
                fesetround({mode});
                if (x > 0 && x < 1e-30f) assert(1 + x > 1); // => assertion {verdict}
            }}"
        ))
    };
    let honoured = format!("{CORTEX_M4F} -O0 -frounding-math");
    upward(&honoured, "float", 0x40_0000, "impossible");
    upward(&honoured, "double", 0x40_0000, "unknown");
    upward("// compile: gcc -O2", "double", 0x800, "unknown");
    upward("// compile: clang -O2 -frounding-math", "double", 0x800, "impossible");
}

#[test]
fn an_optimiser_may_move_a_product_past_the_write() {
    for (level, verdict) in [("-O0", "impossible"), ("-O2", "unknown")] {
        holds(&format!(
            "// compile: gcc {level}
            #include <assert.h>
            #include <xmmintrin.h>
            void moved(float a) {{
                _mm_setcsr(0x1f80);
                union {{ float f; unsigned bits; }} p = {{ a * a }};
                _mm_setcsr(0x9fc0);
                if (a > 1e-20f && a < 2e-20f) assert(p.bits != 0); // => assertion {verdict}
            }}"
        ));
    }
}

#[test]
fn a_write_that_only_flushes_leaves_the_rounding_mode_known() {
    holds(
        "// compile: gcc -O2
        #include <assert.h>
        #include <math.h>
        #include <xmmintrin.h>
        void wave(float x) {
            _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
            if (x >= 0 && x <= 1) assert(sinf(x) <= 1); // => assertion impossible
        }
        void root(float x) { if (x >= 0 && x <= 1) assert(sqrtf(x) < 0.5f); } // => assertion reached",
    );
}

#[test]
fn the_register_may_be_set_before_main_or_in_other_spellings() {
    holds(
        "#include <assert.h>
        #include <fenv.h>
        __attribute__((constructor)) static void start(void) { fesetround(FE_UPWARD); }
        int main(void) { float one = 1; assert(one + 1e-20f == 1); } // => assertion possible",
    );
    let gap =
        "void gap(float a, float b) { if (a > b) assert(a - b != 0); } // => assertion reached";
    for setter in [
        "void init(void) { *(volatile unsigned *)(0xE000ED00u + 0x23C) |= 1 << 24; }",
        r#"__asm("init: vmsr fpscr, r0; bx lr");"#,
        r#"void init(unsigned r) { __asm volatile("VMSR fpscr, %0" : : "r"(r) : "vfpcc", "memory"); }"#,
    ] {
        holds(&format!("{CORTEX_M4F}\n#include <assert.h>\n{setter}\n{gap}"));
    }
}

#[test]
fn flushing_upsets_the_library_and_the_optimiser() {
    let text = "// compile: gcc -O2
        #include <assert.h>
        #include <math.h>
        float angle(float y) { return isnan(y) ? 0 : atan2f(y, y); } // => float-nan unknown
        float guarded(float x) { return x > 0 ? logf(x) : 0; } // => float-nan impossible
        void replaced(float x) {
            float zero = x * 0;
            if (zero == 0x1p-130f) assert(zero * 0x1p20f == 0); // => assertion possible
        }";
    holds_with(text, |options| options.subnormals = Some(Subnormals::Flush));
}
