//! Circuits by simulation: on all inputs of tiny sorts, and on samples of large ones.

use fastrand::Rng;

use super::samples::*;
use super::simulate::check;
use crate::{Format, Op, Sort, Value};

fn check_all_inputs((op, sorts): Signature) {
    let lists: Vec<_> = sorts.iter().map(all_values).collect();
    check(op, &[], &product(&lists));
}

/// A constant operand folds the circuit into a different one.
fn check_each_constant((op, sorts): Signature) {
    let lists: Vec<_> = sorts.iter().map(all_values).collect();
    for (place, list) in lists.iter().enumerate() {
        for constant in list {
            let mut lists = lists.clone();
            lists[place] = vec![constant.clone()];
            check(op, &[place], &product(&lists));
        }
    }
}

fn check_samples(rng: &mut Rng, (op, sorts): Signature, count: usize) {
    let mut case = || sorts.iter().map(|sort| edge_value(rng, sort)).collect::<Vec<Value>>();
    let mut cases: Vec<_> = (0..count).map(|_| case()).collect();
    if op == Op::FpFma {
        // Make the addend cancel the product, which leaves its low half.
        for case in cases.iter_mut().step_by(4) {
            case[3] = case[1].float().mul(case[2].float(), *case[0].rounding()).neg().into();
        }
    }
    let mut cases: Vec<Vec<_>> = cases.iter().map(|case| case.iter().collect()).collect();
    check(op, &[], &cases);
    for place in (0..sorts.len()).filter(|_| op != Op::FpRem) {
        let constant = cases[0][place];
        cases.truncate(128);
        cases.rotate_left(1);
        let mut cases = cases.clone();
        cases.iter_mut().for_each(|case| case[place] = constant);
        check(op, &[place], &cases);
    }
}

fn tiny_formats(widest: u32) -> Vec<Format> {
    (4..=widest).flat_map(|width| (2..=width - 2).map(move |e| format(e, width - e))).collect()
}

fn floats_taken(sorts: &[Sort]) -> usize {
    sorts.iter().filter(|sort| matches!(sort, Sort::Float(_))).count()
}

#[test]
fn logic_and_words_on_all_inputs() {
    for signature in (1..=6).flat_map(word_operations).chain(logic_operations()) {
        check_all_inputs(signature.clone());
        check_each_constant(signature);
    }
}

#[test]
fn floats_on_all_inputs() {
    for (floats, widest) in [(0, 10), (1, 10), (2, 7), (3, 5)] {
        let all = tiny_formats(widest).into_iter().flat_map(float_operations);
        all.filter(|(_, sorts)| floats_taken(sorts) == floats).for_each(check_all_inputs);
    }
}

#[test]
fn floats_with_each_constant_operand() {
    for (floats, widest) in [(0, 6), (1, 6), (2, 6), (3, 4)] {
        let all = tiny_formats(widest).into_iter().flat_map(float_operations);
        all.filter(|(_, sorts)| floats_taken(sorts) == floats).for_each(check_each_constant);
    }
}

#[test]
fn conversions_on_all_inputs() {
    for from in tiny_formats(8) {
        (1..=9).flat_map(|width| integer_conversions(from, width)).for_each(check_all_inputs);
        for to in tiny_formats(8) {
            check_all_inputs((Op::FpConvert(to), vec![Sort::Rounding, Sort::Float(from)]));
        }
    }
}

#[test]
fn large_sorts_on_edge_samples() {
    let rng = &mut Rng::with_seed(754);
    let standard = [Format::BINARY16, Format::BINARY32, Format::BINARY64, Format::BINARY128];
    let odd = [format(15, 64), format(3, 4), format(4, 3), format(2, 20), format(30, 5)];
    let formats = [&standard[..], &odd].concat();
    let mut all: Vec<_> = [7, 8, 32, 33, 64, 130].into_iter().flat_map(word_operations).collect();
    for &from in &formats {
        all.extend(float_operations(from));
        all.extend([8, 32, 64, 130].into_iter().flat_map(|width| integer_conversions(from, width)));
        let sorts = vec![Sort::Rounding, Sort::Float(from)];
        all.extend(formats.iter().map(|&to| (Op::FpConvert(to), sorts.clone())));
    }
    all.into_iter().for_each(|signature| check_samples(rng, signature, 1024));
}
