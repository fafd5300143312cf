//! The verdicts on the files in `c/`, each of which says what it expects.
//!
//! A line that ends in `// finds KIND` has that finding, and `KIND?` a goal that is unknown. Every
//! other goal must be decided and harmless.

use std::path::Path;

use ulpine_c::{Kind, Options, Report};

use crate::project::{Project, by_work, check, remarks};

pub(crate) fn expect(name: &str, kinds: &[Kind], flags: &[&str]) -> Report {
    expect_with(name, kinds, |options| {
        options.flags.extend(flags.iter().map(|flag| flag.to_string()))
    })
}

pub(crate) fn expect_with(name: &str, kinds: &[Kind], adjust: impl FnOnce(&mut Options)) -> Report {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/analyser/c").join(name);
    let text = std::fs::read_to_string(&path).unwrap();
    let mut expected = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let kinds =
            line.split_once("// finds ").into_iter().flat_map(|(_, kinds)| kinds.split(' '));
        expected.extend(kinds.map(|kind| format!("{number} {kind}")));
    }
    let mut options = by_work(Options::new([path]));
    adjust(&mut options);
    let report = ulpine_c::check(&options, kinds).unwrap();
    let found = remarks(&report);
    let only_in =
        |a: &[String], b: &[String]| Vec::from_iter(a.iter().filter(|x| !b.contains(x)).cloned());
    let (missed, surprising) = (only_in(&expected, &found), only_in(&found, &expected));
    assert!(
        missed.is_empty() && surprising.is_empty(),
        "{name}: missed {missed:?}, surprised by {surprising:?}"
    );
    report
}

#[test]
fn control_flow() {
    expect("control.c", Kind::DEFAULT_CHECKS, &[]);
}

#[test]
fn memory_and_types() {
    expect("memory.c", Kind::DEFAULT_CHECKS, &[]);
}

#[test]
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn memory_and_types_on_a_32_bit_target() {
    // Few machines have the 32-bit C library, so the test brings the headers that it needs.
    let headers = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/analyser/c/bare");
    let flags =
        ["-m32", "-msse2", "-mfpmath=sse", "-ffreestanding", "-nostdlibinc", "-isystem", headers];
    let report = expect("memory.c", Kind::DEFAULT_CHECKS, &flags);
    assert!(report.assumptions[0].starts_with("target i386"));
}

#[test]
fn anomalies_are_reported_where_they_are_made() {
    expect("anomalies.c", Kind::DEFAULT_CHECKS, &[]);
}

#[test]
fn kinds_that_are_off_by_default() {
    expect("precision.c", &[Kind::FloatUnderflow, Kind::Absorption, Kind::Cancellation], &[]);
}

#[test]
fn what_has_no_model_spoils_only_the_goals_that_depend_on_it() {
    let kinds = [Kind::Statement, Kind::Assertion];
    let report = expect_with("unmodelled.c", &kinds, |options| options.unwind = 64);
    let reasons: Vec<_> = report.goals.iter().filter_map(|goal| goal.reason.as_deref()).collect();
    for reason in [
        "the call of `keep` at line 14 is not modelled",
        "inline assembly at line 33 is not modelled",
        "the loop at line 44 may run more than 64 times",
    ] {
        assert!(reasons.contains(&reason), "{reason} is not among {reasons:?}");
    }
}

#[test]
fn what_other_code_may_do_is_never_ruled_out() {
    expect("surroundings.c", Kind::DEFAULT_CHECKS, &[]);
}

#[test]
fn each_call_of_a_one_line_function_passes_its_line() {
    let project = Project::new();
    let mut options = project.options(
        "static int twice(int x) { return x & 2; }
         int f(int x, int y) { x = twice(x); return x + twice(y); }",
    );
    options.functions.push("f".to_owned());
    let status = |lines: &[u32]| ulpine_c::path(&options, lines).unwrap().goals[0].status;
    assert_eq!(status(&[1, 1]), ulpine_c::Status::Reached);
    assert_eq!(status(&[1, 1, 1]), ulpine_c::Status::Impossible);
}

#[test]
fn a_param_is_checked_in_static_initialisers_under_its_guards() {
    let project = Project::new();
    let source = "static const float period = 1.0f / RATE;
                  int millis = RATE * 1000;
                  float f(void) { return millis ? period : 0; }\n";
    let findings = |guard: &str| {
        let mut options = project.options(format!("{source}{guard}"));
        options.params.push("RATE:int".parse().unwrap());
        remarks(&check(&options))
    };
    assert_eq!(findings(""), ["1 float-div-by-zero", "2 int-overflow"]);
    assert!(findings("#if RATE < 1 || RATE > 1000\n#error out of range\n#endif\n").is_empty());
}

#[test]
fn a_kind_can_be_switched_off() {
    let project = Project::new();
    let options = project.options("float inverse(float x) { return 1 / x; }");
    assert_eq!(remarks(&check(&options)), ["1 float-overflow", "1 float-div-by-zero"]);
    assert!(remarks(&ulpine_c::check(&options, &[Kind::FloatNan]).unwrap()).is_empty());
}

#[test]
fn main_starts_from_the_initialisers_and_draws_its_inputs() {
    let project = Project::new();
    let mut options = project.options(
        "extern float __VERIFIER_nondet_float(void); void __VERIFIER_assume(int); void reach_error(void);
         float limit = 2;
         static void require(int holds) { if (!holds) reach_error(); }
         int main(void) {
             float x = __VERIFIER_nondet_float();
             __VERIFIER_assume(x > 0 && x < 1);
             if (x >= limit) reach_error();
             require(x + 1 != 1 || __VERIFIER_nondet_float() != 7);
         }",
    );
    options.functions.push("main".to_owned());
    let report = check(&options);
    assert_eq!(remarks(&report), ["3 assertion"]);
    let names: Vec<_> = report.goals[0].inputs().map(|(name, _)| name).collect();
    assert_eq!(names, ["__VERIFIER_nondet_float#1", "__VERIFIER_nondet_float#2"]);
    assert_eq!(report.goals[0].entry.as_deref(), Some("main"));
}

#[test]
fn paths() {
    let project = Project::new();
    let mut options = project.options(
        "int f(float x, int n) {
             float sum = x + 1e9f;
             if (x > 0 && x < 30)
                 n = 2;
             if (sum > 1e9f)
                 n &= 1;
             for (int i = 0; i < n && i < 3; i++)
                 x = 0;

             return n;
         }",
    );
    options.functions.push("f".to_owned());
    let status = |lines: &[u32]| ulpine_c::path(&options, lines).unwrap().goals[0].status;
    for feasible in [&[4, 10][..], &[6, 8], &[4, 8, 8], &[8, 8, 8], &[1, 7, 8, 7, 11]] {
        assert_eq!(status(feasible), ulpine_c::Status::Reached, "{feasible:?}");
    }
    for infeasible in [&[4, 6][..], &[10, 4], &[4, 8, 8, 8], &[6, 8, 8], &[3, 3]] {
        assert_eq!(status(infeasible), ulpine_c::Status::Impossible, "{infeasible:?}");
    }
    let error = ulpine_c::path(&options, &[4, 9]).unwrap_err().to_string();
    assert!(error.ends_with("a.c:9: no statement or condition begins on this line"), "{error}");
}

#[test]
fn no_witness_passes_an_unknown_branch_with_a_fault_on_each_side() {
    for branch in [
        "if (signbit(x / x)) n /= zero; else n %= zero;",
        "if (erf(x) > 0) a[zero + 1] = 1; else a[zero + 2] = 2;",
        "if (erf(x) > 0) { n /= zero; fail(); } else { n %= zero; fail(); }",
    ] {
        let project = Project::new();
        let mut options = project.options(format!(
            "#include <assert.h>
             #include <math.h>
             static void fail(void) {{ assert(0); }}
             void f(float x, int n) {{ int a[1], zero = 0; if (x != 0) return; {branch} fail(); }}"
        ));
        options.functions.push("f".to_owned());
        let report = ulpine_c::check(&options, &[Kind::Assertion]).unwrap();
        assert_eq!(remarks(&report), ["3 assertion?"], "{branch}");
    }
}
