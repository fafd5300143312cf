//! A project's own assert, named by `--fails`.

use ulpine_c::{Coverage, Kind, Options, Status};

use crate::case::holds_with;
use crate::project::{Project, remarks};

const OWN_ASSERT: &str = "void assert_failed(const char *, const char *, int);
    #define ASSERT(e) if (e) ; else assert_failed(#e, __FILE__, __LINE__)
    #define CHECK(e) do { if (!(e)) { assert_failed(#e, 0, 0); for (;;); } } while (0)
    float inverse(float x) {
        ASSERT(x >= 1 && x <= 2); // => assertion reached
        CHECK(x > 0); // => assertion impossible
        return 1 / x; // => float-div-by-zero impossible
    }";

fn failing(name: &str) -> impl FnOnce(&mut Options) {
    move |options| options.fails.push(name.to_owned())
}

#[test]
fn a_call_is_a_failed_assertion_and_does_not_return() {
    let report = holds_with(OWN_ASSERT, failing("assert_failed"));
    assert_eq!(remarks(&report), ["5 assertion"]);
    assert!(report.assumptions.iter().any(|it| it.contains("`assert_failed` is a failed")));
}

#[test]
fn the_function_may_have_a_body_and_be_called_in_any_way() {
    let report = holds_with(
        "int code;
        void panic(int why) { code = 1 / why; } // => assertion reached, int-div-by-zero absent
        int by_name(int n) {
            switch (n) {
            case 0: panic(0); break; // => assertion reached
            case 1: panic(5 / (n - 1)); return -1; // => int-div-by-zero reached
            default: return 1 / n; // => int-div-by-zero impossible
            }
            return 0; // => statement impossible
        }
        int by_pointer(int n) {
            void (*hook)(int) = panic;
            if (!n) hook(1);
            return 1 / n; // => int-div-by-zero impossible
        }",
        failing("panic"),
    );
    let mut statements = report.goals.iter().filter(|goal| goal.kind == Kind::Statement);
    assert!(statements.all(|goal| goal.status == Status::Reached || goal.line == 9), "{report}");
}

#[test]
fn tests_keep_clear_of_it_and_link() {
    let project = Project::new();
    let mut options = project.options(OWN_ASSERT);
    failing("assert_failed")(&mut options);
    let report = ulpine_c::tests(&options, Coverage::Branch, project.folder()).unwrap();
    assert!(remarks(&report).is_empty() && report.warnings.is_empty(), "{report}");
    project.run("gcc -w tests.c -lm");
    project.run("./a.out");
}

#[test]
fn a_name_that_is_no_function_is_refused() {
    let project = Project::new();
    let mut options = project.options(OWN_ASSERT);
    failing("ASSERT_failed")(&mut options);
    let error = ulpine_c::check(&options, &[]).unwrap_err().to_string();
    assert!(error.contains("for a macro") && error.contains("are `assert_failed`"), "{error}");
}
