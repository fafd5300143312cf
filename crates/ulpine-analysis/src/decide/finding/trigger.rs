//! What it takes to set a fault off. A reader knows that `a / b` fails if `b` is 0, and wants to hear
//! first of what is not plain from the line itself.

use serde::{Deserialize, Serialize};
use ulpine_ir::Function;
use ulpine_ir::types::Form;

use super::Extremity;
use super::ladder::encode;
use super::origin::{Origin, flows};
use super::relevant::Trial;
use crate::check::Kind;
use crate::machine::{Input, Root};
use crate::number::Number;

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
    /// A divisor is zero because a setting or some state is, as it may be before it is set.
    ZeroField,
    /// An input is used as it comes, with no check.
    Unchecked,
    /// An operand is the infinity or the NaN of an earlier fault.
    Consequence,
}

/// Why a witness may not be one that the program's own callers could give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Caveat {
    /// It has arguments for a function that only its own file can call.
    StaticFunction,
    /// It needs a global to hold a value other than zero, which other code may never put there.
    GlobalState,
    /// It has an input below zero, as few times, rates and counts are.
    NegativeInput,
}

/// What is known of a fault, once its witness is tidy.
pub(super) struct Evidence<'e> {
    pub kind: Kind,
    /// It is a division by zero, or of zero by zero.
    pub has_zero_divisor: bool,
    pub operands: &'e [Option<Number>],
    /// Of the divisor, or else of all the operands.
    pub origin: Option<&'e Origin<'e>>,
    pub relevant: &'e [&'e Input],
}

impl<'e> Evidence<'e> {
    /// The inputs that matter and flow into the operands. If none does, they chose the path.
    fn sources(&self) -> Vec<&'e Input> {
        let sources: Vec<_> =
            self.relevant.iter().copied().filter(|it| flows(self.origin, it)).collect();
        if sources.is_empty() { self.relevant.to_vec() } else { sources }
    }

    /// Without a trial, no fault is taken to be narrow.
    pub(super) fn trigger(&self, trial: Option<&mut Trial>) -> Trigger {
        let (sources, operations) = (self.sources(), self.origin.map_or(0, |it| it.operations));
        let is_constant = self.origin.is_some_and(|origin| origin.inputs.is_empty());
        let are_zero = sources.iter().all(|input| input.number().is_zero());
        let is_short = |it: &&Input| it.part.ty.int().is_some_and(|int| int.bits <= 16);
        let is_small = |it: &Number| it.extremity() <= Extremity::ORDINARY;
        match self.kind {
            _ if is_constant && self.origin.is_some_and(|it| it.has_hidden_state) => {
                Trigger::ZeroField
            }
            _ if sources.is_empty() => Trigger::AnyInput,
            // Only a run knows the bounds of what a pointer points into.
            Kind::OutOfBounds if self.operands.is_empty() => Trigger::Unchecked,
            Kind::OutOfBounds => self.by_width(&sources, trial),
            Kind::EndlessLoop | Kind::Uninitialised => Trigger::Computed,
            _ if is_constant => Trigger::Computed,
            _ if self.has_zero_divisor => match sources[..] {
                [_, _, ..] if are_zero => Trigger::Zeros,
                [only] if are_zero && !matches!(only.part.root, Root::Parameter(_)) => {
                    Trigger::ZeroField
                }
                _ if are_zero || operations == 0 => Trigger::Unchecked,
                _ => Trigger::Narrow,
            },
            // Everyone knows that `exp` soon overflows.
            Kind::FloatOverflow
                if operations <= 2 && self.operands.iter().flatten().all(is_small) =>
            {
                Trigger::Unchecked
            }
            Kind::FloatOverflow => Trigger::Computed,
            // Every value of a short integer is an ordinary one.
            Kind::IntOverflow if sources.iter().all(is_short) => Trigger::Computed,
            Kind::IntOverflow => Trigger::Unchecked,
            _ if are_zero && sources.len() > 1 => Trigger::Zeros,
            _ if are_zero => Trigger::Unchecked,
            _ => self.by_width(&sources, trial),
        }
    }

    /// By whether these inputs may as well be far greater.
    fn by_width(&self, sources: &[&Input], trial: Option<&mut Trial>) -> Trigger {
        let is_float = |input: &Input| matches!(input.part.ty.form, Form::Float(_));
        let has_floats = sources.iter().any(|input| is_float(input));
        // Among floats, an integer mostly selects or counts. It is the other way with an index.
        let scales_floats =
            has_floats && (self.kind != Kind::OutOfBounds || sources.iter().all(|it| is_float(it)));
        let greater = |input: &Input| {
            let position = sources.iter().position(|source| source.name == input.name)?;
            let value =
                input.number().approximate().filter(|_| is_float(input) == scales_floats)?;
            // The factors differ, so that a coincidence does not survive.
            let factor = 1000.0 + 337.0 * position as f64;
            Some(encode(
                &input.part.ty,
                if value == 0.0 && !scales_floats { factor } else { value * factor },
            ))
        };
        let is_computed = match self.origin {
            Some(origin) => origin.operations > 1 && scales_floats,
            None => sources.len() > 1,
        };
        match trial.is_none_or(|trial| trial.survives(greater)) {
            false => Trigger::Narrow,
            true if is_computed => Trigger::Computed,
            true => Trigger::Unchecked,
        }
    }

    pub(super) fn caveats(&self, entry: &Function) -> Vec<Caveat> {
        let sources = self.sources();
        let is_argument =
            |it: &&Input| matches!(it.part.root, Root::Parameter(_) | Root::Pointee(_));
        let is_state =
            |it: &&Input| matches!(it.part.root, Root::Global(_)) && !it.number().is_zero();
        let is_negative = |it: &&Input| it.number().approximate().is_some_and(|value| value < 0.0);
        let unforeseen = || sources.iter().filter(|input| input.range.is_none());
        let all = [
            (Caveat::StaticFunction, !entry.is_exported && unforeseen().any(is_argument)),
            (Caveat::GlobalState, unforeseen().any(is_state)),
            (Caveat::NegativeInput, unforeseen().any(is_negative)),
        ];
        all.into_iter().filter_map(|(caveat, holds)| holds.then_some(caveat)).collect()
    }
}
