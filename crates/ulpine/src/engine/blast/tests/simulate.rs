//! Runs an operation's circuit on 64 inputs at a time.

use std::iter::{successors, zip};

use crate::engine::blast::circuit::{Bit, Circuit, TRUE};
use crate::engine::blast::hard::Stage;
use crate::engine::blast::simulation::Simulation;
use crate::engine::blast::translate;
use crate::engine::blast::wires::Wires;
use crate::limits::Limits;
use crate::{Op, Value, eval};

/// Every bit of the wires, in an order and number that only their sort decides.
pub(super) fn bits(wires: &Wires) -> Vec<Bit> {
    match wires {
        Wires::Bool(bit) => vec![*bit],
        Wires::Mode(mode) => mode.0.to_vec(),
        Wires::Word(word) => word.clone(),
        Wires::Float(x) => {
            let flags = [x.nan, x.infinite, x.zero, x.negative];
            // Subnormal exponents reach down by the precision.
            let width = x.format.exponent_bits() + x.format.precision().ilog2() + 2;
            [&flags[..], &x.fraction, &x.exponent.bits(width as usize)].concat()
        }
    }
}

/// Runs the graph with each list of values, one a lane, given to the variables.
pub(super) fn simulate(g: &Circuit, variables: &[Wires], batch: &[Vec<&Value>]) -> Simulation {
    let mut inputs = vec![0; g.len()];
    for (place, variable) in variables.iter().map(bits).enumerate() {
        for (lane, case) in batch.iter().enumerate() {
            for (input, bit) in zip(&variable, bits(&Wires::constant(case[place]))) {
                inputs[input.gate()] |= u64::from(bit == TRUE) << lane;
            }
        }
    }
    Simulation::run(g, |place| inputs[place], u64::MAX, &Limits::none()).unwrap()
}

/// Whether the wires hold the one pattern of this value, within the range that they claim.
pub(super) fn holds(wires: &Wires, value: &Value, is_set: impl Fn(Bit) -> bool) -> bool {
    let within_claim = match (wires, value) {
        (Wires::Float(x), Value::Float(float)) => {
            float.exponent().is_none_or(|e| (x.regular.low..=x.regular.high).contains(&e))
        }
        _ => true,
    };
    let found = bits(wires).into_iter().map(|bit| Bit::from(is_set(bit)));
    within_claim && found.eq(bits(&Wires::constant(value)))
}

/// Checks `op` against the evaluator on each case. The arguments at the `fixed` places are built
/// in as constants, and must be the same in all cases.
pub(super) fn check(op: Op, fixed: &[usize], cases: &[Vec<&Value>]) {
    check_with(op, cases, |g, place, value| match fixed.contains(&place) {
        true => [(); 2].map(|()| Wires::constant(value)),
        false => {
            let variable = Wires::variable(g, &value.sort());
            [variable.clone(), variable]
        }
    });
}

/// As [`check`], where `wire` gives each argument's variable and the operand made from that.
///
/// Deferred functions are computed on integers. Every stage of their lemmas must then hold, and
/// the last of those says that the whole circuit agrees.
pub(super) fn check_with(
    op: Op,
    cases: &[Vec<&Value>],
    wire: impl Fn(&Circuit, usize, &Value) -> [Wires; 2],
) {
    let mut g = Circuit::new();
    let wired = cases[0].iter().enumerate().map(|(place, value)| wire(&g, place, value).into());
    let (variables, args): (Vec<_>, Vec<_>) = wired.unzip();
    let result = translate::apply(&g, op, &args.iter().collect::<Vec<_>>());
    for (function, result) in g.deferred().iter() {
        successors(Some(Stage::Order), |&stage| function.next_stage(stage))
            .for_each(|stage| function.constrain(&g, result, stage));
    }
    let required = g.finish().unwrap().required;

    for batch in cases.chunks(64) {
        let values = simulate(&g, &variables, batch);
        for (lane, case) in batch.iter().enumerate() {
            let is_set = |bit| values.get(lane, bit);
            assert!(required.iter().all(|&bit| is_set(bit)), "{op:?} rules out {case:?}");
            let expected = eval::apply(op, case);
            assert!(
                holds(&result, &expected, is_set),
                "{op:?} of {case:?} on {args:?} gave {:?}, not {expected:?}",
                result.read(is_set),
            );
        }
    }
}
