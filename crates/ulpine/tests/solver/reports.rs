//! Kinds of query that people have reported other solvers to get wrong, or to be slow on.

use ulpine::{Class, Engine, Float, Format, Rounding};

use crate::ENGINES;
use crate::script::{MODES, Script, literal};

const USUAL: [Format; 3] = [Format::BINARY16, Format::BINARY32, Format::BINARY64];

#[test]
fn adding_the_same_number_keeps_the_order() {
    let box_of = "(assert (fp.leq x y)) (assert (fp.leq (fp.abs z) (to_F RNE 1.0)))
        (assert (fp.leq (fp.abs x) (to_F RTZ 2000000.0))) (assert (fp.leq (fp.abs y) (to_F RTZ 2000000.0)))";
    for (format, (mode, _)) in USUAL.into_iter().flat_map(|format| MODES.map(|m| (format, m))) {
        for op in ["fp.add", "fp.sub"] {
            let claim =
                |order| format!("{box_of} (assert ({order} ({op} {mode} x z) ({op} {mode} y z)))");
            Script::over(format, &claim("fp.gt")).expect("unsat");
            Script::over(format, &format!("{} (assert (fp.lt x y))", claim("fp.geq")))
                .expect("sat");
        }
    }
}

#[test]
fn adding_zero_does_not_change_a_square() {
    for (format, (mode, _)) in USUAL.into_iter().flat_map(|format| MODES.map(|m| (format, m))) {
        for order in ["fp.lt", "fp.gt"] {
            let body = format!(
                "(assert (= y (fp.add {mode} x (to_F RNE 0.0))))
                 (assert (= z (fp.sub {mode} (fp.mul {mode} x x) (fp.mul {mode} y y))))
                 (assert ({order} z (to_F RNE 0.0)))"
            );
            Script::over(format, &body).expect("unsat");
        }
    }
}

#[test]
fn a_quotient_by_a_constant_has_a_model() {
    for format in [Format::BINARY32, Format::BINARY64, Format::BINARY128] {
        for more in ["true", "(fp.isNormal y)", "(fp.isSubnormal y)", "(= y (to_F RNE 7.0))"] {
            let body = format!("(assert (= y (fp.div RNE x (to_F RNE 6.0)))) (assert {more})");
            Script::over(format, &body).expect("sat");
        }
    }
}

#[test]
fn a_number_times_its_reciprocal_may_miss_one() {
    for (format, class) in USUAL.into_iter().flat_map(|f| [(f, "Normal"), (f, "Subnormal")]) {
        let body = format!(
            "(assert (= y (fp.div RNE (to_F RNE 1.0) x))) (assert (fp.isNormal x)) (assert (fp.is{class} y))
             (assert (not (fp.eq (fp.mul RNE x y) (to_F RNE 1.0))))"
        );
        Script::over(format, &body).expect("sat");
    }
}

#[test]
fn a_square_root_is_inverted() {
    for (format, (mode, _)) in USUAL.into_iter().flat_map(|format| MODES.map(|m| (format, m))) {
        for (root, answer) in [("2.0", "sat"), ("0.75", "sat"), ("(- 2.0)", "unsat")] {
            let body = format!("(assert (fp.eq (fp.sqrt {mode} x) (to_F RNE {root})))");
            Script::over(format, &body).expect(answer);
        }
    }
}

/// The operands are bounded on both sides rather than equated, so that the engines see them.
fn computes(engines: &[Engine], op: &str, operands: &[&Float], result: &Float) {
    let (mut bounds, mut term) = (String::new(), op.to_owned());
    for (name, operand) in ["x", "y", "z"].iter().zip(operands) {
        let ordinal = operand.ordinal().unwrap();
        let [below, above] =
            [-1, 1].map(|by| literal(&Float::from_ordinal(operand.format(), &(&ordinal + by))));
        bounds += &format!("(assert (fp.lt {below} {name} {above}))");
        term += &format!(" {name}");
    }
    for (relation, answer) in [("=", "sat"), ("distinct", "unsat")] {
        let body = format!("{bounds} (assert ({relation} ({term}) {}))", literal(result));
        Script::over(result.format(), &body).expect_of(engines, answer);
    }
}

#[test]
fn a_remainder_rounds_its_quotient_to_even() {
    for format in USUAL {
        for row in [
            [3.0, 2.0, -1.0],
            [5.0, 2.0, 1.0],
            [-3.0, 2.0, 1.0],
            [7.0, -2.0, -1.0],
            [-4.0, 2.0, -0.0f64],
        ] {
            let [x, y, rest] = row.map(|n| Float::from(n).convert(format, Rounding::NearestEven));
            computes(&ENGINES, "fp.rem", &[&x, &y], &rest);
        }
    }
}

#[test]
fn a_remainder_in_binary64_is_within_reach() {
    // 2^1023 is 2 more than a multiple of 3.
    let [x, y, rest] = [2f64.powi(1023), 3.0, -1.0].map(Float::from);
    computes(&[Engine::Auto], "fp.rem", &[&x, &y], &rest);
    for (claim, answer) in [
        ("(= (fp.rem (to_F RNE 1000.5) (to_F RNE 3.0)) (to_F RNE (- 1.5)))", "sat"),
        ("(= (fp.rem x y) z)", "sat"),
        ("(and (fp.gt x y (to_F RNE 3.0)) (= (fp.rem x y) (to_F RNE 1.0)))", "sat"),
        ("(fp.gt (fp.rem x (to_F RNE 3.0)) (to_F RNE 1.5))", "unsat"),
    ] {
        Script::over(Format::BINARY64, &format!("(assert {claim})")).expect(answer);
    }
}

#[test]
fn a_remainder_spans_the_whole_exponent_range() {
    let format = Format::BINARY16;
    let in_units =
        |units: i64| Float::from(units as f64 / f64::from(1 << 24)).convert(format, Rounding::Up);
    for (dividend, divisor) in [(65504, 3), (65504, 1023), (32768, 7), (1025, 515)] {
        let rest = (dividend << 24) % divisor;
        let [x, y, rest] =
            [dividend << 24, divisor, if 2 * rest > divisor { rest - divisor } else { rest }]
                .map(in_units);
        assert!(y.is(Class::Subnormal));
        computes(&ENGINES, "fp.rem", &[&x, &y], &rest);
    }
}

#[test]
fn a_fused_sum_just_off_a_tie_is_not_rounded_as_one() {
    // 24929 * 673 is 2^24 + 1, midway between two floats.
    let [x, y, below, above] = [24929f32, 673.0, 16777216.0, 16777218.0].map(Float::from);
    for nudge in [0.25, 1e-10, f32::MIN_POSITIVE, 1e-44] {
        for mode in ["fp.fma RNE", "fp.fma RNA"] {
            computes(&ENGINES, mode, &[&x, &y, &Float::from(nudge)], &above);
            computes(&ENGINES, mode, &[&x, &y, &Float::from(-nudge)], &below);
        }
    }
}

#[test]
fn the_lesser_of_opposite_zeros_is_either_but_always_the_same() {
    let zeros = "(assert (fp.isZero x)) (assert (fp.isZero y)) (assert (distinct x y))";
    for (claim, answer) in [
        ("(= (fp.min x y) (fp.min y x) (fp.max x y) (fp.max y x))", "sat"),
        ("(and (= (fp.min x y) (fp.max y x) x) (= (fp.min y x) (fp.max x y) y))", "sat"),
        ("(distinct (fp.min x y) (fp.min x (fp.neg x)))", "unsat"),
        ("(not (fp.isZero (fp.max x y)))", "unsat"),
    ] {
        let body = format!("{zeros} (assert {claim})");
        Script::over(Format::BINARY32, &body).expect_of(&ENGINES, answer);
    }
}

#[test]
fn an_integer_survives_a_round_trip_if_the_precision_holds_it() {
    for (from, to, widest) in [("to_fp", "fp.to_sbv", 25), ("to_fp_unsigned", "fp.to_ubv", 24)] {
        for (width, answer) in
            [(1, "unsat"), (8, "unsat"), (16, "unsat"), (widest, "unsat"), (widest + 1, "sat")]
        {
            let body = format!(
                "(declare-const n (_ BitVec {width}))
                 (assert (distinct n ((_ {to} {width}) RTZ ((_ {from} 8 24) RNE n))))"
            );
            Script::over(Format::BINARY32, &body).expect(answer);
        }
    }
}

#[test]
fn addition_works_in_any_format() {
    for (exponent_bits, precision) in
        [(5, 4), (2, 2), (2, 11), (11, 2), (8, 8), (15, 113), (19, 237)]
    {
        let format = Format::new(exponent_bits, precision).unwrap();
        let [one, two, three] =
            [1f32, 2.0, 3.0].map(|n| Float::from(n).convert(format, Rounding::Up));
        computes(&[Engine::Auto, Engine::Blast], "fp.add RNE", &[&one, &two], &three);
        let body = "(assert (fp.isNormal x)) (assert (fp.isNormal y)) (assert (fp.isZero (fp.add RNE x y)))";
        Script::over(format, body).expect("sat");
    }
}

#[test]
fn the_bits_of_nan_are_any_one_of_its_encodings() {
    for (claim, answer) in [
        ("(and (= (fp.to_ieee_bv x) #x3f800000) (distinct x (to_F RNE 1.0)))", "unsat"),
        ("(= (fp.to_ieee_bv x) #xff800001)", "sat"),
        ("(= (fp.to_ieee_bv x) #x7fc00000)", "sat"),
        ("(and (fp.isNaN x) (= (fp.to_ieee_bv x) #x7f800000))", "unsat"),
        ("(and (= (fp.to_ieee_bv x) #x7fc00000) (= (fp.to_ieee_bv y) #x7fc00001))", "unsat"),
        ("(distinct x (to_F (fp.to_ieee_bv x)))", "unsat"),
    ] {
        Script::over(Format::BINARY32, &format!("(assert {claim})")).expect(answer);
    }
}

#[test]
fn a_model_shows_each_float_in_decimal_too() {
    for (format, decimal) in USUAL.into_iter().flat_map(|f| [(f, "0.1"), (f, "1.5"), (f, "300.25")])
    {
        let body = format!("(assert (= x (to_F RNE {decimal})))");
        let printed = Script::over(format, &body).then("(get-model)").run(Engine::Auto);
        let line = printed.lines().find(|line| line.contains("define-fun x")).unwrap();
        let (exact, comment) = line.split_once(';').unwrap();
        let shown: f64 = comment.trim().parse().unwrap();
        let rounded = |number: f64| Float::from(number).convert(format, Rounding::NearestEven);
        assert_eq!(rounded(shown), rounded(decimal.parse().unwrap()));
        assert!(exact.contains(&literal(&rounded(shown))), "{line}");
    }
}
