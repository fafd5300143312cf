//! Pragmas, and the attributes that change a function's arithmetic.

use super::names;
use crate::case::holds;
use crate::project::Project;

#[test]
fn an_unknown_pragma_reaches_to_the_end_of_its_function_or_file() {
    let report = holds(
        r#"#pragma GCC diagnostic ignored "-Wunknown-pragmas"
        #pragma region harmless
        #pragma omp declare simd
        int named(unsigned x) { return 1 / (x | 1); } // => int-div-by-zero unknown
        int inside(unsigned x) { _Pragma("odd") return 1 / (x | 1); } // => int-div-by-zero unknown
        int between(unsigned x) { return 1 / (x | 1); } // => int-div-by-zero impossible
        #pragma CODE_SECTION(named, "ram")
        int after(unsigned x) { return 1 / (x | 1); } // => int-div-by-zero unknown"#,
    );
    names(&report, 5, "the pragma `odd` at line 5");
    names(&report, 8, "`--ignore CODE_SECTION`");
}

#[test]
fn pushed_attributes_last_until_they_are_popped() {
    holds(
        "#pragma clang attribute push (__attribute__((no_sanitize(\"undefined\"))), apply_to = function)
        int a(unsigned x) { return 1 / (x | 1); } // => int-div-by-zero impossible
        #pragma clang attribute push (__attribute__((target(\"novel\"))), apply_to = function)
        int b(unsigned x) { return 1 / (x | 1); } // => int-div-by-zero unknown
        #pragma clang attribute pop
        int c(unsigned x) { return 1 / (x | 1); } // => int-div-by-zero impossible
        #pragma clang attribute pop",
    );
}

/// It holds in IEEE 754, and not once the sum is reassociated.
const ABSORBS: &str = "#include <assert.h>
    #define ABSORBS if (x > 0 && x < 1e-9f) assert((x + 1.0f) - 1.0f == 0);\n";

#[test]
fn gccs_options_loosen_the_functions_that_they_govern() {
    holds(&format!(
        r#"{ABSORBS}// compile: gcc -O2
        void before(float x) {{ ABSORBS }} // => assertion impossible
        __attribute__((always_inline)) static inline void forced(float x) {{ ABSORBS }} // => assertion possible
        #pragma GCC push_options
        #pragma GCC optimize ("O2", "fast-" "math")
        void within(float x) {{ ABSORBS }} // => assertion possible
        void caller(float x) {{ forced(x); }}
        #pragma GCC pop_options
        void after(float x) {{ ABSORBS }} // => assertion impossible
        void declared(float x) __attribute__((optimize("-Ofast")));
        void declared(float x) {{ ABSORBS }} // => assertion possible
        __attribute__((target("fpmath=387"))) void x87(float x) {{ ABSORBS }} // => assertion possible
        #pragma GCC optimize "O3,no-fast-math,unroll-loops"
        void harmless(float x) {{ ABSORBS }} // => assertion impossible
        #pragma GCC optimize "single-precision-constant"
        void strange(float x) {{ ABSORBS }} // => assertion unknown
        #pragma GCC reset_options
        void reset(float x) {{ ABSORBS }} // => assertion impossible"#
    ));
}

#[test]
fn clangs_pragmas_loosen_the_functions_that_they_govern() {
    holds(&format!(
        r#"{ABSORBS}// compile: clang -O2 --target=x86_64-linux-gnu
        void block(float x) {{ _Pragma("clang fp reassociate(on)") ABSORBS }} // => assertion possible
        void next(float x) {{ _Pragma("STDC FENV_ACCESS ON") ABSORBS }} // => assertion impossible
        #pragma float_control(precise, off, push)
        void within(float x) {{ ABSORBS }} // => assertion possible
        #pragma float_control(pop)
        void after(float x) {{ ABSORBS }} // => assertion impossible
        #pragma STDC FENV_ROUND FE_UPWARD
        void upward(float x) {{ ABSORBS }} // => assertion possible"#
    ));
}

/// Fused, the difference is the rounding error of the product.
const CANCELS: &str = "#include <assert.h>
    #define CANCELS if (x == 1.1f) { float p = x * x; assert(x * x - p == 0); }\n";

#[test]
fn a_function_may_be_given_leave_or_a_processor_to_fuse() {
    holds(&format!(
        r#"{CANCELS}// compile: x86_64-linux-gnu-gcc -O2
        void plain(float x) {{ CANCELS }} // => assertion impossible
        static void inlined(float x) {{ CANCELS }} // => assertion possible
        __attribute__((target("avx2,fma"))) void caller(float x) {{ inlined(x); }}
        __attribute__((target("sse4.2"))) void old(float x) {{ CANCELS }} // => assertion impossible
        #pragma GCC target ("arch=haswell")
        #pragma STDC FP_CONTRACT OFF
        void haswell(float x) {{ CANCELS }} // => assertion possible"#
    ));
    holds(&format!(
        r#"{CANCELS}// compile: clang -O2 --target=x86_64-linux-gnu -mfma -ffp-contract=off
        void plain(float x) {{ CANCELS }} // => assertion impossible
        #pragma STDC FP_CONTRACT ON
        void on(float x) {{ CANCELS }} // => assertion possible
        #pragma STDC FP_CONTRACT OFF
        void off(float x) {{ CANCELS }} // => assertion impossible"#
    ));
    holds(&format!(
        r#"{CANCELS}// compile: clang -O2 --target=x86_64-linux-gnu -mfma
        void first(float x) {{ _Pragma("clang fp contract(off)") CANCELS }} // => assertion impossible
        void later(float x) {{ CANCELS {{ _Pragma("STDC FP_CONTRACT OFF") }} }} // => assertion possible
        #pragma STDC FP_CONTRACT OFF
        void off(float x) {{ CANCELS }} // => assertion impossible
        void again(float x) {{ {{ _Pragma("STDC FP_CONTRACT ON") CANCELS }} }} // => assertion possible
        void declared(float x);
        #pragma STDC FP_CONTRACT DEFAULT
        void declared(float x) {{ CANCELS }} // => assertion possible"#
    ));
}

#[test]
fn pack_lays_structs_out_as_gcc_does() {
    let text = "#include <assert.h>
        #pragma pack(push, 1)
        typedef struct { char a; int b; } one;
        #pragma pack(push, 2)
        struct two { char a; double b; struct { char c; int d __attribute__((aligned(8))); } in; };
        #pragma pack(pop)
        struct __attribute__((aligned(4))) again { char a; short b; int c; };
        #pragma pack(pop)
        struct plain { char a; int b; one c; };
        int main(void) {
            assert(sizeof(one) == 5 && sizeof(struct two) == 16); // => assertion impossible
            assert(sizeof(struct again) == 8 && sizeof(struct plain) == 16); // => assertion impossible
        }";
    holds(text);
    let project = Project::new();
    project.write("a.c", text);
    project.run("gcc a.c -o a");
    project.run("./a");
}
