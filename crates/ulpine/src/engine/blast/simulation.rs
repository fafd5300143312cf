//! The values of all gates, in 64 runs at once.

use dashu_int::ops::BitTest;

use super::circuit::{Bit, Circuit, Gate};
use super::tuning;
use crate::limits::{Limits, Reason};

/// For each gate a word, in which each *lane* of one bit belongs to one run.
pub(super) struct Simulation(Vec<u64>);

impl Simulation {
    /// `input` gives the lanes of the input at a place in the graph. In the `exact` lanes, the
    /// results of deferred functions are computed instead.
    pub(super) fn run(
        g: &Circuit,
        mut input: impl FnMut(usize) -> u64,
        exact: u64,
        limits: &Limits,
    ) -> Result<Simulation, Reason> {
        let mut done = Simulation(Vec::with_capacity(g.len()));
        for (function, result) in g.deferred().iter() {
            // A result's inputs are made in a row, after its operands and before its readers.
            done.extend_to(result[0].gate() + result.len(), g, &mut input, limits)?;
            for lane in (0..64).filter(|lane| exact >> lane & 1 == 1) {
                let value = function.value(|bit| done.get(lane, bit));
                for (place, bit) in result.iter().enumerate() {
                    let lanes = &mut done.0[bit.gate()];
                    *lanes = *lanes & !(1 << lane) | u64::from(value.bit(place)) << lane;
                }
            }
        }
        done.extend_to(g.len(), g, &mut input, limits)?;
        Ok(done)
    }

    pub(super) fn get(&self, lane: usize, bit: Bit) -> bool {
        self.lanes(bit) >> lane & 1 == 1
    }

    fn lanes(&self, bit: Bit) -> u64 {
        if bit.is_inverted() { !self.0[bit.gate()] } else { self.0[bit.gate()] }
    }

    fn extend_to(
        &mut self,
        end: usize,
        g: &Circuit,
        input: &mut impl FnMut(usize) -> u64,
        limits: &Limits,
    ) -> Result<(), Reason> {
        for place in self.0.len()..end {
            if place.is_multiple_of(tuning::GATES_SIMULATED_BETWEEN_POLLS) {
                limits.check()?;
            }
            let of = |bit| self.lanes(bit);
            self.0.push(match g.gate(place) {
                Gate::False => 0,
                Gate::Input => input(place),
                Gate::And([a, b]) => of(a) & of(b),
                Gate::Xor([a, b]) => of(a) ^ of(b),
                Gate::Ite([c, t, e]) => of(c) & of(t) | !of(c) & of(e),
                Gate::Parity([a, b, c]) => of(a) ^ of(b) ^ of(c),
                Gate::Majority([a, b, c]) => of(a) & of(b) | of(c) & (of(a) | of(b)),
            });
        }
        Ok(())
    }
}
