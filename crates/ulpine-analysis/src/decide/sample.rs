//! Runs a function on seeded random inputs: plain ones first, then extreme ones.

use std::cell::RefCell;
use std::collections::BTreeSet;

use fastrand::Rng;
use ulpine::{Class, Float, Format, IBig, Rounding};
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Computation, Instruction, Operand};
use ulpine_term::expr::{Expr, Sort, decode};

use super::tuning::{IDLE_SAMPLES, SAMPLE_STEPS, SAMPLING_STEPS};
use super::{Plainness, Search};
use crate::machine::Trace;
use crate::number::Number;

/// What a run reached that was still open.
pub(super) enum Yield {
    Nothing,
    Some,
    All,
}

pub(super) struct Sampler {
    pub rng: Rng,
    /// The numbers in the code, since its conditions turn on them.
    constants: Vec<Float>,
    allowed: Plainness,
}

impl Search<'_> {
    pub(super) fn sample(&self, mut take: impl FnMut(Trace) -> Yield) {
        let sampler = RefCell::new(Sampler::new(0, self.constants(), Plainness::Plain));
        for allowed in [Plainness::Plain, Plainness::Finite, Plainness::Any] {
            sampler.borrow_mut().allowed = allowed;
            let (mut idle, mut steps) = (0, 0);
            while idle < IDLE_SAMPLES && steps < SAMPLING_STEPS {
                let run = self.run(
                    &|_, ty| sampler.borrow_mut().value(ty),
                    SAMPLE_STEPS,
                    self.usual_policy(),
                );
                steps += run.steps;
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

fn whole(format: Format, value: i128) -> Float {
    Float::from_integer(format, &IBig::from(value), Rounding::NearestEven)
}

impl Sampler {
    pub(super) fn new(seed: u64, constants: Vec<Float>, allowed: Plainness) -> Sampler {
        Sampler { rng: Rng::with_seed(seed), constants, allowed }
    }

    pub(super) fn value(&mut self, ty: &Type) -> u128 {
        loop {
            let bits = match ty.form {
                Form::Pointer(_) => return u128::from(self.rng.u8(..12) == 0),
                Form::Float(format) => {
                    Expr::float(&self.float(format)).constant().unwrap_or_default()
                }
                Form::Int(int) => self.integer(int.bits),
                _ => return self.rng.u128(..2),
            };
            if Number::new(ty, bits).plainness() <= self.allowed {
                return bits;
            }
        }
    }

    fn constant(&mut self) -> Float {
        let picked = self.rng.choice(&self.constants).cloned().unwrap_or_else(|| Float::from(1f32));
        if self.rng.u8(..4) == 0 { picked.neg() } else { picked }
    }

    fn integer(&mut self, width: u32) -> u128 {
        let value = match self.rng.u8(..8) {
            0..3 => self.rng.i128(-2..10),
            3..5 => {
                let constant = self.constant().to_integer(Rounding::TowardZero);
                constant
                    .and_then(|n| i128::try_from(n).ok())
                    .unwrap_or(0)
                    .wrapping_add(self.rng.i128(-1..=1))
            }
            5 => (1i128 << (width - 1)).wrapping_sub(self.rng.i128(0..2)),
            _ => self.rng.i128(..) >> (128 - self.rng.u32(1..=width)),
        };
        Expr::signed(width, value).constant().unwrap_or_default()
    }

    fn float(&mut self, format: Format) -> Float {
        let nearest = Rounding::NearestEven;
        let magnitude = match self.rng.u8(..12) {
            0..2 => whole(format, self.rng.i128(0..4)),
            2..5 => {
                let constant = self.constant().convert(format, nearest);
                let ordinal = constant.ordinal().unwrap_or_default() + self.rng.i8(-1..=1);
                return Float::from_ordinal(format, &ordinal);
            }
            5..8 => {
                let decimal = f64::from(self.rng.u8(1..100)) * 10f64.powi(self.rng.i32(-4..4));
                Float::from(decimal).convert(format, nearest)
            }
            8 => Float::greatest(format),
            9 if self.rng.bool() => Float::nan(format),
            9 => Float::infinity(format, false),
            _ => decode(format, self.rng.u128(..) >> (129 - format.width())),
        };
        if self.rng.u8(..3) == 0 { magnitude.neg() } else { magnitude }
    }
}
