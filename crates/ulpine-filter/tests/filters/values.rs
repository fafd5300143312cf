//! `Float` against brute force, on every value of the tiny formats.

use fastrand::Rng;
use ulpine_filter::{Float, IBig, Rounding, UBig};

use crate::brute_force::{Tiny, for_each_tuple, whole};
use crate::operation::{Op, value_of};
use crate::sample::{TINY, random_value};

fn check_every_tuple(op: Op, formats: &[(u32, u32)]) {
    for tiny in formats.iter().copied().map(Tiny::new) {
        let values: Vec<_> = tiny.values().collect();
        for_each_tuple(&vec![values; op.arity()], |operands| {
            let floats: Vec<_> = operands.iter().map(|&x| tiny.float(x)).collect();
            for rm in Rounding::ALL {
                let expected = tiny.float(tiny.evaluate(op, rm, operands));
                assert_eq!(op.evaluate(rm, &floats), expected, "{op:?} {rm:?} {floats:?}");
            }
        });
    }
}

#[test]
fn unary_and_binary_operations() {
    Op::all().filter(|&op| op != Op::Fma).for_each(|op| check_every_tuple(op, &TINY));
}

#[test]
fn fused_multiply_add() {
    check_every_tuple(Op::Fma, &[(2, 2), (2, 3), (3, 2), (3, 3), (4, 2)]);
}

#[test]
fn samples_of_larger_formats() {
    let mut rng = Rng::with_seed(8);
    for tiny in [(2, 10), (3, 6), (3, 12), (5, 11)].map(Tiny::new) {
        for (op, rm) in
            Op::all().flat_map(|op| Rounding::ALL.repeat(1000).into_iter().map(move |rm| (op, rm)))
        {
            let operands: Vec<_> =
                (0..op.arity()).map(|_| random_value(&mut rng, tiny.exact().0)).collect();
            let floats: Vec<_> = operands.iter().map(|&x| tiny.float(x)).collect();
            let expected = tiny.float(tiny.evaluate(op, rm, &operands));
            assert_eq!(op.evaluate(rm, &floats), expected, "{op:?} {rm:?} {floats:?}");
        }
    }
}

#[test]
fn conversions_between_formats() {
    for (from, to) in TINY.iter().flat_map(|&from| TINY.map(|to| (Tiny::new(from), Tiny::new(to))))
    {
        for (x, rm) in from.values().flat_map(|x| Rounding::ALL.map(|rm| (x, rm))) {
            let converted = from.float(x).convert(to.exact().0, rm);
            assert_eq!(converted, to.float(from.convert(&to, rm, x)), "{rm:?} {:?}", from.float(x));
        }
    }
}

#[test]
fn integers_and_ratios() {
    for (tiny, rm) in TINY.iter().flat_map(|&sizes| Rounding::ALL.map(|rm| (Tiny::new(sizes), rm)))
    {
        let format = tiny.exact().0;
        for n in -70i128..=70 {
            let expected = |d| Some(tiny.ratio(rm, n < 0, n.abs() * tiny.one, d));
            assert_eq!(value_of(&Float::from_integer(format, &n.into(), rm)), expected(1));
            for d in 1..=70u8 {
                let ratio = Float::from_ratio(format, &n.into(), &d.into(), rm);
                assert_eq!(value_of(&ratio), expected(d.into()), "{n}/{d} {rm:?} {format:?}");
            }
        }
        for x in tiny.values() {
            let units = x.filter(|&x| !tiny.is_infinite(x)).map(|x| tiny.units(x));
            let integer = units.map(|n| IBig::from(n.signum() * whole(rm, n < 0, n, tiny.one)));
            assert_eq!(tiny.float(x).to_integer(rm), integer);
        }
    }
}

#[test]
fn encodings_exponents_and_order() {
    for tiny in TINY.map(Tiny::new) {
        let format = tiny.exact().0;
        let sign = 1i64 << (format.width() - 1);
        for bits in 0..2 * sign {
            let magnitude = Some(bits % sign).filter(|&magnitude| magnitude <= tiny.infinity);
            let x = magnitude.map(|magnitude| if bits < sign { magnitude } else { !magnitude });
            let float = Float::from_bits(format, &UBig::from(bits as u64));
            assert_eq!((value_of(&float), &float), (x, &tiny.float(x)));
            let quiet_nan = tiny.infinity + (1 << (format.precision() - 2));
            assert_eq!(float.to_bits(), UBig::from(x.map_or(quiet_nan, |_| bits) as u64));

            let units = x.filter(|&x| !tiny.is_infinite(x)).map(|x| tiny.units(x).abs());
            let log = units.and_then(i128::checked_ilog2);
            assert_eq!(
                float.exponent(),
                log.map(|log| i64::from(log) - i64::from(tiny.one.ilog2()))
            );
            for y in tiny.values() {
                let order = x.zip(y).map(|(x, y)| tiny.units(x).cmp(&tiny.units(y)));
                assert_eq!(float.compare(&tiny.float(y)), order);
            }
        }
    }
}
