//! Tidies the witness of one fault, and says what it takes and what it comes from.

use std::sync::Arc;

use ulpine_ir::ProbeId;

use super::origin::{Origins, flows};
use super::relevant::Trial;
use super::trigger::{Caveat, Evidence, Trigger};
use super::{Extremity, tuning};
use crate::check::Kind;
use crate::decide::Search;
use crate::machine::Trace;
use crate::number::Number;

/// What a reader needs to judge a fault that is reached.
pub struct Finding {
    pub extremity: Extremity,
    /// The names of the inputs that matter. The others are as near to zero as they may be.
    pub relevant: Vec<String>,
    pub trigger: Trigger,
    pub caveats: Vec<Caveat>,
    /// The fault that made an operand's infinity or NaN.
    pub follows: Option<ProbeId>,
    pub has_zero_divisor: bool,
    /// The inputs that flow into the divisor, or else into any operand.
    pub sources: Vec<String>,
}

impl Search<'_> {
    pub(super) fn describe(
        &self,
        origins: &Origins,
        probe: ProbeId,
        run: &mut Arc<Trace>,
    ) -> Finding {
        let (kind, whole) = (self.entry.program.probes[probe.0].kind, origins.of(probe, 0));
        let is_plausible = self.extremity(run, probe) <= Extremity::PLAUSIBLE;
        let steps = match is_plausible {
            _ if run.steps > tuning::LONGEST_RUN || self.progress.is_stopped() => 0,
            _ if run.history.cycle.is_some() => 0,
            true => tuning::TIDYING_STEPS,
            false => tuning::FOLDED_TIDYING_STEPS,
        };
        let mut trial = Trial::new(self, probe, run.clone(), steps);
        trial.tidy(whole.as_ref(), is_plausible);
        *run = trial.run.clone();

        let operands = self.operands(run, probe);
        let is_zero =
            |at: usize| operands.get(at).is_some_and(|it| it.as_ref().is_some_and(Number::is_zero));
        let has_zero_divisor = matches!(kind, Kind::FloatDivByZero | Kind::IntDivByZero)
            || kind == Kind::FloatNan && is_zero(1) && (is_zero(0) || operands[0].is_none());
        let divisor = has_zero_divisor.then(|| origins.of(probe, operands.len().saturating_sub(1)));
        let origin = divisor.as_ref().unwrap_or(&whole).as_ref();
        let is_special = |it: &Number| it.extremity() == Extremity::NOT_FINITE;
        let feeds = |earlier: &ProbeId| whole.as_ref().is_none_or(|it| origins.feeds(*earlier, it));
        let follows = operands
            .iter()
            .flatten()
            .any(is_special)
            .then(|| self.earlier_faults(run, probe).find(feeds));

        // A fault of sheer size is told by the inputs that are large.
        let is_of_size = !has_zero_divisor && (!is_plausible || kind == Kind::FloatOverflow);
        trial.steps = if is_plausible { steps } else { 0 };
        let needed = trial.needed(
            |input| !is_of_size || input.part.ty.int().is_some(),
            |input| !is_of_size && flows(origin, input),
        );
        let inputs = run.inputs_for(probe).iter();
        let relevant: Vec<_> = inputs.filter(|input| needed.contains(&input.name)).collect();
        let evidence =
            Evidence { kind, has_zero_divisor, operands: &operands, origin, relevant: &relevant };
        Finding {
            extremity: self.extremity(run, probe),
            trigger: match follows.flatten() {
                Some(_) => Trigger::Consequence,
                None => evidence.trigger((is_plausible && steps > 0).then_some(&mut trial)),
            },
            caveats: evidence.caveats(self.entry.function()),
            relevant: relevant.iter().map(|input| input.name.clone()).collect(),
            follows: follows.flatten(),
            has_zero_divisor,
            sources: origin.iter().flat_map(|it| &it.inputs).map(|it| (*it).to_owned()).collect(),
        }
    }

    /// Those that are not constants of the source, and whose values are known.
    fn operands(&self, run: &Trace, probe: ProbeId) -> Vec<Option<Number>> {
        let values = run.reached[&probe].first.iter().flat_map(|first| &first.operands);
        let types = self.entry.program.probes[probe.0].operands.iter();
        types.zip(values).map(|((_, ty), bits)| Some(Number::new(ty, (*bits)?))).collect()
    }

    /// Where the run made an infinity or a NaN before it came to this probe, in order.
    fn earlier_faults(&self, run: &Trace, probe: ProbeId) -> impl Iterator<Item = ProbeId> {
        let time = |probe: &ProbeId| run.reached[probe].first.as_ref().map(|first| first.order);
        let makes_one = |other: &ProbeId| {
            let kind = self.entry.program.probes[other.0].kind;
            matches!(kind, Kind::FloatOverflow | Kind::FloatDivByZero | Kind::FloatNan)
                && time(other).is_some()
                && time(other) < time(&probe)
        };
        let mut earlier: Vec<_> = run.reached.keys().copied().filter(makes_one).collect();
        earlier.sort_by_key(time);
        earlier.into_iter()
    }
}
