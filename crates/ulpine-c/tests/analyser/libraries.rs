//! The math functions of each C library, and what compilers make of calls.

use ulpine_c::{Kind, Library, Report};

use crate::case::{holds, holds_with};

const HEADERS: &str = "#include <assert.h>\n#include <math.h>\n";
const NEWLIB_OR_ANY: [Library; 2] = [Library::Newlib, Library::Other];

/// In the case, `STATUS` is `possible` for the faulty libraries and `impossible` for the sound one.
#[track_caller]
fn differs(faulty: &[Library], sound: Library, case: &str) {
    for library in faulty {
        with(*library, &case.replace("STATUS", "possible"));
    }
    with(sound, &case.replace("STATUS", "impossible"));
}

#[track_caller]
fn with(library: Library, case: &str) -> Report {
    holds_with(&format!("{HEADERS}{case}"), |options| options.libm = Some(library))
}

#[test]
fn newlibs_faults_are_allowed_for() {
    differs(
        &NEWLIB_OR_ANY,
        Library::Glibc,
        "void residual(double x) {
             if (x == 1 + 0x1p-30) assert(fma(x, x, -(1 + 0x1p-29)) != 0); // => assertion STATUS
         }
         void tie(float x) {
             if (x == 0x1.2p-8f)
                 assert(fmaf(x, 0x1.360be8p+6f, 0x1.b2f5cep-58f) != 0x1.5ccd64p-2f); // => assertion STATUS
         }
         float decay(float x, float y) {
             if (!(x >= 0.9999994f && x <= 1 && y >= -1.4e8f && y <= 0)) return 0;
             return powf(x, y); // => float-overflow STATUS
         }
         void tangent(float x) {
             if (x == 0x1.2fb42p+15f) assert(tanf(x) < -0x1.47628p-8f); // => assertion STATUS
         }
         void cosine(float x) {
             if (x == -0x1.b08c4ap+111f) assert(cosf(x) != 0); // => assertion STATUS
         }
         void difference(double x) {
             if (x < 0) assert(fdim(x, 1) == 0); // => assertion STATUS
         }
         void tiny(float x) {
             if (x == 0.75f) assert(ldexpf(x, -149) > 0); // => assertion STATUS
         }",
    );
}

#[test]
fn the_faults_of_musl_picolibc_and_glibc_are_allowed_for() {
    differs(
        &[Library::Musl, Library::Other],
        Library::Newlib,
        "void f(double x) { if (x < 0) assert(isnan(acosh(x))); } // => assertion STATUS",
    );
    differs(
        &[Library::Picolibc, Library::Other],
        Library::Musl,
        "void f(float x) { if (x > 1e9f) assert(truncf(x) == x); } // => assertion STATUS",
    );
    with(
        Library::Glibc,
        "void f(double x) {
             if (x == 0x1.4c96c11134d36p+577)
                 assert(fabs(cos(x) - 0x1.6ec67bcf5e382p-59) > 0x1p-100); // => assertion possible
         }",
    );
}

#[test]
fn proofs_stay_where_a_library_is_good() {
    with(
        Library::Other,
        "void f(float x, double d) {
             if (!isfinite(x)) return;
             assert(fabsf(sinf(x)) <= 1); // => assertion impossible
             assert(isfinite(tanf(x))); // => assertion impossible
             if (x >= 0 && x <= 0.5f) assert(sinf(x) < 0.47943f); // => assertion impossible
             if (x >= 0 && x <= 2) assert(powf(x, 10) < 1024.01f); // => assertion impossible
             if (d >= 0 && d < 1000) assert(floor(d) <= d); // => assertion impossible
             assert(isfinite(truncf(x))); // => assertion impossible
         }",
    );
}

#[test]
fn no_witness_rests_on_what_the_targets_library_does_otherwise() {
    let case =
        "void f(double x) { if (x == -14253) assert(!isnan(acosh(x))); } // => assertion STATUS";
    with(Library::Glibc, &case.replace("STATUS", "reached"));
    with(Library::Musl, &case.replace("STATUS", "unknown"));
    with(
        Library::Newlib,
        "void f(double x) {
             if (x == 1 + 0x1p-30) assert(fma(x, x, -(1 + 0x1p-29)) == 0); // => assertion unknown
         }
         double g(double x) { return fma(x, x, 1); } // => float-overflow reached
         float h(float x) { return powf(x, 10); } // => float-overflow reached
         void tangent(float x) {
             if (x == 0x1.2fb42p+15f) assert(tanf(x) > -0x1.47628p-8f); // => assertion unknown
         }",
    );
}

#[test]
fn a_folded_call_may_differ_from_the_librarys_but_not_by_much() {
    holds(&format!(
        "// compile: gcc -O2
         {HEADERS}
         void constant(float x) {{
             float s = log10f(x);
             if (x == 3.0f) assert(s == log10f(3.0f)); // => assertion possible
         }}
         void pinned(float x) {{
             float s = log10f(x);
             if (x == 3.0f) assert(s == log10f(x)); // => assertion possible
         }}
         void guarded(float x) {{
             if (cosf(x) > 0.01f) assert(cosf(x) > 0.0099f); // => assertion impossible
         }}"
    ));
}

/// The constants are the correctly rounded results, which glibc 2.36 does not give.
#[test]
fn no_witness_turns_on_whether_a_call_is_folded() {
    let report = holds(&format!(
        "// compile: gcc -O2
         {HEADERS}
         static double decades(double x) {{ return log10(x); }}
         void inlined(void) {{
             assert(decades(0.75) == -0.12493873660829995); // => assertion unknown
         }}
         void either_way(void) {{
             assert(decades(0.75) > 0); // => assertion reached
         }}
         void twice(float x) {{
             float s = log10f(x);
             if (x == 3.0f) assert(s != log10f(3.0f)); // => assertion possible
         }}"
    ));
    let is_rounded = std::hint::black_box(3f32).log10() == 3f64.log10() as f32;
    let twice =
        report.findings().any(|goal| goal.function == "twice" && goal.kind == Kind::Assertion);
    assert_eq!(twice, is_rounded);
}

#[test]
fn without_builtins_equal_arguments_give_equal_results() {
    let case = format!(
        "{HEADERS}void f(double x, double y) {{
             if (x == y && x > 0 && x < 9) assert(cos(x) == cos(y)); // => assertion impossible
             if (x > 0) assert(__builtin_log(x) == __builtin_log(x)); // => assertion possible
         }}"
    );
    holds_with(&case, |options| options.flags.push("-fno-builtin".to_owned()));
}

/// Clang computes `exp2f(3 * y)`, which here is 44 ULPs less than the true power.
#[test]
fn a_power_of_eight_may_be_rewritten() {
    with(
        Library::Glibc,
        "void f(float y) {
             if (y != 0x1.4ffffep+5f) return;
             assert(fabsf(powf(8, y) / 0x1.fffef6p+125f - 1) < 1e-6f); // => assertion possible
             assert(fabsf(powf(8, y) / 0x1.fffef6p+125f - 1) < 1e-4f); // => assertion impossible
         }",
    );
}
