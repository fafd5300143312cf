//! Every stage of lemmas about every hard function, on all operands of small widths.

use std::cell::Cell;

use fastrand::Rng;

use crate::engine::blast::circuit::{Circuit, TRUE};
use crate::engine::blast::hard::{Hard, Stage};
use crate::engine::blast::simulation::Simulation;
use crate::engine::blast::word::{self, Word};
use crate::limits::Limits;

fn significand(g: &Circuit, width: usize) -> Word {
    [g.inputs(width - 1), vec![TRUE]].concat()
}

fn radicand(g: &Circuit, width: usize) -> Word {
    let mut bits = g.inputs(width);
    bits[width - 2] = g.or(bits[width - 2], !bits[width - 1]);
    bits
}

/// The lanes of the gate at `place`, when the gates spell the 64 numbers from `start` on.
fn counting(start: u64, place: usize) -> u64 {
    (0..64).map(|lane| ((start + lane) >> (place - 1) & 1) << lane).sum()
}

/// No lemma may rule out the true result, whatever the inputs that `make` asks for.
fn check(most_digits: usize, make: impl Fn(&Circuit) -> Hard) {
    let mut g = Circuit::new();
    let function = make(&g);
    let inputs = g.len() - 1;
    let result = g.defer(function.clone());
    let stages = (1..=most_digits).map(Stage::Digits).chain([Stage::Order, Stage::Exact]);
    for stage in stages {
        function.constrain(&g, &result, stage);
        let required = g.finish().unwrap().required;
        for first in (0..1u64 << inputs).step_by(64) {
            let input = |place| if place <= inputs { counting(first, place) } else { 0 };
            let values = Simulation::run(&g, input, u64::MAX, &Limits::none()).unwrap();
            for lane in 0..64 {
                let holds = required.iter().all(|&bit| values.get(lane, bit));
                assert!(holds, "{stage:?} of {function:?} fails on input {first} + {lane}");
            }
        }
    }
}

#[test]
fn significands() {
    for n in 2..=8 {
        for m in 1..=n {
            check(n, |g| Hard::Product(significand(g, n), significand(g, m)));
        }
        check(n, |g| Hard::Quotient(significand(g, n), significand(g, n)));
    }
    for n in 3..=13 {
        check(n, |g| Hard::Root(radicand(g, n)));
    }
    for n in 2..=5 {
        check(0, |g| Hard::Modulo {
            value: significand(g, n),
            shift: g.inputs(6),
            modulus: significand(g, n + 2),
        });
    }
}

/// Most of these are stated as products, which must allow the true result and no other.
#[test]
fn quotients_by_each_constant() {
    for n in 2..=6 {
        for divisor in 1u8 << (n - 1)..1 << n {
            let mut g = Circuit::new();
            let function = Hard::Quotient(significand(&g, n), word::constant(&divisor.into(), n));
            let result = g.defer(function.clone());
            let inputs = g.len() - 1;
            function.constrain(&g, &result, Stage::Exact);
            let required = g.finish().unwrap().required;
            for start in (0..1u64 << inputs).step_by(64) {
                let input = |place| counting(start, place);
                let values = Simulation::run(&g, input, 0, &Limits::none()).unwrap();
                for lane in 0..64 {
                    let is_set = |bit| values.get(lane, bit);
                    let is_right = word::read(&result, is_set) == function.value(is_set);
                    assert_eq!(required.iter().all(|&bit| is_set(bit)), is_right, "{function:?}");
                }
            }
        }
    }
}

#[test]
fn words() {
    for n in 1..=7 {
        check(n, |g| Hard::WrappingProduct(g.inputs(n), g.inputs(n)));
        check(0, |g| Hard::Division(g.inputs(n), g.inputs(n)));
    }
}

/// The lemma on two functions holds of their true results. Of other results, it rules out just
/// those that are said to clash: that is what makes refinement advance.
fn check_pair(make: impl Fn(&Circuit) -> Hard) {
    for is_exact in [true, false] {
        let mut g = Circuit::new();
        let functions = [make(&g), make(&g)];
        let inputs = g.len() - 1;
        let [first, second] = functions.clone().map(|function| g.defer(function));
        functions[0].relate(&g, &functions[1], [&first, &second]);
        let required = g.finish().unwrap().required;
        let mut rng = Rng::with_seed(3);
        for start in (0..1u64 << inputs).step_by(64) {
            let input = |place| if place <= inputs { counting(start, place) } else { rng.u64(..) };
            let exact = if is_exact { u64::MAX } else { 0 };
            let values = Simulation::run(&g, input, exact, &Limits::none()).unwrap();
            for lane in 0..64 {
                let is_set = |bit| values.get(lane, bit);
                let clashes = functions[0].clashes(&functions[1], [&first, &second], is_set);
                assert_eq!(required.iter().all(|&bit| is_set(bit)), !clashes, "{functions:?}");
                assert!(!(is_exact && clashes), "{functions:?} on input {start} + {lane}");
            }
        }
    }
}

#[test]
fn pairs() {
    check_pair(|g| Hard::Product(significand(g, 5), significand(g, 5)));
    let widths = Cell::new([3, 5]);
    check_pair(|g| {
        let [n, m] = widths.get();
        widths.set([m, n]);
        Hard::Product(significand(g, n), significand(g, m))
    });
    check_pair(|g| Hard::Quotient(significand(g, 5), significand(g, 5)));
    check_pair(|g| Hard::Root(radicand(g, 7)));
    check_pair(|g| Hard::Modulo {
        value: significand(g, 2),
        shift: g.inputs(3),
        modulus: significand(g, 4),
    });
    check_pair(|g| Hard::WrappingProduct(g.inputs(3), g.inputs(3)));
    check_pair(|g| Hard::Division(g.inputs(3), g.inputs(3)));
}
