//! What names mean, and the forms that take many arguments.

use crate::{have_values, outline, valid};

#[test]
fn let_binds_in_parallel_and_only_in_its_body() {
    have_values([
        ("(let ((a 1) (b 2)) (let ((a b) (b a)) (- a b)))", "1"),
        ("(let ((a 1)) (+ (let ((a 10)) a) a))", "11"),
        ("(let ((a (let ((b 3)) b)) (b 4)) (* a b))", "12"),
        ("(let ((RNE 5)) RNE)", "5"),
    ]);
    assert_eq!(outline("(assert (let ((a true)) a)) (assert a)"), "error");
    assert_eq!(outline("(assert (let ((a true)) (not a a))) (assert a)"), "error error");
}

#[test]
fn a_function_sees_the_names_of_its_definition_not_of_its_call() {
    let preamble = "(define-const a (_ BitVec 4) #x1)
        (define-fun minus ((x (_ BitVec 4)) (y (_ BitVec 4))) (_ BitVec 4) (bvsub x y))
        (define-fun less ((y (_ BitVec 4))) (_ BitVec 4) (let ((x a)) (minus (minus y x) x)))";
    valid(preamble, "(let ((a #x7)) (= (less a) #x5))");
    valid(preamble, "(let ((x #x2) (y #x9)) (= (minus (less y) (less x)) (minus y x)))");
}

#[test]
fn a_script_may_use_the_names_of_theories_that_it_does_not() {
    valid(
        "(define-fun abs ((x Float32)) Float32 (fp.abs x))",
        "(fp.isPositive (abs (_ -oo 8 24)))",
    );
    valid(
        "(define-sort Float32 () Bool) (declare-const select Float32)",
        "(or select (not select))",
    );
}

#[test]
fn bars_do_not_change_a_symbol() {
    let preamble = "(declare-const x Bool) (declare-const |let| Bool) (declare-const |a (b;| Bool)
                    (assert (and |x| |let| (not |a (b;|)))";
    valid(preamble, "(and x (distinct |let| |a (b;|))");
}

#[test]
fn annotations_leave_a_term_as_it_is_and_names_are_usable_at_once() {
    let preamble = "(declare-const p Bool) (declare-const q Bool)
        (assert (= q (! (not p) :weight 3 :named other :pattern ((f (g x))) :flag) other))";
    valid(preamble, "(and (xor p q) (= other q) (as true Bool))");
    valid(preamble, "((as xor Bool) p other)");
}

#[test]
fn sorts_take_parameters() {
    let preamble = "(declare-sort Pair 2) (declare-sort Key 0)
        (define-sort Map (Key Value) (Array Key Value))
        (define-sort Flipped (A B) (Map B A))
        (declare-const m (Flipped Float16 (Pair Key Bool)))
        (declare-const k (Pair Key Bool))";
    valid(preamble, "(fp.isNaN (select (store m k (_ NaN 5 11)) k))");
    let other = "(declare-const j (Pair Bool Key)) (assert (= j k))";
    assert_eq!(outline(&format!("{preamble} {other}")), "error");
}

#[test]
fn chains_and_associative_forms() {
    let [a, b, c] = ["(_ -oo 2 2)", "(_ +zero 2 2)", "(_ +oo 2 2)"];
    have_values([
        (format!("(fp.lt {a} {b} {c})"), true),
        (format!("(fp.lt {a} {c} {b})"), false),
        (format!("(fp.leq {a} {a} {b})"), true),
        (format!("(fp.gt {c} {b} {a})"), true),
        (format!("(fp.gt {c} {b} {b})"), false),
        (format!("(fp.geq {c} {b} {b})"), true),
        (format!("(fp.geq {b} {c})"), false),
        (format!("(fp.eq {b} (_ -zero 2 2) {b})"), true),
        (format!("(= {b} {b} (_ -zero 2 2))"), false),
        (format!("(distinct {a} {b} {a})"), false),
        ("(=> false true false)".into(), true),
        ("(=> true true false)".into(), false),
        ("(xor true true true)".into(), true),
    ]);
}

#[test]
fn each_float_operator_has_its_own_meaning() {
    let float = |real: &str| format!("((_ to_fp 5 11) RNE {real})");
    let mut cases = Vec::new();
    for (op, args, result) in [
        ("fp.neg", "9", "-9"),
        ("fp.abs", "-9", "9"),
        ("fp.add RNE", "9 2", "11"),
        ("fp.sub RNE", "9 2", "7"),
        ("fp.mul RNE", "9 2", "18"),
        ("fp.div RNE", "9 2", "4.5"),
        ("fp.fma RNE", "9 2 3", "21"),
        ("fp.sqrt RNE", "9", "3"),
        ("fp.rem", "3 2", "-1"),
        ("fp.roundToIntegral RTP", "2.25", "3"),
        ("fp.min", "9 2", "2"),
        ("fp.max", "2 9", "9"),
    ] {
        let args: Vec<_> = args.split(' ').map(float).collect();
        cases.push((format!("(= ({op} {}) {})", args.join(" "), float(result)), "true"));
    }
    cases.push((format!("((_ fp.to_sbv 4) RTN {})", float("-2.5")), "#b1101"));
    cases.push((format!("((_ fp.to_ubv 4) RTN {})", float("12.5")), "#b1100"));
    cases.push((format!("(fp.to_ieee_bv {})", float("-2")), "#b1100000000000000"));

    let samples =
        [float("1"), float("-0.00001"), float("0"), float("-99999"), "(_ NaN 5 11)".into()];
    for (class, members) in [
        ("Normal", "10000"),
        ("Subnormal", "01000"),
        ("Zero", "00100"),
        ("Infinite", "00010"),
        ("NaN", "00001"),
        ("Negative", "01010"),
        ("Positive", "10100"),
    ] {
        for (sample, member) in samples.iter().zip(members.chars()) {
            cases.push((
                format!("(fp.is{class} {sample})"),
                if member == '1' { "true" } else { "false" },
            ));
        }
    }
    have_values(cases);
}
