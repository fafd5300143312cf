//! Varies the witnesses so far. Deep in a loop, a neighbour of one often gets where the solver cannot.

use std::cell::RefCell;
use std::sync::Arc;

use ulpine_term::expr::{Expr, Sort};

use super::sample::Yield;
use super::sampler::Sampler;
use super::{Plainness, Search, tuning};
use crate::machine::{Input, Trace};

impl Search<'_> {
    pub(super) fn mutate(
        &self,
        mut seeds: Vec<Arc<Trace>>,
        mut take: impl FnMut(&Arc<Trace>) -> Yield,
    ) {
        seeds.retain(|run| !run.inputs.is_empty());
        let sampler = RefCell::new(Sampler::new(1, self.constants(), Plainness::Any));
        let steps =
            self.settings.budget.expected_work() / tuning::MUTATION_PART / tuning::CONCRETE_STEP;
        let mut idle = 0;
        while !seeds.is_empty() && idle < steps.min(tuning::MAX_IDLE_MUTATION_STEPS) {
            let seed = &seeds[sampler.borrow_mut().rng.usize(..seeds.len())];
            let mut assignment = seed.assignment();
            for _ in 0..3 {
                let sampler = &mut *sampler.borrow_mut();
                let input = &seed.inputs[sampler.rng.usize(..seed.inputs.len())];
                assignment.insert(input.name.clone(), sampler.near(input, &seed.inputs));
                if sampler.rng.bool() {
                    break;
                }
            }
            let supply = |name: &str, ty: &_| {
                assignment.get(name).copied().unwrap_or_else(|| sampler.borrow_mut().value(ty))
            };
            let run = Arc::new(self.run(&supply, tuning::SAMPLE_STEPS, self.usual_policy()));
            idle += run.steps + tuning::RUN_OVERHEAD;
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
    fn near(&mut self, input: &Input, all: &[Input]) -> u128 {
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
