//! What it takes to set a fault off. A reader knows that `a / b` fails if `b` is 0, and wants to hear
//! first of what is not plain from the line itself.

use serde::{Deserialize, Serialize};
use ulpine_ir::types::Form;

use super::ladder::encode;
use super::origin::{Origin, stem};
use super::relevant::Trial;
use crate::check::Kind;
use crate::machine::Input;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trigger {
    /// No input was found to matter.
    AnyInput,
    /// It happens for some values and not for much greater ones: a coincidence, or a gap in a check.
    Narrow,
    /// A value that is computed from the inputs goes out of its range.
    Computed,
    /// Several inputs are zero together, as in a vector with no length.
    Zeros,
    /// An input is used as it comes, with no check.
    Unchecked,
    /// An operand is the infinity or the NaN of an earlier fault.
    Consequence,
}

/// What is known of a fault, once its witness is tidy.
pub(super) struct Evidence<'e> {
    pub kind: Kind,
    /// It is a division by zero, or of zero by zero.
    pub has_zero_divisor: bool,
    /// Of the divisor, or else of all the operands.
    pub origin: Option<&'e Origin<'e>>,
    pub relevant: &'e [&'e Input],
}

impl Evidence<'_> {
    /// Without a trial, no fault is taken to be narrow.
    pub(super) fn trigger(&self, trial: Option<&mut Trial>) -> Trigger {
        let flows = |it: &&Input| self.origin.is_none_or(|origin| origin.inputs.contains(stem(it)));
        let sources: Vec<_> = self.relevant.iter().copied().filter(flows).collect();
        let operations = self.origin.map_or(0, |origin| origin.operations);
        let are_zero = |inputs: &[&Input]| inputs.iter().all(|input| input.number().is_zero());
        let is_short = |it: &&Input| it.part.ty.int().is_some_and(|int| int.bits <= 16);
        match self.kind {
            _ if sources.is_empty() && self.origin.is_some_and(|it| it.has_hidden_state) => {
                Trigger::Unchecked
            }
            _ if self.relevant.is_empty() => Trigger::AnyInput,
            // The operands are constants on some path.
            _ if sources.is_empty() && self.origin.is_some_and(|it| it.inputs.is_empty()) => {
                if self.kind == Kind::OutOfBounds {
                    self.by_width(self.relevant, trial)
                } else {
                    Trigger::Computed
                }
            }
            _ if self.has_zero_divisor => match (are_zero(&sources), sources.len()) {
                (true, 0 | 1) => Trigger::Unchecked,
                (true, _) => Trigger::Zeros,
                (false, _) if operations == 0 => Trigger::Unchecked,
                (false, _) => Trigger::Narrow,
            },
            Kind::FloatOverflow if operations == 0 && sources.len() == 1 => Trigger::Unchecked,
            Kind::FloatOverflow | Kind::EndlessLoop | Kind::Uninitialised => Trigger::Computed,
            // Every value of a short integer is an ordinary one.
            Kind::IntOverflow if !sources.is_empty() && sources.iter().all(is_short) => {
                Trigger::Computed
            }
            Kind::IntOverflow => Trigger::Unchecked,
            _ if are_zero(&sources) => {
                if sources.len() > 1 {
                    Trigger::Zeros
                } else {
                    Trigger::Unchecked
                }
            }
            _ => self.by_width(&sources, trial),
        }
    }

    /// By whether these inputs may as well be far greater.
    fn by_width(&self, sources: &[&Input], trial: Option<&mut Trial>) -> Trigger {
        let greater = |input: &Input| {
            let position = sources.iter().position(|source| source.name == input.name)?;
            let value = input.number().approximate()?;
            // The factors differ, so that a coincidence does not survive.
            Some(encode(&input.part.ty, value * (1000.0 + 337.0 * position as f64)))
        };
        let is_float = |input: &&Input| matches!(input.part.ty.form, Form::Float(_));
        let is_computed = self.origin.is_some_and(|origin| origin.operations > 1);
        match trial.is_none_or(|trial| trial.survives(greater)) {
            false => Trigger::Narrow,
            true if is_computed && sources.iter().any(is_float) => Trigger::Computed,
            true => Trigger::Unchecked,
        }
    }
}
