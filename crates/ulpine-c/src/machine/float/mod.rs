//! Arithmetic in which the compiler or the processor has a choice.

use super::Machine;
use super::scalar::Scalar;
use crate::formula::Expr;
use crate::ir::FloatStep;

/// How a run with given inputs makes those choices.
#[derive(Clone, Copy, Default)]
pub(crate) struct Policy {}

/// The choices that a run has met.
#[derive(Default)]
pub(crate) struct Choices {}

impl Machine<'_> {
    pub(super) fn float_step(&mut self, step: &FloatStep, args: &[Scalar], _guard: Expr) -> Scalar {
        let FloatStep::Apply(op) = step;
        self.apply(*op, args)
    }
}
