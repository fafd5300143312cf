//! Runs an operation's circuit on 64 inputs at a time.

use std::iter::zip;

use crate::engine::blast::graph::{Bit, Gate, Graph, TRUE};
use crate::engine::blast::translate;
use crate::engine::blast::wires::Wires;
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

/// Each gate's value in 64 runs.
pub(super) struct Lanes(Vec<u64>);

impl Lanes {
    pub(super) fn new(g: &Graph) -> Lanes {
        Lanes(vec![0; g.len()])
    }

    fn all(&self, bit: Bit) -> u64 {
        if bit.is_inverted() { !self.0[bit.gate()] } else { self.0[bit.gate()] }
    }

    pub(super) fn get(&self, lane: usize, bit: Bit) -> bool {
        self.all(bit) >> lane & 1 == 1
    }

    /// Gives a variable's inputs this value.
    pub(super) fn set(&mut self, lane: usize, inputs: &[Bit], value: &Value) {
        for (input, bit) in zip(inputs, bits(&Wires::constant(value))) {
            if !input.is_constant() {
                let lanes = &mut self.0[input.gate()];
                *lanes = *lanes & !(1 << lane) | u64::from(bit == TRUE) << lane;
            }
        }
    }

    pub(super) fn propagate(&mut self, g: &Graph) {
        for place in 0..g.len() {
            let of = |bit| self.all(bit);
            self.0[place] = match g.gate(place) {
                Gate::False | Gate::Input => continue,
                Gate::And([a, b]) => of(a) & of(b),
                Gate::Xor([a, b]) => of(a) ^ of(b),
                Gate::Ite([c, t, e]) => of(c) & of(t) | !of(c) & of(e),
                Gate::Parity([a, b, c]) => of(a) ^ of(b) ^ of(c),
                Gate::Majority([a, b, c]) => of(a) & of(b) | of(c) & (of(a) | of(b)),
            };
        }
    }

    /// Whether the wires hold the one pattern of this value, within the ranges that they claim.
    pub(super) fn holds(&self, lane: usize, wires: &Wires, value: &Value) -> bool {
        let within_claim = match (wires, value) {
            (Wires::Float(x), Value::Float(float)) => float
                .exponent()
                .is_none_or(|exponent| (x.regular.low..=x.regular.high).contains(&exponent)),
            _ => true,
        };
        let found = bits(wires).into_iter().map(|bit| Bit::from(self.get(lane, bit)));
        within_claim && found.eq(bits(&Wires::constant(value)))
    }
}

/// Checks `op` against the evaluator on each case. The arguments at the `fixed` places are built
/// in as constants, and must be the same in all cases.
pub(super) fn check(op: Op, fixed: &[usize], cases: &[Vec<&Value>]) {
    let mut g = Graph::new();
    let wire = |(place, value): (usize, &&Value)| match fixed.contains(&place) {
        true => Wires::constant(value),
        false => Wires::variable(&g, &value.sort()),
    };
    let args: Vec<_> = cases[0].iter().enumerate().map(wire).collect();
    let result = translate::apply(&g, op, &args.iter().collect::<Vec<_>>());
    let required = g.finish().unwrap();

    let inputs: Vec<_> = args.iter().map(bits).collect();
    let mut lanes = Lanes::new(&g);
    for batch in cases.chunks(64) {
        for (lane, case) in batch.iter().enumerate() {
            zip(&inputs, case).for_each(|(inputs, value)| lanes.set(lane, inputs, value));
        }
        lanes.propagate(&g);
        for (lane, case) in batch.iter().enumerate() {
            assert!(required.iter().all(|&bit| lanes.get(lane, bit)), "{op:?} rules out {case:?}");
            let expected = eval::apply(op, case);
            assert!(
                lanes.holds(lane, &result, &expected),
                "{op:?} of {case:?} with {fixed:?} fixed gave {:?}, not {expected:?}",
                result.read(|bit| lanes.get(lane, bit)),
            );
        }
    }
}
