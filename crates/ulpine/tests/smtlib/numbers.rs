//! Real and integer constants, and their way into floats and out of them.

use crate::{have_values, outline, valid, values};

fn float32(x: f32) -> String {
    let bits = format!("{:032b}", x.to_bits());
    format!("(fp #b{} #b{} #b{})", &bits[..1], &bits[1..9], &bits[9..])
}

#[test]
fn decimals_round_as_the_standard_library_does() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut texts: Vec<_> = (0..3000)
        .map(|_| {
            let zeros = "0".repeat(random.usize(..50));
            let mut digits = |most| (0..random.usize(1..most)).map(|_| random.digit(10)).collect();
            let (whole, fraction): (String, String) = (digits(42), digits(30));
            if random.bool() {
                format!("{whole}.{fraction}")
            } else {
                format!("0.{zeros}{fraction}")
            }
        })
        .collect();
    // A tie, and a hair to either side of it, which rounding by way of binary64 would lose.
    let tie = "1.000000059604644775390625";
    texts.extend([
        tie.into(),
        format!("{tie}00000000000001"),
        tie.replace("625", "62499999999999"),
    ]);
    have_values(texts.iter().flat_map(|text| {
        let nearest: f32 = text.parse().unwrap();
        let negated = if text.bytes().all(|byte| b"0.".contains(&byte)) { 0.0 } else { -nearest };
        [
            (format!("((_ to_fp 8 24) RNE {text})"), float32(nearest)),
            (format!("((_ to_fp 8 24) RNE (- {text}))"), float32(negated)),
        ]
    }));
}

#[test]
fn each_mode_rounds_its_way_as_a_constant_and_as_a_variable() {
    let (low, high) = (16_777_216f32, 16_777_218f32);
    for (short, long, positive, negative) in [
        ("RNE", "roundNearestTiesToEven", low, -low),
        ("RNA", "roundNearestTiesToAway", high, -high),
        ("RTP", "roundTowardPositive", high, -low),
        ("RTN", "roundTowardNegative", low, -high),
        ("RTZ", "roundTowardZero", low, -low),
    ] {
        let preamble = format!("(declare-const mode RoundingMode) (assert (= mode {long}))");
        for mode in [short, "mode"] {
            for (real, float) in [("16777217", positive), ("(/ (- 33554434.0) 2)", negative)] {
                valid(&preamble, &format!("(= ((_ to_fp 8 24) {mode} {real}) {})", float32(float)));
            }
            valid(&preamble, &format!("(= ((_ to_fp 8 24) {mode} (- 0.0)) (_ +zero 8 24))"));
        }
    }
}

#[test]
fn arithmetic_is_exact() {
    have_values([
        ("(= (+ 0.1 0.2) 0.3)", "true"),
        ("(- 10 1 2)", "7"),
        ("(* 2 (/ 1 3) 0.5)", "(/ 1.0 3.0)"),
        ("(/ 12 2 (- 3))", "(- 2.0)"),
        ("(div (- 7) 2)", "(- 4)"),
        ("(div (- 7) (- 2))", "4"),
        ("(mod (- 7) (- 2))", "1"),
        ("(abs -2.5)", "(/ 5.0 2.0)"),
        ("(to_int (- 0.5))", "(- 1)"),
        ("(to_real 3)", "3.0"),
        ("(is_int (* 0.5 4))", "true"),
        ("(< 1 2 2)", "false"),
        ("(<= 1 2 2)", "true"),
        ("(> 3 2 1)", "true"),
        ("(>= 1 1.5)", "false"),
        ("(distinct 1 2 1.0)", "false"),
        ("(distinct 1 2 3)", "true"),
        ("(fp.to_real (fp #b1 #b00 #b01))", "(- (/ 1.0 4.0))"),
        ("(* 2 (fp.to_real (fp.neg (fp #b0 #b110 #b1))))", "(- 24.0)"),
        ("(+ 0 (fp.to_real (fp #b0 #b010 #b11)))", "(/ 7.0 8.0)"),
    ]);
}

#[test]
fn each_form_of_to_fp() {
    let forms = [
        ("((_ to_fp 8 24) #xc0200000)", -2.5),
        ("((_ to_fp 8 24) RNE (fp #b1 #b10 #b01))", -2.5),
        ("((_ to_fp 8 24) RNE #xfe)", -2.0),
        ("((_ to_fp_unsigned 8 24) RNE #xfe)", 254.0),
        ("((_ to_fp 8 24) RNE 2.5 (- 2))", 0.625),
        ("(fp (bvnot #b0) #x80 (concat #b01 (_ bv0 21)))", -2.5),
        ("(_ -oo 8 24)", f32::NEG_INFINITY),
        ("(_ +oo 8 24)", f32::INFINITY),
        ("(_ -zero 8 24)", -0.0),
    ];
    have_values(forms.map(|(term, value)| (term, float32(value))));
}

#[test]
fn choices_among_constants() {
    let preamble = "(declare-const p Bool) (declare-const q Bool)
        (define-fun cost ((unit Real)) Real (+ (ite p unit 0) (ite q unit (ite p 0.25 0))))";
    valid(preamble, "(= (= (cost 2) 2.25) (and p (not q)))");
    valid(preamble, "(= (< (cost 1) (cost 2)) (or p q))");
    valid(preamble, &format!("(= (= ((_ to_fp 8 24) RNE (cost 3)) {}) (and p q))", float32(6.0)));

    let bits: String = (0..30).map(|i| format!("(declare-const b{i} Bool)")).collect();
    let count: String = (0..30).map(|i| format!("(ite b{i} 1 0)")).collect();
    valid(&bits, &format!("(=> (= (+ {count}) 30) b17)"));
}

#[test]
fn to_real_compares_with_constants_exactly() {
    // The format (2, 3) has steps of a quarter up to 2, then of a half up to 3.5.
    let magnitude =
        |bits: u8| if bits < 8 { f64::from(bits) / 4.0 } else { f64::from(bits - 4) / 2.0 };
    let mut cases = Vec::new();
    for (sign, bits) in (0..2).flat_map(|sign| (0..12).map(move |bits| (sign, bits))) {
        let real = format!("(fp.to_real (fp #b{sign} #b{:02b} #b{:02b}))", bits >> 2, bits & 3);
        let x = if sign == 1 { -magnitude(bits) } else { magnitude(bits) };
        for eighths in -36..=36 {
            let (c, constant) = (f64::from(eighths) / 8.0, format!("(/ {eighths} 8)"));
            for (op, truth) in
                [("<", x < c), ("<=", x <= c), ("=", x == c), (">=", x >= c), (">", x > c)]
            {
                cases.push((format!("({op} {real} {constant})"), truth));
            }
        }
    }
    have_values(cases);
    assert_eq!(values(&["(< 0.3 (fp.to_real (fp #b0 #b00 #b10)))".into()]), ["true"]);
}

#[test]
fn to_real_of_an_infinity_or_nan_is_one_unknown_real() {
    let with = |conditions: &str| {
        outline(&format!(
            "(declare-const x Float16) (declare-const y Float16) (assert (fp.isNaN x))
             (define-const r Real (fp.to_real x)) (define-const s Real (fp.to_real y))
             (push) (assert (< r 4)) (pop)
             (assert (and {conditions})) (check-sat)"
        ))
    };
    assert_eq!(with("(= r (/ 1 3))"), "sat");
    assert_eq!(with("(< 1000000 r 1000000.001)"), "sat");
    assert_eq!(with("(< r 1) (> r 7)"), "unsat");
    assert_eq!(with("(> r 7) (< r 5)"), "unsat");
    assert_eq!(with("(<= r 2) (>= r 2) (distinct r 2)"), "unsat");
    assert_eq!(with("(= r 0.1) (= s 0.2)"), "sat");
    assert_eq!(with("(= r 0.1) (= s 0.2) (not (fp.isInfinite y))"), "unsat");
}
