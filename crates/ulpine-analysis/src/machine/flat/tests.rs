//! Flat code against the evaluator.

use fastrand::Rng;
use ulpine::{Class, Format};

use super::*;

/// Often an edge: a zero, a subnormal, an infinity, a NaN or a word's extreme.
fn encoding(sort: Sort, rng: &mut Rng) -> u128 {
    let (width, fraction) = match sort {
        Sort::Float(format) => (format.width(), format.precision() - 1),
        _ => (sort.width(), sort.width() / 2),
    };
    let mut part = |bits: u32| [0, 1, u128::MAX, rng.u128(..)][rng.usize(..4)] & ((1 << bits) - 1);
    let bits = part(1) << (width - 1) | part(width - 1 - fraction) << fraction | part(fraction);
    if rng.bool() { bits } else { rng.u128(..) >> (128 - width) }
}

fn agrees(op: Op, mode: Option<Rounding>, sorts: &[Sort]) {
    let (mut graph, mut rng) = (Graph::default(), Rng::with_seed(7));
    let variables: Vec<_> = sorts.iter().map(|sort| graph.input(*sort)).collect();
    let with_mode = |rest: &[Expr]| [&Vec::from_iter(mode.map(Expr::rounding)), rest].concat();
    let root = graph.apply(op, &with_mode(&variables));
    let mut flat = Flat::new(&graph, &variables, &[root]);
    for _ in 0..3000 {
        let encodings: Vec<_> = sorts.iter().map(|sort| encoding(*sort, &mut rng)).collect();
        flat.registers[..sorts.len()].copy_from_slice(&encodings);
        flat.run(&mut |_, _, _| None).unwrap();
        let operands: Vec<_> =
            sorts.iter().zip(encodings).map(|(s, it)| constant(*s, it)).collect();
        let expected = packed::apply(op, &with_mode(&operands));
        let found = flat.registers[flat.roots[0]];
        assert_eq!(constant(root.sort, found), expected, "{op:?} {mode:?} {operands:?}");
        assert_eq!(found >> root.sort.width(), 0, "{op:?} {operands:?}");
    }
}

#[test]
fn floats_are_as_the_evaluator_has_them() {
    let formats = [Format::BINARY16, Format::BINARY32, Format::BINARY64];
    for float in formats.map(Sort::Float) {
        for mode in [Rounding::NearestEven, Rounding::Up].map(Some) {
            for op in [Op::FpAdd, Op::FpSub, Op::FpMul, Op::FpDiv] {
                agrees(op, mode, &[float; 2]);
            }
            agrees(Op::FpFma, mode, &[float; 3]);
            for op in formats.map(Op::FpConvert).into_iter().chain([Op::FpSqrt, Op::FpToSigned(32)])
            {
                agrees(op, mode, &[float]);
            }
        }
        for op in [Op::FpLt, Op::FpLeq, Op::FpEq, Op::Equal] {
            agrees(op, None, &[float; 2]);
        }
        let classes = [Class::Nan, Class::Infinite, Class::Zero, Class::Subnormal, Class::Negative];
        for op in classes.map(Op::FpIs).into_iter().chain([Op::FpNeg, Op::FpAbs, Op::FpToBits]) {
            agrees(op, None, &[float]);
        }
        agrees(Op::Ite, None, &[Sort::Bool, float, float]);
    }
}

#[test]
fn words_and_truths_are_as_the_evaluator_has_them() {
    use Op::*;
    for word in [3, 8, 32, 64, 65].map(Sort::Bits) {
        for op in [BvAdd, BvSub, BvMul, BvAnd, BvOr, BvXor, BvUlt, BvUle, BvSlt, BvSle, Equal] {
            agrees(op, None, &[word; 2]);
        }
        for op in [BvNot, ZeroExtend(5), SignExtend(5)] {
            agrees(op, None, &[word]);
        }
        agrees(FpFromSigned(Format::BINARY32), Some(Rounding::NearestEven), &[word]);
    }
    for op in [And, Or, Xor, Equal] {
        agrees(op, None, &[Sort::Bool; 2]);
    }
    agrees(Not, None, &[Sort::Bool]);
}
