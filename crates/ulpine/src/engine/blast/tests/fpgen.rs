//! IBM's FPgen vectors for binary32, through the evaluator and the circuits.

#[path = "../../../../../ulpine-filter/tests/fpgen.rs"]
mod reader;

use std::collections::BTreeMap;
use std::{env, fs};

use super::simulate::check;
use crate::{Class, Format, Op, Value, eval};
use reader::{parse_float, parse_mode};

/// The operation and whether it rounds, unless SMT-LIB lacks it.
fn operation(name: &str) -> Option<(Op, bool)> {
    Some(match name {
        "+" => (Op::FpAdd, true),
        "-" => (Op::FpSub, true),
        "*" => (Op::FpMul, true),
        "/" => (Op::FpDiv, true),
        "*+" => (Op::FpFma, true),
        "V" => (Op::FpSqrt, true),
        "b64cff" => (Op::FpConvert(Format::BINARY64), true),
        "b128cff" => (Op::FpConvert(Format::BINARY128), true),
        "~" => (Op::FpNeg, false),
        "A" => (Op::FpAbs, false),
        "?-" => (Op::FpIs(Class::Negative), false),
        "?0" => (Op::FpIs(Class::Zero), false),
        "?N" => (Op::FpIs(Class::Nan), false),
        "?i" => (Op::FpIs(Class::Infinite), false),
        "?n" => (Op::FpIs(Class::Normal), false),
        "?s" => (Op::FpIs(Class::Subnormal), false),
        _ => return None,
    })
}

/// The operation, arguments and result on a line, if it is a trap-free vector that SMT-LIB can say.
fn vector(line: &str) -> Option<(Op, Vec<Value>, Value)> {
    let (question, answer) = line.strip_prefix("b32")?.split_once("->")?;
    let words: Vec<_> = question.split_whitespace().collect();
    let (op, rounds) = operation(words[0])?;
    if words[2].chars().all(|trap| "xuozi".contains(trap)) {
        return None;
    }
    let mut args: Vec<Value> = Vec::from_iter(rounds.then(|| parse_mode(words[1]).into()));
    args.extend(words[2..].iter().map(|word| parse_float(Format::BINARY32, word).into()));
    let answer = answer.split_whitespace().next()?;
    let result = match op {
        // Our one NaN has no sign.
        Op::FpIs(Class::Negative) if args[0].float().is(Class::Nan) => return None,
        Op::FpIs(_) => (answer == "0x1").into(),
        Op::FpConvert(format) => parse_float(format, answer).into(),
        _ => parse_float(Format::BINARY32, answer).into(),
    };
    Some((op, args, result))
}

#[test]
fn trap_free_binary32_vectors() {
    let folder =
        env::var_os("ULPINE_FPGEN").expect("set ULPINE_FPGEN to the folder of .fptest files");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut cases = BTreeMap::<Op, Vec<_>>::new();
    for path in paths.filter(|path| path.extension().is_some_and(|end| end == "fptest")) {
        for (op, args, result) in fs::read_to_string(path).unwrap().lines().filter_map(vector) {
            assert_eq!(eval::apply(op, &Vec::from_iter(&args)), result, "{op:?} of {args:?}");
            cases.entry(op).or_default().push(args);
        }
    }
    assert!(!cases.is_empty(), "ULPINE_FPGEN holds no binary32 vectors");
    for (&op, cases) in &cases {
        check(op, &[], &Vec::from_iter(cases.iter().map(Vec::from_iter)));
    }
    println!("{} vectors hold in the circuits", cases.values().map(Vec::len).sum::<usize>());
}
