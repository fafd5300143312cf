//! Scopes, options and questions.

use ulpine::Options;
use ulpine::smtlib::Script;

use crate::{outline, replies};

#[test]
fn success_answers_just_the_commands_that_have_no_other_reply() {
    let script = r#"(set-logic QF_FP) (set-option :print-success true) (set-info :notes (a "b)" c))
        (push 1) (check-sat) (echo "a ""b""") (set-option :no-such (1 2)) (assert)
        (reset) (push 1) (set-option :print-success true) (exit) (check-sat)"#;
    let expected =
        r#"success success success sat "a ""b""" unsupported error success success success"#;
    assert_eq!(outline(script), expected);
}

#[test]
fn pop_forgets_assertions_and_names() {
    let script = "(declare-const p Bool) (push 3) (declare-const q Bool) (define-sort S () Bool)
        (assert (! false :named n)) (check-sat)
        (pop 1) (check-sat) (get-info :assertion-stack-levels)
        (declare-const q Float16) (declare-sort S 0) (declare-const n S)
        (assert p) (push) (assert (not p)) (check-sat)
        (pop 0) (check-sat) (pop 3) (assert (not p)) (check-sat) (get-model)";
    let expected = "unsat sat (:assertion-stack-levels 2) unsat unsat sat \
                    (   (define-fun p () Bool false) )";
    assert_eq!(outline(script), expected);
    assert_eq!(outline("(push 4000000000) (assert false) (pop 3999999999) (check-sat)"), "sat");
}

#[test]
fn global_declarations_outlive_scopes() {
    let script = "(push) (declare-const p Bool) (assert p) (pop) (assert (not p)) (check-sat)
                  (reset-assertions) (assert p) (check-sat)";
    assert_eq!(outline(&format!("(set-option :global-declarations true) {script}")), "sat sat");
    assert_eq!(outline(script), "error unknown error unknown");
}

#[test]
fn resets_forget() {
    let start = "(declare-const p Bool) (assert false) (push)";
    for reset in ["(reset)", "(reset-assertions)"] {
        let script = format!("{start} {reset} (declare-const p Float32) (check-sat) (pop)");
        assert_eq!(outline(&script), "sat error");
    }
}

#[test]
fn cores_name_what_is_needed() {
    let script = "(declare-const x Float16) (declare-const p Bool)
        (assert (! (fp.isNormal x) :named normal))
        (assert (! (fp.isPositive x) :named |is positive|))
        (assert (=> p (fp.isNegative x)))
        (check-sat-assuming ((fp.isNormal x) ( not ( not p ) ; a comment
        ))) (get-unsat-assumptions) (get-unsat-core)
        (check-sat) (get-unsat-core) (get-assignment)";
    let expected =
        "unsat ((not (not p))) (|is positive|) sat error ((normal true) (|is positive| true))";
    assert_eq!(outline(script), expected);
}

#[test]
fn a_model_lasts_until_the_assertions_change() {
    let script = "(declare-const p Bool) (get-value (p)) (assert p) (check-sat)
        (define-const q Bool (not p)) (get-value (p |q|)) (assert true) (get-value (p)) (get-model)";
    assert_eq!(outline(script), "error sat ((p true) (|q| false)) error error");
}

#[test]
fn options_and_information() {
    let script = "(get-option :produce-assertions) (set-option :produce-assertions true)
        (get-option :produce-assertions) (assert (or  true\nfalse)) (push) (assert false) (pop)
        (get-assertions) (set-option :random-seed 7) (get-option :random-seed) (get-option :other)
        (get-info :name) (get-info :other) (get-info :reason-unknown)";
    let expected =
        r#"false true ((or true false)) 7 unsupported (:name "Ulpine") unsupported error"#;
    assert_eq!(outline(script), expected);
}

#[test]
fn a_script_cannot_loosen_the_callers_time_limit() {
    let mut options = Options::default();
    options.timeout = Some(std::time::Duration::ZERO);
    let script = "(set-option :timeout 0) (check-sat) (set-option :timeout 9000) (check-sat)
                  (get-info :reason-unknown)";
    let mut output = Vec::new();
    Script::new(options).run(script.as_bytes(), &mut output).unwrap();
    assert_eq!(output, b"unknown\nunknown\n(:reason-unknown timeout)\n");
    assert_eq!(replies("(set-option :timeout 9000) (get-option :timeout)"), "9000\n");
}

#[test]
fn loading_hands_over_to_the_rust_api() {
    let mut script = Script::new(Options::default());
    let text = "(declare-const |a b| Bool) (push) (declare-const gone Bool) (pop)
                (check-sat) (get-value (no such thing)) (assert |a b|)";
    script.load(text.as_bytes()).unwrap();
    let [(name, term)] = &script.variables()[..] else { panic!("one variable is in scope") };
    assert_eq!((name.as_str(), script.solver_mut().check()), ("a b", ulpine::Answer::Sat));
    assert_eq!(script.solver().value(*term), Ok(true.into()));

    let error = script.load("\n (assert gone)".as_bytes()).unwrap_err();
    assert_eq!(error.to_string(), "line 2 column 10: unknown symbol gone: declare it first");
}
