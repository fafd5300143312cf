//! A refused command says where and why, and never leads to a wrong answer.

use crate::{outline, replies};

#[test]
fn errors_give_the_place_and_the_cause() {
    let start = "(declare-const x Float32) (declare-const r Real) (declare-const w (_ BitVec 8))\n";
    for (command, column, cause) in [
        ("(assert (fp.isZero y))", 20, "unknown symbol y"),
        ("(assert x)", 9, "expected the sort Bool, but got (_ FloatingPoint 8 24)"),
        (
            "(assert (fp.isZero (fp.add x x)))",
            20,
            "fp.add: expected a rounding mode and two floats",
        ),
        ("(assert (fp.lt x 1.5))", 9, "((_ to_fp 8 24) RNE 1.5)"),
        ("(assert (= x ((_ to_fp 8 24) RNE 1e12)))", 34, "malformed number"),
        ("(assert (= x ((_ to_fp 8 24) RNE -0.0)))", 34, "a real zero has no sign"),
        ("(assert (= x ((_ to_fp 8 24) w)))", 14, "one bit-vector of 32 bits"),
        ("(assert (= w #b012))", 14, "malformed number"),
        ("(assert (= w #x))", 14, "from 1 to 1048576 bits, not 0"),
        ("(assert (= w ((_ repeat 0) w)))", 14, "not 0"),
        ("(assert (= w ((_ extract 8 1) w)))", 14, "bits from 8 down to 1"),
        ("(assert (= w ((_ zero_extend 4294967296) w)))", 30, "too large"),
        ("(assert (bvuaddo w #b1))", 9, "two bit-vectors of one width"),
        ("(assert (x))", 10, "x is a constant"),
        ("(assert and)", 9, "it needs arguments"),
        ("(assert (let ((a true) (a false)) a))", 33, "a is bound twice"),
        ("(assert (! true false))", 17, "an attribute"),
        ("(assert (< r 1.0))", 12, "unsupported: r is an unknown over Real or Int"),
        ("(assert (< (/ 1 0) 1))", 12, "unsupported: a division by zero"),
        ("(assert (< (* 2 (fp.to_real x)) 1))", 12, "unsupported: fp.to_real"),
        ("(assert (forall ((p Bool)) p))", 9, "unsupported: quantifiers"),
        ("(assert (= \"a\" \"b\"))", 12, "unsupported: the theory of strings"),
        ("(assert true true)", 14, "expected ), but got true"),
        ("(assert (not\u{a0}true))", 13, "U+00A0"),
        ("(set-info :é |é|) (assert (not true)", 19, "the input ends"),
        ("(echo \"a)", 7, "is never closed"),
        ("(declare-const x Bool)", 16, "x is already declared"),
        ("(define-const n Bool (not (! true :named n)))", 15, "n is already declared"),
        ("(declare-const true Bool)", 16, "true is already declared"),
        ("(declare-const y Float)", 18, "unknown sort Float"),
        ("(declare-const y (_ FloatingPoint 31 2))", 35, "use 2 to 30 exponent bits"),
        ("(declare-const y (_ BitVec 1048577))", 28, "from 1 to 1048576 bits"),
        ("(declare-const y (Array Bool))", 18, "Array takes 2 sorts, but got 1"),
        ("(define-fun f ((p Bool)) Bool (fp.neg p))", 31, "fp.neg: expected one float"),
        ("(define-fun f ((p Bool)) Float32 p)", 34, "but got Bool"),
        ("(define-fun f ((p Bool)) Bool (f p))", 32, "unknown symbol f"),
        ("(define-fun f ((p Bool)) Bool p) (assert (f x))", 42, "f: expected the sort Bool"),
        ("(define-fun f ((p Bool)) Bool p) (assert f)", 42, "expected 1 arguments, but got 0"),
        ("(pop 1)", 1, "cannot pop 1 of 0 scopes"),
        ("(minimize x)", 2, "minimize is not a command"),
        ("check-sat now, please", 1, "expected ( to start a command"),
    ] {
        let reply = replies(format!("{start}{command}"));
        let placed = reply.starts_with(&format!("(error \"line 2 column {column}: "));
        assert!(
            placed && reply.contains(cause) && reply.lines().count() == 1,
            "{command}: {reply}"
        );
    }
}

#[test]
fn without_an_assertion_only_unsat_is_safe() {
    let script = "(push) (assert (forall ((p Bool)) p)) (check-sat) (get-model)
        (push) (assert false) (check-sat) (pop) (check-sat-assuming (true))
        (pop) (check-sat)";
    assert_eq!(outline(script), "error unknown error unsat unknown sat");
    assert_eq!(
        replies("(assert 1)\n(check-sat) (get-info :reason-unknown)").lines().last(),
        Some("(:reason-unknown (incomplete \"the command at line 1 column 9 was refused\"))")
    );
}

#[test]
fn a_refusal_ends_the_last_model() {
    assert_eq!(outline("(check-sat) (assert oops) (get-model)"), "sat error error");
    assert_eq!(outline("(check-sat) (check-sat-assuming (oops)) (get-model)"), "sat error error");
}

#[test]
fn a_refused_definition_matters_only_where_it_is_used() {
    let script = "(define-fun p () Bool (exists ((q Bool)) q)) (declare-const i Int) (check-sat)
                  (assert (not p)) (check-sat)";
    assert_eq!(outline(script), "error sat error unknown");
    // The theory's own `bvredor` must not stand in for the script's.
    let script = "(define-fun bvredor ((x (_ BitVec 1))) (_ BitVec 1) (oops x))
                  (assert (= (bvredor #b1) #b0)) (check-sat)";
    assert_eq!(outline(script), "error error unknown");
    let script = "(define-sort Float32 () Oops) (declare-const x Float32)
                  (assert (distinct x x)) (check-sat)";
    assert_eq!(outline(script), "error error error unknown");
}

#[test]
fn a_name_that_kept_its_old_meaning_spoils_both_answers() {
    let script = "(define-const p Bool false) (push) (define-const p Bool true) (assert p)
                  (check-sat) (pop) (check-sat)";
    assert_eq!(outline(script), "error unknown sat");
    let script = format!("(set-option :global-declarations true) {script}");
    assert_eq!(outline(&script), "error unknown unknown");
}

#[test]
fn scopes_that_may_be_out_of_step_spoil_all_answers_until_a_reset() {
    for fault in ["(pop x)", "(pop 9)", "(push -1)", "(pup)", ")", "pop"] {
        let script = format!(
            "(push) (push) (assert false) {fault} (check-sat) (pop) (check-sat) (reset) (check-sat)"
        );
        assert_eq!(outline(&script), "error unknown unknown sat", "{fault}");
    }
}

#[test]
fn refused_questions_change_nothing() {
    let script = "(get-proof) (get-objectives) (set-option :produce-models 3) (check-sat)
                  (get-value ((! oops :named n))) (get-value ((and (! true :named n) 1)))
                  (declare-const n Bool) (get-value (true)) (check-sat)";
    assert_eq!(outline(script), "error error error sat error error ((true true)) sat");
}
