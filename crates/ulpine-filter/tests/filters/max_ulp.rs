//! The maximum-ULP filters against brute force, on every interval that they apply to.

use ulpine_filter::Rounding::{self, NearestEven};
use ulpine_filter::{Binary32, max_ulp};

use crate::brute_force::{Tiny, for_each_tuple};
use crate::operation::{Op, Set};
use crate::sample::{EMPTY, TINY, between, is_subset, with};

/// Visits each finite interval of one sign without zeros, with the hulls of its solutions.
/// Intervals that share the end nearer to zero come in a row, growing.
fn for_each_result(tiny: &Tiny, op: Op, rm: Rounding, mut visit: impl FnMut(Set, [Set; 2])) {
    let slot = |z: i64| (z + tiny.infinity + 1) as usize;
    let mut operands = vec![[EMPTY; 2]; slot(tiny.infinity) + 1];
    for_each_tuple(&vec![tiny.values().collect::<Vec<_>>(); 2], |pair| {
        if let Some(z) = tiny.evaluate(op, rm, pair) {
            operands[slot(z)] = [0, 1].map(|place| with(operands[slot(z)][place], pair[place]));
        }
    });
    for (sign, least) in (1..tiny.infinity).flat_map(|least| [(0, least), (!0, least)]) {
        let (mut z, mut hulls) = (EMPTY, [EMPTY; 2]);
        for member in (least..tiny.infinity).map(|magnitude| magnitude ^ sign) {
            z = with(z, Some(member));
            hulls = [0, 1].map(|place| hulls[place].hull(&operands[slot(member)][place]));
            visit(z, hulls);
        }
    }
}

/// Adds formats whose precision is far above `emax`, where the paper's proofs do not reach.
fn formats() -> impl Iterator<Item = Tiny> {
    TINY.into_iter().chain([(2, 4), (2, 5), (3, 4), (3, 5), (4, 4)]).map(Tiny::new)
}

#[test]
fn no_solution_is_lost_in_any_mode_and_narrower_results_bound_no_less() {
    for tiny in formats() {
        for (op, rm) in Op::BINARY.into_iter().flat_map(|op| Rounding::ALL.map(|rm| (op, rm))) {
            let filter = |z| op.max_ulp(tiny.exact(), rm, z).unwrap_or([tiny.full(); 2]);
            let within = |x: [Set; 2], y: [Set; 2]| is_subset(x[0], y[0]) && is_subset(x[1], y[1]);
            for_each_result(&tiny, op, rm, |z, hulls| {
                let (bounds, (lo, hi)) = (filter(z), z.range.unwrap());
                assert!(within(hulls, bounds), "{:?} {op:?} {rm:?} {z:?}", tiny.sizes);
                let narrower = [between(lo + 1, hi), between(lo, hi - 1)];
                assert!(lo == hi || narrower.into_iter().all(|z| within(filter(z), bounds)));
            });
        }
    }
}

#[test]
fn addition_bounds_are_attained_in_every_mode() {
    for (tiny, op) in formats().flat_map(|t| [(Tiny::new(t.sizes), Op::Add), (t, Op::Sub)]) {
        for rm in Rounding::ALL {
            let mut applied = 0;
            for_each_result(&tiny, op, rm, |z, hulls| {
                let bounds = op.max_ulp(tiny.exact(), rm, z);
                assert!(bounds.is_none_or(|bounds| bounds == hulls), "{:?} {z:?}", tiny.sizes);
                applied += usize::from(bounds.is_some());
            });
            assert!(applied > 0);
        }
    }
}

#[test]
fn multiplication_bound_is_attained_wherever_it_is_finite() {
    for tiny in formats() {
        for_each_result(&tiny, Op::Mul, NearestEven, |z, hulls| {
            let (lo, hi) = z.range.unwrap();
            let applies = tiny.units(hi.max(!lo)) * tiny.one <= tiny.units(tiny.infinity - 1);
            let bounds = Op::Mul.max_ulp(tiny.exact(), NearestEven, z);
            assert_eq!(bounds, applies.then_some(hulls), "{:?} {z:?}", tiny.sizes);
        });
    }
}

#[test]
fn dividend_bound_is_attained_and_divisor_bound_is_close() {
    for tiny in formats() {
        for_each_result(&tiny, Op::Div, NearestEven, |z, [x, y]| {
            let [dividend, divisor] = Op::Div.max_ulp(tiny.exact(), NearestEven, z).unwrap();
            let (lo, hi) = z.range.unwrap();
            let applies = tiny.units(hi.max(!lo)) <= tiny.one;
            let finite = between(-tiny.infinity, tiny.infinity - 1);
            assert_eq!(dividend, if applies { x } else { finite }, "{:?} {z:?}", tiny.sizes);
            let slack = divisor.range.unwrap().1 - y.range.unwrap().1;
            assert!((0..=3).contains(&slack), "{:?} {z:?} {slack}", tiny.sizes);
        });
    }
}

#[test]
fn filters_decline_zeros_infinities_and_nan() {
    let tiny = Tiny::new((3, 3));
    for z in tiny.all_sets() {
        let ordinary = |x: i64| tiny.units(x) != 0 && !tiny.is_infinite(x);
        if z.nan || z.range.is_none_or(|(lo, hi)| !(lo..=hi).all(ordinary)) {
            assert!(Op::BINARY.iter().all(|op| op.max_ulp(tiny.exact(), NearestEven, z).is_none()));
        }
    }
}

#[test]
fn mu_has_the_heaviest_lowest_bit() {
    for tiny in formats() {
        for (lo, hi) in (1..tiny.infinity).flat_map(|hi| (1..=hi).map(move |lo| (lo, hi))) {
            let expected = (lo..=hi).max_by_key(|&z| tiny.units(z).trailing_zeros());
            assert_eq!(max_ulp::mu(tiny.exact(), &lo.into(), &hi.into()), expected.map(Into::into));
        }
    }
}

#[test]
fn mu_is_the_lower_end_when_that_is_the_common_prefix() {
    let ordinal = |x: f32| i64::from(x.to_bits());
    let (lo, hi) = (ordinal(1.0), ordinal(1.75));
    assert_eq!(max_ulp::mu(Binary32, &lo, &hi), Some(lo));

    // Setting the first differing bit regardless would pick 1.5, and lose this solution.
    let (x, y) = (16_777_216f32, -16_777_215f32);
    assert_eq!(x + y, 1.0);
    let (_, uncorrected_beta) = max_ulp::add_bounds(Binary32, &ordinal(1.5)).unwrap();
    assert!(uncorrected_beta < ordinal(x));
    let terms = max_ulp::add_operands(Binary32, NearestEven, &between(lo, hi));
    assert_eq!(terms, Some(between(!ordinal(-y), ordinal(x))));
}
