//! Runs a function on seeded random inputs: plain ones first, then extreme ones.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use ulpine::{Class, Float, Format};
use ulpine_ir::{Computation, Instruction, Operand};
use ulpine_term::expr::{Expr, Sort, decode};

use super::sampler::{Sampler, whole};
use super::tuning::{SAMPLE_STEPS, SAMPLING_STEPS};
use super::{Plainness, Search};
use crate::machine::Trace;

/// What a run reached that was still open.
pub(super) enum Yield {
    Nothing,
    Some,
    All,
}

impl Search<'_> {
    /// `patience` is how many runs in a row may reach nothing new.
    pub(super) fn sample(&self, patience: &Cell<u32>, mut take: impl FnMut(Trace) -> Yield) {
        let sampler = RefCell::new(Sampler::new(0, self.constants(), Plainness::Plain));
        for allowed in [Plainness::Plain, Plainness::Finite, Plainness::Any] {
            sampler.borrow_mut().allowed = allowed;
            let (mut idle, mut steps) = (0, 0);
            while idle < patience.get() && steps < SAMPLING_STEPS {
                sampler.borrow_mut().begin_run();
                let run = self.run(
                    &|name, ty| sampler.borrow_mut().value_of(name, ty),
                    SAMPLE_STEPS,
                    self.usual_policy(),
                );
                steps += run.steps;
                sampler.borrow_mut().has_long_runs |= run.steps > SAMPLE_STEPS / 4;
                let has_inputs = !run.inputs.is_empty();
                match take(run) {
                    Yield::All => return,
                    _ if !has_inputs => return,
                    Yield::Some => idle = 0,
                    Yield::Nothing => idle += 1,
                }
            }
        }
    }

    pub(super) fn constants(&self) -> Vec<Float> {
        let functions =
            self.entry.effects.functions.iter().map(|id| &self.entry.program.functions[id.0]);
        let instructions = functions.flat_map(|f| &f.blocks).flat_map(|block| &block.instructions);
        let operands = instructions.flat_map(|(instruction, _)| match instruction {
            Instruction::Set(_, Computation::Apply(_, args) | Computation::Float(_, args)) => {
                &args[..]
            }
            _ => &[],
        });
        let constants =
            operands.filter_map(|arg| if let Operand::Constant(c) = arg { Some(*c) } else { None });
        let exact = |constant: Expr| match constant.sort {
            Sort::Float(format) => Some(decode(format, constant.constant()?)),
            Sort::Bits(_) => Some(whole(Format::BINARY128, constant.signed_constant()?)),
            _ => None,
        };
        BTreeSet::from_iter(constants)
            .into_iter()
            .filter_map(exact)
            .filter(|c| !c.is(Class::Nan))
            .collect()
    }
}
