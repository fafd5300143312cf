//! Varies the witnesses so far. Deep in a loop, a neighbour of one often gets where the solver cannot.

use std::cell::RefCell;
use std::sync::Arc;

use ulpine_term::expr::{Expr, Sort};

use super::sample::Yield;
use super::sampler::{Sampler, is_element};
use super::{Plainness, Search, tuning};
use crate::budget::{Meter, Work};
use crate::machine::{Input, Trace};

impl Search<'_> {
    pub(super) fn mutate(
        &self,
        mut seeds: Vec<Arc<Trace>>,
        work: Work,
        meter: &Meter,
        mut take: impl FnMut(&Arc<Trace>) -> Yield,
    ) {
        seeds.retain(|run| !run.inputs.is_empty());
        let sampler = RefCell::new(Sampler::new(work, self.constants(), Plainness::Any));
        let steps = work / tuning::MUTATION_PART / tuning::CONCRETE_STEP;
        let mut idle = 0;
        let steps = steps.min(tuning::MAX_IDLE_MUTATION_STEPS);
        while !seeds.is_empty() && idle < steps && !meter.left().is_spent() {
            let seed = &seeds[sampler.borrow_mut().rng.usize(..seeds.len())];
            let mut assignment = seed.assignment();
            sampler.borrow_mut().begin_run();
            // The inputs that a new way reads are drawn afresh, and so at times are all the elements.
            if sampler.borrow_mut().rng.u8(..4) == 0 {
                assignment.retain(|name, _| !is_element(name));
            }
            for _ in 0..3 {
                let sampler = &mut *sampler.borrow_mut();
                let input = &seed.inputs[sampler.rng.usize(..seed.inputs.len())];
                assignment.insert(input.name.clone(), sampler.near(input, &seed.inputs));
                if sampler.rng.bool() {
                    break;
                }
            }
            let supply = |name: &str, ty: &_| {
                assignment
                    .get(name)
                    .copied()
                    .unwrap_or_else(|| sampler.borrow_mut().value_of(name, ty))
            };
            // Most runs that go on for much longer than their seed have been given a huge count.
            let is_long = sampler.borrow_mut().rng.u8(..16) == 0;
            let most = if is_long { u64::MAX } else { 4 * seed.steps + 10 * tuning::RUN_OVERHEAD };
            let steps = most.min(tuning::SAMPLE_STEPS);
            let run = Arc::new(self.run(&supply, steps, self.usual_policy()));
            meter.charge(run.cost());
            idle += run.cost() / tuning::CONCRETE_STEP;
            match take(&run) {
                Yield::All => return,
                Yield::Some => {
                    seeds.push(run);
                    idle = 0;
                }
                Yield::Nothing => {}
            }
        }
    }
}

impl Sampler {
    /// Another encoding for an input.
    pub(super) fn near(&mut self, input: &Input, all: &[Input]) -> u128 {
        let (sort, old) = (input.value.sort, input.given());
        let width = sort.width();
        let (bit, other) = (self.rng.u32(..width), &all[self.rng.usize(..all.len())]);
        // A step in a float's exponent scales it.
        let unit = if let Sort::Float(format) = sort { 1 << (format.precision() - 1) } else { 1 };
        let step = (self.rng.i128(..) >> self.rng.u32(119..127)) as u128;
        let new = match self.rng.u8(..9) {
            _ if width == 1 => old ^ 1,
            0 => old ^ 1 << bit,
            1 => old >> bit << bit,
            2 => old >> bit,
            3 => old.wrapping_add(step),
            4 | 5 => old.wrapping_add(step.wrapping_mul(unit)),
            6 if other.value.sort == sort => {
                other.given() ^ (self.rng.u128(..) >> (127 - bit) >> 1)
            }
            _ => self.value(&input.part.ty),
        };
        Expr::bits(width, new).constant().unwrap_or_default()
    }
}
