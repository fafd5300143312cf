//! The paper's examples, in binary32 with nearest-even rounding.

use ulpine_filter::Rounding::NearestEven;
use ulpine_filter::{Binary32, Comparison, Interval, project};

use crate::operation::{Op, Set, value_of};
use crate::sample::between;

/// The ordinal of a hexadecimal float without its point: `hex(0x112, -3)` is `0x1.12p-3`.
fn hex(significand: u32, exponent: i32) -> i64 {
    let x = f64::from(significand) * 2f64.powi(exponent - significand.ilog2() as i32);
    assert_eq!(f64::from(x as f32), x);
    ordinal(x as f32)
}

fn ordinal(x: f32) -> i64 {
    value_of(&x.into()).unwrap()
}

fn within(magnitude: i64) -> Set {
    between(!magnitude, magnitude)
}

fn filter(op: Op, z: Set) -> [Set; 2] {
    op.max_ulp(Binary32, NearestEven, z).unwrap()
}

fn classical(op: Op, z: Set, operands: [Set; 2], place: usize) -> Set {
    op.indirect(Binary32, NearestEven, z, &operands, place)
}

#[test]
fn addition_from_the_result_alone() {
    let z = between(hex(1, 0), hex(1, 1));
    assert_eq!(filter(Op::Add, z), [between(!hex(0x1fffffe, 24), hex(1, 25)); 2]);

    // The classical projections stop near 2^30, and from there gain one float a round.
    let (mut x, mut y) = (within(hex(1, 50)), within(hex(1, 30)));
    for round in 0..10 {
        x = classical(Op::Add, z, [x, y], 0);
        y = classical(Op::Add, z, [x, y], 1);
        assert_eq!(x, between(!(hex(1, 30) - round - 1), hex(1, 30) - round));
    }
}

#[test]
fn addition_from_the_other_term() {
    let (z, x) = (between(hex(1, 0), hex(1, 1)), between(ordinal(1.0), ordinal(5.0)));
    let y = classical(Op::Add, z, [x, Interval::full(Binary32)], 1);
    assert_eq!(y, between(ordinal(-4.0), hex(0x1000002, 0)));
}

#[test]
fn multiplication() {
    let (z, full) = (between(hex(1, -50), hex(1, -30)), Interval::full(Binary32));
    assert_eq!(filter(Op::Mul, z), [within(hex(1, 119)); 2]);
    assert_eq!(classical(Op::Mul, z, [full, full], 0), within(hex(1, 119)));
    let y = classical(Op::Mul, z, [between(hex(1, 1), hex(1, 2)), full], 1);
    assert_eq!(y, between(hex(1, -52), hex(1, -31)));

    let subnormal = between(!hex(1, -139), !hex(0x112, -142));
    assert_eq!(filter(Op::Mul, subnormal), [within(ordinal(1024.5)); 2]);
}

#[test]
fn dividend() {
    let z = between(!hex(1, -110), !hex(1, -121));
    assert_eq!(filter(Op::Div, z), [within(hex(0x1fffffe, 17)), within(ordinal(f32::MAX))]);
    let subnormal = between(hex(1, -149), hex(1, -128));
    assert_eq!(filter(Op::Div, subnormal)[0], within(hex(0x1000002, 0)));
}

#[test]
fn divisor() {
    let (z, full) = (between(hex(0x1000002, 110), hex(1, 121)), Interval::full(Binary32));
    assert_eq!(filter(Op::Div, z)[1], within(hex(1, 18)));
    assert_eq!(classical(Op::Div, z, [full, full], 1), within(hex(0x1fffffc, 17)));
}

#[test]
fn absorption() {
    let [zero, limit, large] = [0.0, 10000.0, 1e12].map(|x| between(ordinal(x), ordinal(x)));
    let full = Interval::full(Binary32);

    let (x, _) = project::compare_operands(Comparison::Less, true, &full, &limit);
    let sum = project::add(Binary32, NearestEven, &x, &large);
    assert_eq!(project::compare(Comparison::Less, &large, &sum), Some(false));

    let (_, x) = project::compare_operands(Comparison::Less, true, &zero, &full);
    assert_eq!(classical(Op::Add, large, [x, large], 0), between(1, ordinal(32768.0) - 1));
}
