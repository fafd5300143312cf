//! `ulpine bounds`, on the worked values of the maximum-ULP filters among others.

use serde_json::{Value, json};

use crate::ulpine;

fn bounds(flags: &[&str], script: &str) -> Value {
    let run = ulpine(&[&["bounds", "--format", "json", "-"], flags].concat(), script);
    assert_eq!((run.status, &*run.errors), (0, ""));
    serde_json::from_str(&run.output).unwrap()
}

fn power(exponent: i32) -> f32 {
    2f64.powi(exponent) as f32
}

/// `z = x op y` in binary32, with a range for some of the three.
fn constraint(op: &str, ranges: &[(&str, f32, f32)]) -> String {
    let float = |x: f32| format!("((_ to_fp 8 24) #x{:08x})", x.to_bits());
    let range = |&(name, lo, hi): &(&str, f32, f32)| {
        format!("(assert (fp.leq {} {name} {}))", float(lo), float(hi))
    };
    format!(
        "(declare-const x Float32) (declare-const y Float32) (declare-const z Float32)
         (assert (= z (fp.{op} RNE x y))) {}",
        ranges.iter().map(range).collect::<String>()
    )
}

#[track_caller]
fn expect(found: &Value, names: &[&str], min: &str, max: &str) {
    assert_eq!((&found["schema"], &found["status"]), (&json!(1), &json!("consistent")));
    for name in names {
        assert_eq!(
            found["variables"][name],
            json!({"min": min, "max": max, "nan": false}),
            "{name}"
        );
    }
}

#[test]
fn addition() {
    let wide = [("z", 1.0, 2.0), ("x", -power(50), power(50)), ("y", -power(30), power(30))];
    expect(&bounds(&[], &constraint("add", &wide)), &["x", "y"], "-0x1.fffffep+24", "0x1p+25");
    let classical = bounds(&["--no-max-ulp"], &constraint("add", &wide));
    let max = classical["variables"]["x"]["max"].as_str().unwrap();
    assert!(max.ends_with("p+29") || max.ends_with("p+30"), "{max}");

    let narrow = constraint("add", &[("z", 1.0, 2.0), ("x", 1.0, 5.0)]);
    expect(&bounds(&[], &narrow), &["y"], "-0x1p+2", "0x1.000002p+0");
}

#[test]
fn multiplication() {
    let z = ("z", power(-50), power(-30));
    expect(&bounds(&[], &constraint("mul", &[z])), &["x", "y"], "-0x1p+119", "0x1p+119");
    expect(&bounds(&[], &constraint("mul", &[z, ("x", 2.0, 4.0)])), &["y"], "0x1p-52", "0x1p-31");
    let subnormal = constraint("mul", &[("z", -power(-139), -137.0 * power(-149))]);
    expect(&bounds(&[], &subnormal), &["x", "y"], "-0x1.002p+10", "0x1.002p+10");
}

#[test]
fn division() {
    let quotient = |lo, hi| bounds(&[], &constraint("div", &[("z", lo, hi)]));
    expect(&quotient(-power(-110), -power(-121)), &["x"], "-0x1.fffffep+17", "0x1.fffffep+17");
    expect(&quotient(power(-149), power(-128)), &["x"], "-0x1.000002p+0", "0x1.000002p+0");
    // The closed form gives 2^18 here. The projection beside it takes up the slack.
    expect(
        &quotient(power(110).next_up(), power(121)),
        &["y"],
        "-0x1.fffffcp+17",
        "0x1.fffffcp+17",
    );
}

#[test]
fn the_papers_first_example() {
    let text = |file| ulpine(&["bounds", file], "").output;
    assert_eq!(text("dead-branch.smt2"), "unsat\n");
    assert_eq!(
        text("absorption.smt2"),
        "consistent\nx in [1e-45, 32767.998] ; [0x1p-149, 0x1.fffffep+14]\n"
    );
}

#[test]
fn nan_and_variables_that_nothing_constrains() {
    let script = "(declare-const n Float16) (declare-const p Bool) (declare-const |a b| Float64)
                  (assert (fp.isNaN n)) (check-sat) (get-model)";
    let expected = json!({
        "n": {"min": null, "max": null, "nan": true},
        "a b": {"min": "-inf", "max": "inf", "nan": true},
    });
    assert_eq!(bounds(&[], script)["variables"], expected);
    let text = ulpine(&["bounds", "-"], script).output;
    assert_eq!(text, "consistent\nn is nan\na b in [-inf, inf] or nan ; [-inf, inf]\n");
}

#[test]
fn exact_bounds_come_with_models() {
    let claim = "(and (= y (fp.sub RNE (fp.mul RNE x x) x)) (fp.leq (_ +zero 5 11) x (fp #b0 #b01111 #b0000000000)))";
    let script = format!("(declare-const x Float16) (declare-const y Float16) (assert {claim})");
    let y = &bounds(&["--exact"], &script)["variables"]["y"];
    assert_eq!(
        (&y["min"], &y["max"], &y["nan"]),
        (&json!("-0x1p-2"), &json!("0x0p+0"), &json!(false))
    );
    for end in ["min", "max"] {
        assert_eq!(y["models"][end]["floats"]["y"], y[end]);
        let model = y["models"][end]["smtlib"].as_str().unwrap();
        let replay = format!("{} (assert (not {claim})) (check-sat)", &model[1..model.len() - 2]);
        assert_eq!(ulpine(&["solve"], &replay).output, "unsat\n");
    }
    let text = ulpine(&["bounds", "--exact", "-"], &script).output;
    assert!(text.contains("\n; min: y = -0.25\n(\n  (define-fun x () "), "{text}");
}

#[test]
fn unsat_unknown_and_refused_scripts() {
    let unsat = bounds(&[], "(declare-const x Float32) (assert (fp.lt x (_ -oo 8 24)))");
    assert_eq!(unsat, json!({"schema": 1, "status": "unsat", "variables": {}}));

    let unknown = bounds(&["--exact", "--timeout", "0.1"], crate::limits::HARD);
    assert_eq!((&unknown["status"], &unknown["variables"]), (&json!("unknown"), &json!({})));
    assert_eq!(unknown["reason"], "the time limit was reached");
    let unknown = bounds(&["--exact", "--work", "1e7"], crate::limits::HARD);
    assert_eq!(unknown["reason"], "the work limit was reached");

    let run = ulpine(&["bounds", "-"], "(declare-const x Float32)\n(assert oops)");
    assert!(run.status == 1 && run.output.is_empty());
    assert_eq!(run.errors, "error: -: line 2 column 9: unknown symbol oops: declare it first\n");
}
