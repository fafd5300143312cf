//! How much a finding is worth a maintainer's time, from 0 to 100.

use ulpine_analysis::decide::finding::{Caveat, Extremity, Trigger};

use super::{Goal, Value};
use crate::Kind;

/// The most that a fault has if it was found only with extreme inputs. All others have more.
const FOLDED: i32 = 9;
/// For each decade that a witness lies beyond the ordinary.
const PER_DECADE: i32 = -3;
/// For each input that matters, between a few and many. The more must conspire, the less they will.
const PER_INPUT: i32 = -4;
const FEW_INPUTS: usize = 3;
const MANY_INPUTS: usize = 8;
/// A point in space and one more.
const MAX_FACTORS: usize = 4;

fn of_caveat(caveat: &Caveat) -> i32 {
    match caveat {
        Caveat::StaticFunction | Caveat::GlobalState => -20,
        Caveat::NegativeInput => -14,
    }
}

fn of_trigger(trigger: Option<Trigger>) -> i32 {
    match trigger {
        Some(Trigger::AnyInput) => 90,
        Some(Trigger::Narrow) => 76,
        Some(Trigger::Computed) => 66,
        // A report of an earlier release does not say.
        Some(Trigger::Zeros) | None => 56,
        Some(Trigger::ZeroField) => 48,
        Some(Trigger::Unchecked) => 36,
        Some(Trigger::Consequence) => 34,
    }
}

fn of_kind(kind: Kind, trigger: Option<Trigger>, inputs: usize) -> i32 {
    match kind {
        // Nobody expects a float to run out of range on a few inputs of a plausible size. Any long
        // product does if all its factors are large.
        Kind::FloatOverflow if trigger == Some(Trigger::Computed) && inputs <= MAX_FACTORS => 24,
        // These hang, trap or corrupt memory, where a float only goes wrong.
        Kind::EndlessLoop | Kind::Uninitialised | Kind::Assertion => 10,
        Kind::OutOfBounds | Kind::IntDivByZero => 4,
        // Compilers define most shifts that C does not.
        Kind::Shift => -12,
        _ if !Kind::DEFAULT_CHECKS.contains(&kind) => -15,
        _ => 0,
    }
}

/// By how many conditions rule the code out. With none, a constant does, which is mostly meant. With
/// several, they contradict one another, which mostly is not.
fn of_dead_code(conditions: usize) -> i32 {
    match conditions {
        0 => 20,
        1 => 50,
        _ => 54,
    }
}

impl Goal {
    pub(super) fn priority(&self) -> u8 {
        // The witness in a report of an earlier release may be far from the mildest.
        let decades = i32::from(self.extremity.unwrap_or(0));
        if self.is_extreme() {
            // From 9 at 1e10 to 2 at the end of `float`, and 0 for what is not finite.
            let least = i32::from(self.extremity() <= Extremity::FINITE);
            return (FOLDED - (decades - 10) / 4).max(least) as u8;
        }
        let inputs = self.relevant.as_ref().map_or(0, Vec::len);
        let priority = match self.is_dead_code() {
            true => of_dead_code(self.because.len()),
            false => {
                of_trigger(self.trigger)
                    + of_kind(self.kind, self.trigger, inputs)
                    + PER_DECADE * (decades - i32::from(Extremity::ORDINARY.0)).max(0)
                    + PER_INPUT * (inputs.clamp(FEW_INPUTS, MANY_INPUTS) - FEW_INPUTS) as i32
                    + self.caveats.iter().map(of_caveat).sum::<i32>()
            }
        };
        priority.clamp(FOLDED + 1, 100) as u8
    }

    /// It is a fault, and a witness with plausible inputs was sought in vain.
    pub(super) fn is_extreme(&self) -> bool {
        self.is_fault() && self.extremity.map(Extremity) > Some(Extremity::PLAUSIBLE)
    }

    /// A report of an earlier release has only the inputs.
    pub(super) fn extremity(&self) -> Extremity {
        let of_inputs = || self.most_extreme_input().map(|(extremity, ..)| extremity);
        self.extremity.map(Extremity).or_else(of_inputs).unwrap_or_default()
    }

    /// The first of them, with its name and its value in decimal.
    pub(super) fn most_extreme_input(&self) -> Option<(Extremity, &str, String)> {
        let own = self.inputs().map(|(name, value)| (name, value, self.decimals.get(name)));
        let measured = own.chain(self.sequence.inputs()).filter_map(|(name, value, decimal)| {
            let decimal = match value {
                Value::Null => return None,
                Value::Signed(number) => number.to_string(),
                Value::Unsigned(number) => number.to_string(),
                Value::Text(text) => decimal.unwrap_or(text).clone(),
            };
            let extremity = match decimal.parse() {
                _ if decimal.contains("nan") || decimal.contains("inf") => Extremity::NOT_FINITE,
                size => Extremity::of(size.ok()?),
            };
            Some((extremity, name, decimal))
        });
        measured.reduce(|most, next| if next.0 > most.0 { next } else { most })
    }
}
