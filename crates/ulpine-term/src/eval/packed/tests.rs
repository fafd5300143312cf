//! The fast path against the general one.

use fastrand::Rng;

use super::{apply, on_general_path};
use crate::expr::{Expr, decode};
use crate::testing::{operations, values};
use crate::{Float, Format, Op, Rounding, Sort};

/// Checks each operation that takes the first one, two or three operands, with or without a mode.
fn check(ops: &[Op], operands: [Expr; 3]) {
    for (&op, count) in ops.iter().flat_map(|op| (1..=3).map(move |count| (op, count))) {
        let check_with = |first: &[Expr]| {
            let args = [first, &operands[..count]].concat();
            let sorts: Vec<_> = args.iter().map(|arg| Sort::from(arg.sort)).collect();
            match op.result_sort(&Vec::from_iter(&sorts)) {
                Ok(Sort::BitVec(129..)) | Err(_) => return false,
                Ok(_) => {
                    assert_eq!(apply(op, &args), on_general_path(op, &args), "{op:?} {args:x?}")
                }
            }
            true
        };
        if !check_with(&[]) {
            _ = Rounding::ALL.iter().all(|&mode| check_with(&[Expr::rounding(mode)]));
        }
    }
}

#[test]
fn every_value_of_a_tiny_sort() {
    let format = Format::new(2, 3).unwrap();
    for sort in [Sort::Bool, Sort::Rounding, Sort::BitVec(1), Sort::BitVec(5), Sort::Float(format)]
    {
        let all: Vec<_> = values(&sort).iter().filter_map(Expr::from_value).collect();
        for (&x, &y) in all.iter().flat_map(|x| all.iter().map(move |y| (x, y))) {
            check(&operations(format, 3), [x, y, all[0]]);
        }
    }
}

/// Runs of equal bits, which meet the ends of ranges and ties far more often than even noise does.
fn patterned(rng: &mut Rng, width: u32) -> u128 {
    let start = [0, u128::MAX, rng.u128(..)][rng.usize(..3)];
    (0..rng.u8(..4)).fold(start, |bits, _| bits ^ ((1 << rng.u32(..width)) - 1))
}

#[test]
fn words_of_each_usual_width() {
    let mut rng = Rng::with_seed(1);
    for width in [32, 54, 64, 127, 128].repeat(300) {
        let format = [Format::BINARY32, Format::BINARY64, Format::BINARY128][rng.usize(..3)];
        let words = [(); 3].map(|()| Expr::bits(width, patterned(&mut rng, width)));
        check(&operations(format, 8), words);
    }
}

#[test]
fn floats_of_each_usual_format() {
    let mut rng = Rng::with_seed(1);
    let special = [0.0, 0.5, 1.0, 2.5, 128.0, 2f64.powi(31), 2f64.powi(63), 2f64.powi(64)];
    let special = [&special[..], &[f32::MAX.into(), 1e-45, f64::INFINITY, f64::NAN]].concat();
    let hardware = [Format::BINARY32, Format::BINARY64];
    for format in [hardware.repeat(2000), vec![Format::BINARY128; 100]].concat() {
        let floats = [(); 3].map(|()| {
            let x = match rng.bool() {
                true => {
                    Float::from(special[rng.usize(..special.len())]).convert(format, Rounding::Down)
                }
                false => decode(format, patterned(&mut rng, format.width())),
            };
            Expr::float(&if rng.bool() { x.neg() } else { x })
        });
        let width = [1, 8, 32, 64, 128][rng.usize(..5)];
        check(&operations(hardware[rng.usize(..2)], width), floats);
    }
}
