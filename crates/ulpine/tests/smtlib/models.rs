//! A printed model is a script that satisfies the assertions.

use crate::replies;

fn model_of(declarations: &str, assertions: &str) -> String {
    let output = replies(format!("{declarations} {assertions} (check-sat) (get-model)"));
    let model = output.strip_prefix("sat\n(\n").and_then(|rest| rest.strip_suffix(")\n"));
    model.unwrap_or_else(|| panic!("{output}")).into()
}

#[test]
fn floats_have_their_decimal_value_beside_them() {
    let model = model_of(
        "(declare-const |a b| Float16) (declare-const n (_ FloatingPoint 2 3))",
        "(assert (= |a b| ((_ to_fp 5 11) RNE (- 0.1)))) (assert (fp.isNaN n))",
    );
    assert_eq!(
        model,
        "  (define-fun |a b| () (_ FloatingPoint 5 11) (fp #b1 #b01011 #b1001100110)) ; -0.1\n  \
           (define-fun n () (_ FloatingPoint 2 3) (_ NaN 2 3)) ; nan\n"
    );
}

#[test]
fn definitions_can_stand_in_for_the_declarations() {
    let declarations = "(declare-const x Float16) (declare-const mode RoundingMode)
        (declare-const x0 (_ BitVec 3)) (declare-const |1| Bool)
        (declare-const table (Array (_ BitVec 3) (Array Bool Float16)))
        (declare-fun f (Float16 (_ BitVec 3)) Float16) (declare-fun g (Bool) RoundingMode)
        (declare-fun unused (Bool) Bool)";
    let claim = "(and |1| (bvugt x0 #b101) (fp.isSubnormal x) (distinct mode RNE (g |1|) (g false))
        (fp.lt x (f x x0) (f x #b000) (select (select table x0) true) (select (select table #b001) false)))";
    let model = model_of(declarations, &format!("(assert {claim})"));
    assert_eq!(
        replies(format!("{model} (assert (not {claim})) (check-sat)")),
        "unsat\n",
        "{model}"
    );
}

#[test]
fn names_have_bars_where_a_reader_needs_them() {
    for name in ["a-b", "?x.1!", "|push|", "|let|", "|-1|", "|2a|", "||", "|a;b|"] {
        let model = model_of(&format!("(declare-const |{}| Bool)", name.trim_matches('|')), "");
        assert!(model.starts_with(&format!("  (define-fun {name} ()")), "{model}");
    }
}

#[test]
fn open_results_are_comments() {
    let model = model_of("", "(assert (= ((_ fp.to_ubv 3) RTZ (_ +oo 2 2)) #b101))");
    let expected =
        "  ; open result: (= ((_ fp.to_ubv 3) RTZ (fp #b0 #b11 #b0)) #b101) ; RTZ, inf -> 5\n";
    assert_eq!(model, expected);
}

#[test]
fn elements_of_declared_sorts_are_abstract_values() {
    let declarations = "(declare-sort S 0) (declare-const a S) (declare-const b S)";
    let model = model_of(declarations, "(assert (distinct a b))");
    let values: Vec<_> =
        model.lines().map(|line| line.split_once(" S (as @S_").unwrap().1).collect();
    assert!(values.len() == 2 && values[0] != values[1], "{model}");
}

#[test]
fn the_widest_word_prints_in_full() {
    let output = replies("(check-sat) (get-value ((_ bv1 1048576)))");
    assert!(output.ends_with(&format!(" #b{}1))\n", "0".repeat((1 << 20) - 1))));
}
