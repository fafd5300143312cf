//! Loops with no bound, the inexact functions of math.h, and the reasons given for dead code.

use serde_json::{Value, json};
use ulpine_c::{Kind, Report, Status};

use crate::project::{Project, check, remarks};
use crate::semantics::expect_with;

fn goal(report: &Report, line: u32, kind: Kind) -> Value {
    let goal = report.goals.iter().find(|goal| goal.line == line && goal.kind == kind);
    serde_json::to_value(goal.unwrap()).unwrap()
}

#[test]
fn endless_loops_are_proved_safe() {
    expect_with("loops.c", Kind::DEFAULT_CHECKS, |options| options.work = Some(60_000_000_000));
}

#[test]
fn faults_beyond_any_unrolling_are_never_ruled_out() {
    let report = expect_with("slow_faults.c", &[Kind::Assertion], |options| options.unwind = 20);
    assert_eq!(
        goal(&report, 12, Kind::Assertion)["reason"],
        "the loop at line 10 may run more than 1300 times"
    );
}

#[test]
fn libm_is_enclosed_for_proofs_and_run_for_witnesses() {
    let report =
        expect_with("libm.c", Kind::DEFAULT_CHECKS, |options| options.work = Some(60_000_000_000));
    let angle = |line| {
        let goals =
            report.goals.iter().filter(|goal| goal.line == line && goal.kind == Kind::FloatNan);
        serde_json::to_value(goals.collect::<Vec<_>>()).unwrap()[0]["rests_on"].clone()
    };
    assert_eq!(angle(13), json!(["this machine's `acosf`"]));
    assert_eq!(angle(21), json!(["the accuracy of `acosf`"]));
}

#[test]
fn the_error_allowed_to_libm_is_an_option() {
    let project = Project::new();
    let mut options = project
        .options("#include <math.h>\nint f(void) { if (expf(1) > 2.7183f)\nreturn 1; return 0; }");
    assert_eq!(remarks(&check(&options)), ["3 statement"]);
    options.libm_ulps = 100;
    assert_eq!(remarks(&check(&options)), ["3 statement?"]);
}

#[test]
fn a_write_to_errno_changes_nothing_else_and_a_read_is_unknown() {
    let project = Project::new();
    let options = project.options(
        "#include <assert.h>
         #include <errno.h>
         #include <math.h>
         int kept;
         void writes(void) { kept = 1; assert((errno = EDOM) == EDOM && kept == 1); }
         void reads(void) { errno = 0; (void)acos(2); assert(errno == 0); }",
    );
    let report = ulpine_c::check(&options, &[Kind::Assertion]).unwrap();
    assert_eq!(remarks(&report), ["6 assertion?"]);

    let options = project.files(&[
        "static int mine; int *__errno_location(void) { return &mine; } int get(void) { return mine; }",
        "#include <errno.h>\nint get(void); int f(void) { errno = 2; return 1 / (get() - 2); }",
    ]);
    assert_eq!(remarks(&check(&options)), ["2 int-div-by-zero"]);
}

#[test]
fn dead_code_names_only_the_conditions_that_rule_it_out() {
    let project = Project::new();
    let report = check(&project.options(
        "int f(float x, int n) {
             if (n < 0) return 0;
             if (!(x > 3)) return 1;
             if (n == 7 && x < 2)
                 return 2;
             int debug = 0;
             if (debug)
                 if (n) return 3;
             #define IS_EVEN(k) (!((k) & 1))
             if (IS_EVEN(n | 1)) return 4;
             return 5;
         }",
    ));
    let because = |line| {
        let goal = goal(&report, line, Kind::Statement);
        let all = goal["because"].as_array().unwrap().iter();
        all.map(|it| format!("{} {} {}", it["line"], it["text"].as_str().unwrap(), it["holds"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(because(5), ["3 x > 3 true", "4 x < 2 true"]);
    assert_eq!(because(8), ["7 debug true"]);
    let last = serde_json::to_value(report.findings().last()).unwrap();
    assert_eq!((&last["line"], &last["because"][0]["holds"]), (&json!(10), &json!(true)));
}

#[test]
fn a_proof_rests_on_the_libm_that_its_invariant_needs() {
    let project = Project::new();
    let report = check(&project.options(
        "float sinf(float); int __VERIFIER_nondet_int(void);
         int f(float x) {
             float y = sinf(x);
             for (int i = 0; __VERIFIER_nondet_int(); i += i < 200, y = i & 8 ? -y : y)
                 if (i == 100 && y > 2)
                     return 1;
             return 0;
         }",
    ));
    assert_eq!(goal(&report, 6, Kind::Statement)["rests_on"], json!(["the accuracy of `sinf`"]));
}

#[test]
fn a_jump_back_passes_its_line_again() {
    let project = Project::new();
    let mut options =
        project.options("void f(void) { int i = 0;\nagain: i++; if (i < 3) goto again;\n}");
    options.functions.push("f".to_owned());
    let status = |lines: &[u32]| ulpine_c::path(&options, lines).unwrap().goals[0].status;
    assert_eq!([status(&[2; 3]), status(&[2; 4])], [Status::Reached, Status::Impossible]);
}
