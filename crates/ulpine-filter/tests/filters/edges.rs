//! Seeded tests at the edges of the real formats: the hardware, `Exact` and LLVM's APFloat agree.

use fastrand::Rng;
use rustc_apfloat::ieee::{Double, Half, Quad, Single};
use rustc_apfloat::{FloatConvert, Round};
use ulpine_filter::{
    Arithmetic, Binary32, Binary64, Exact, Float, Format, Interval, Rounding, project,
};

use crate::operation::{Op, holds, lift, lower, point, value_of};
use crate::sample::{between, float, random_value, set_around};

/// Operands of which the last often nearly cancels the rest.
pub(crate) fn random_operands(rng: &mut Rng, format: Format, op: Op) -> Vec<Float> {
    let mut operands: Vec<_> =
        (0..op.arity()).map(|_| float(format, random_value(rng, format))).collect();
    if op.arity() > 1 && rng.u8(..4) == 0 {
        let rest = match &operands[..] {
            [x, y, _] => x.mul(y, Rounding::NearestEven).neg(),
            _ if rng.bool() => operands[0].neg(),
            _ => operands[0].clone(),
        };
        operands[op.arity() - 1] = float(format, value_of(&rest).map(|x| x + rng.i64(-2..3)));
    }
    operands
}

fn for_each_case(
    format: Format,
    samples: usize,
    mut run: impl FnMut(&mut Rng, Op, Rounding, &[Float]),
) {
    let mut rng = Rng::with_seed(format.width().into());
    for (op, rm) in Op::all().flat_map(|op| Rounding::ALL.map(|rm| (op, rm))) {
        for _ in 0..samples {
            let operands = random_operands(&mut rng, format, op);
            run(&mut rng, op, rm, &operands);
        }
    }
}

fn mode(rm: Rounding) -> Round {
    match rm {
        Rounding::NearestEven => Round::NearestTiesToEven,
        Rounding::NearestAway => Round::NearestTiesToAway,
        Rounding::Up => Round::TowardPositive,
        Rounding::Down => Round::TowardNegative,
        Rounding::TowardZero => Round::TowardZero,
    }
}

fn check_apfloat<F: rustc_apfloat::Float>(op: Op, rm: Rounding, operands: &[Float]) {
    let at = |place: usize| F::from_bits(operands[place].to_bits().try_into().unwrap());
    let expected = match op {
        Op::Add => at(0).add_r(at(1), mode(rm)),
        Op::Sub => at(0).sub_r(at(1), mode(rm)),
        Op::Mul => at(0).mul_r(at(1), mode(rm)),
        Op::Div => at(0).div_r(at(1), mode(rm)),
        Op::Rem => at(0).ieee_rem(at(1)),
        Op::Fma => at(0).mul_add_r(at(1), at(2), mode(rm)),
        Op::Integral => at(0).round_to_integral(mode(rm)),
        _ => return,
    };
    let expected = Float::from_bits(operands[0].format(), &expected.value.to_bits().into());
    assert_eq!(op.evaluate(rm, operands), expected, "{op:?} {rm:?} {operands:?}");
}

#[test]
fn values_agree_with_apfloat() {
    for_each_case(Format::BINARY16, 4000, |_, op, rm, xs| check_apfloat::<Half>(op, rm, xs));
    for_each_case(Format::BINARY32, 4000, |_, op, rm, xs| check_apfloat::<Single>(op, rm, xs));
    for_each_case(Format::BINARY64, 4000, |_, op, rm, xs| check_apfloat::<Double>(op, rm, xs));
    // Spreading the bits of a double over a quadruple keeps its edges at the edges.
    for_each_case(Format::BINARY64, 1000, |rng, op, rm, xs| {
        let mut spread = |x: &Float| x.to_bits() << 64 | rng.u64(..) << rng.u32(..64);
        let xs: Vec<_> =
            xs.iter().map(|x| Float::from_bits(Format::BINARY128, &spread(x))).collect();
        check_apfloat::<Quad>(op, rm, &xs);
    });
}

fn check_points(a: impl Arithmetic) {
    for_each_case(a.format(), 20_000, |_, op, rm, operands| {
        let points: Vec<_> = operands.iter().map(|x| point(value_of(x))).collect();
        let expected = point(value_of(&op.evaluate(rm, operands)));
        assert_eq!(op.direct(a, rm, &points), expected, "{op:?} {rm:?} {operands:?}");
    });
}

#[test]
fn hardware_is_exact_on_single_values() {
    check_points(Binary32);
    check_points(Binary64);
}

fn check_intervals(a: impl Arithmetic) {
    let (format, exact) = (a.format(), Exact(a.format()));
    for_each_case(format, 2000, |rng, op, rm, operands| {
        let result = value_of(&op.evaluate(rm, operands));
        let z = set_around(rng, format, result);
        let sets: Vec<_> = operands.iter().map(|x| set_around(rng, format, value_of(x))).collect();
        let case = || format!("{op:?} {rm:?} {operands:?} {z:?} {sets:?}");

        let image = op.direct(a, rm, &sets);
        assert!(holds(image, result) && image == op.direct(exact, rm, &sets), "{}", case());
        let bounds = op.max_ulp(a, rm, z);
        assert_eq!(bounds, op.max_ulp(exact, rm, z), "{}", case());
        for (place, x) in operands.iter().map(value_of).enumerate() {
            let kept = op.indirect(a, rm, z, &sets, place);
            assert_eq!(kept, op.indirect(exact, rm, z, &sets, place), "{}", case());
            assert!(holds(kept, x) && bounds.is_none_or(|b| holds(b[place], x)), "{}", case());
        }
    });
}

#[test]
fn intervals_keep_their_solution_and_agree_with_exact() {
    check_intervals(Binary32);
    check_intervals(Binary64);
}

fn check_tightness(a: impl Arithmetic) {
    let (format, full) = (a.format(), lower(Interval::full(a)));
    for_each_case(format, 2000, |rng, op, rm, operands| {
        let result = value_of(&op.evaluate(rm, operands));
        let (z, place) = (set_around(rng, format, result), rng.usize(..op.arity()));
        let mut sets: Vec<_> = operands.iter().map(|x| point(value_of(x))).collect();
        sets[place] = full;
        let solves = |x| {
            let mut operands = operands.to_vec();
            operands[place] = float(format, Some(x));
            full.contains(&x) && holds(z, value_of(&op.evaluate(rm, &operands)))
        };
        if let Some((lo, hi)) = op.indirect(a, rm, z, &sets, place).range.filter(|_| op != Op::Rem)
        {
            let tight = solves(lo) && solves(hi) && !solves(lo - 1) && !solves(hi + 1);
            assert!(tight, "{op:?} {rm:?} {operands:?} {z:?} {place}");
        }
        // The split projections reach the closed forms of multiplication and of the dividend.
        if let (Op::Mul | Op::Div, Rounding::NearestEven, Some([x, _])) =
            (op, rm, op.max_ulp(a, rm, z))
        {
            assert_eq!(x, op.indirect(a, rm, z, &[full, full], 0), "{op:?} {z:?}");
        }
    });
}

#[test]
fn bounds_are_solutions_when_the_other_operands_are_fixed() {
    check_tightness(Binary32);
    check_tightness(Binary64);
}

fn check_conversion(from: impl Arithmetic, to: impl Arithmetic) {
    let (mut rng, exact) = (Rng::with_seed(3), (Exact(from.format()), Exact(to.format())));
    for rm in Rounding::ALL.repeat(5000) {
        // Drawn near a value of the other format, to meet its rounding boundaries.
        let near =
            float(to.format(), random_value(&mut rng, to.format())).convert(from.format(), rm);
        let step = (rng.i64(-1..2) << rng.u32(..32)) + rng.i64(-1..2);
        let x = float(from.format(), value_of(&near).map(|x| x + step));
        let (x, z) = (value_of(&x), value_of(&x.convert(to.format(), rm)));
        assert_eq!(lower(project::convert(from, to, rm, &lift(point(x)))), point(z));
        let (xs, zs) =
            (set_around(&mut rng, from.format(), x), set_around(&mut rng, to.format(), z));
        let kept = lower(project::convert_operand(from, to, rm, &lift(zs), &lift(xs)));
        assert!(holds(kept, x));
        assert_eq!(
            kept,
            lower(project::convert_operand(exact.0, exact.1, rm, &lift(zs), &lift(xs)))
        );
    }
}

#[test]
fn conversions_agree_with_exact_and_apfloat() {
    check_conversion(Binary64, Binary32);
    check_conversion(Binary32, Binary64);
    check_conversion(Binary32, Exact(Format::BINARY16));
    check_conversion(Exact(Format::BINARY64), Binary32);

    use rustc_apfloat::Float as _;
    let mut rng = Rng::with_seed(4);
    for rm in Rounding::ALL.repeat(5000) {
        let x = float(Format::BINARY64, random_value(&mut rng, Format::BINARY64));
        let wide = Double::from_bits(x.to_f64().to_bits().into());
        let narrow: Single = wide.convert_r(mode(rm), &mut false).value;
        assert_eq!(x.convert(Format::BINARY32, rm), f32::from_bits(narrow.to_bits() as u32).into());
        assert_eq!(Float::from(x.to_f32()), Float::from(x.to_f64() as f32));
    }
}

#[test]
fn malformed_intervals_cause_no_panic() {
    fn check(a: impl Arithmetic, rng: &mut Rng, op: Op, rm: Rounding) {
        let mut end =
            || [i64::MIN, i64::MAX, -1, 0, rng.i64(..), rng.i32(..).into()][rng.usize(..6)];
        let [z, x, y, w] = [(); 4].map(|()| between(end(), end()));
        op.direct(a, rm, &[x, y, w]);
        op.indirect(a, rm, z, &[x, y, w], rng.usize(..op.arity()));
        op.max_ulp(a, rm, z);
    }
    for_each_case(Format::BINARY16, 500, |rng, op, rm, _| {
        check(Binary32, rng, op, rm);
        check(Binary64, rng, op, rm);
    });
}
