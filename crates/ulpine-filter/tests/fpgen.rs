//! IBM's FPgen vectors for binary32: the evaluator gives each result, and no filter removes it.
//!
//! Run with `ULPINE_FPGEN=FOLDER cargo test --test fpgen`, the folder holding the `.fptest` files.

#[expect(dead_code, reason = "FPgen has no vectors for some of the operations")]
#[path = "filters/operation.rs"]
mod operation;

use std::collections::BTreeMap;
use std::{env, fs};

use operation::{Op, holds, lift, lower, point, value_of};
use ulpine_filter::{
    Binary32, Binary64, Class, Exact, Float, Format, Interval, Rounding, UBig, project,
};

/// Reads `+1.7FFFFFP127`, whose digits after the point are the fraction field as an integer.
pub(crate) fn parse_float(format: Format, text: &str) -> Float {
    let negative = text.starts_with('-');
    match &text[1..] {
        "" => Float::nan(format),
        "Inf" => Float::infinity(format, negative),
        "Zero" => Float::zero(format, negative),
        number => {
            let (fraction, exponent) = number[2..].split_once('P').unwrap();
            let biased = exponent.parse::<i64>().unwrap() + format.emax();
            let field = if number.starts_with('1') { biased as u64 } else { 0 };
            let head = UBig::from(u64::from(negative) << format.exponent_bits() | field);
            let fraction = UBig::from_str_radix(fraction, 16).unwrap();
            Float::from_bits(format, &(head << (format.precision() as usize - 1) | fraction))
        }
    }
}

pub(crate) fn parse_mode(text: &str) -> Rounding {
    match text {
        "=0" => Rounding::NearestEven,
        "=^" => Rounding::NearestAway,
        ">" => Rounding::Up,
        "<" => Rounding::Down,
        "0" => Rounding::TowardZero,
        _ => panic!("unknown rounding mode {text}"),
    }
}

fn arithmetic_holds(op: Op, rm: Rounding, operands: &[Float], result: &str) -> bool {
    let result = parse_float(Format::BINARY32, result);
    let (z, full) = (point(value_of(&result)), Interval::full(Binary32));
    let points: Vec<_> = operands.iter().map(|x| point(value_of(x))).collect();
    let survives = |place: usize| {
        let mut one_free = points.clone();
        one_free[place] = full;
        let projected = [&points[..], &one_free, &[full; 3]]
            .map(|sets| op.indirect(Binary32, rm, z, sets, place));
        let filtered = op.max_ulp(Binary32, rm, z).map(|bounds| bounds[place]);
        projected.into_iter().chain(filtered).all(|kept| holds(kept, value_of(&operands[place])))
    };
    op.evaluate(rm, operands) == result
        && op.direct(Binary32, rm, &points) == z
        && (0..operands.len()).all(survives)
}

fn conversion_holds(to: Format, rm: Rounding, x: &Float, result: &str) -> bool {
    let result = parse_float(to, result);
    let z = Interval { range: result.ordinal().zip(result.ordinal()), nan: result.is(Class::Nan) };
    let (xs, full) = (point(value_of(x)), Interval::full(Binary32));
    x.convert(to, rm) == result
        && project::convert(Binary32, Exact(to), rm, &xs) == z
        && project::convert_operand(Binary32, Exact(to), rm, &z, &full) == xs
        && (to != Format::BINARY64 || project::convert(Binary32, Binary64, rm, &xs) == lower(z))
}

fn class_holds(class: Class, x: &Float, expected: bool) -> bool {
    let kept = project::classify_operand(Binary32, class, expected, &Interval::full(Binary32));
    x.is(class) == expected
        && project::classify(Binary32, class, &lift(point(value_of(x)))) == Some(expected)
        && holds(kept, value_of(x))
}

/// Whether the library agrees, or `None` for a vector about something that SMT-LIB lacks.
fn check(name: &str, rm: Rounding, operands: &[Float], result: &str) -> Option<bool> {
    let (x, truth) = (&operands[0], result == "0x1");
    let arithmetic = |op| arithmetic_holds(op, rm, operands, result);
    Some(match name {
        "+" => arithmetic(Op::Add),
        "-" => arithmetic(Op::Sub),
        "*" => arithmetic(Op::Mul),
        "/" => arithmetic(Op::Div),
        "*+" => arithmetic(Op::Fma),
        "V" => arithmetic(Op::Sqrt),
        "~" => arithmetic(Op::Neg),
        "A" => arithmetic(Op::Abs),
        "b64cff" => conversion_holds(Format::BINARY64, rm, x, result),
        "b128cff" => conversion_holds(Format::BINARY128, rm, x, result),
        "?-" if !x.is(Class::Nan) => class_holds(Class::Negative, x, truth),
        "?0" => class_holds(Class::Zero, x, truth),
        "?N" => class_holds(Class::Nan, x, truth),
        "?i" => class_holds(Class::Infinite, x, truth),
        "?n" => class_holds(Class::Normal, x, truth),
        "?s" => class_holds(Class::Subnormal, x, truth),
        _ => return None,
    })
}

#[test]
fn trap_free_binary32_vectors() {
    let folder =
        env::var_os("ULPINE_FPGEN").expect("set ULPINE_FPGEN to the folder of .fptest files");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut checked = BTreeMap::<String, usize>::new();
    for path in paths.filter(|path| path.extension().is_some_and(|end| end == "fptest")) {
        for line in fs::read_to_string(&path).unwrap().lines() {
            let Some(vector) = line.strip_prefix("b32") else { continue };
            let words: Vec<_> = vector.split_whitespace().collect();
            let arrow = words.iter().position(|&word| word == "->").unwrap();
            if words[2].chars().all(|trap| "xuozi".contains(trap)) {
                continue;
            }
            let operands: Vec<_> =
                words[2..arrow].iter().map(|x| parse_float(Format::BINARY32, x)).collect();
            if let Some(agrees) = check(words[0], parse_mode(words[1]), &operands, words[arrow + 1])
            {
                assert!(agrees, "{}: {line}", path.display());
                *checked.entry(words[0].into()).or_default() += 1;
            }
        }
    }
    assert!(!checked.is_empty(), "ULPINE_FPGEN holds no binary32 vectors");
    println!("{} vectors: {checked:?}", checked.values().sum::<usize>());
}
