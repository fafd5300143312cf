//! Tidies the witness of one fault, and says what it takes and what it comes from.

use std::sync::Arc;

use ulpine_ir::ProbeId;

use super::origin::{Origins, stem};
use super::relevant::Trial;
use super::trigger::{Evidence, Trigger};
use super::{Extremity, tuning};
use crate::check::Kind;
use crate::decide::Search;
use crate::machine::{Input, Root, Trace};
use crate::number::Number;

/// The characters in `-2.85e19`.
const ROUND_LENGTH: usize = 8;

/// What a reader needs to judge a fault that is reached.
pub struct Finding {
    pub extremity: Extremity,
    /// The names of the inputs that matter. All the others are zero.
    pub relevant: Vec<String>,
    pub trigger: Trigger,
    /// It is in a function that no other file can call, and needs arguments that were not seen to
    /// come from any caller.
    pub needs_caller: bool,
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
        let flows = |input: &Input| whole.as_ref().is_none_or(|it| it.inputs.contains(stem(input)));
        let mut trial = Trial { search: self, probe, run: run.clone(), steps };
        trial.zero(flows);
        let extremity = self.extremity(&trial.run, probe).max(Extremity::ORDINARY);
        let used = Vec::from_iter(trial.run.inputs_for(probe).iter().map(|it| it.name.clone()));
        // What is folded away is worth rounding only if it is not round.
        let allows = |input: &Input, new: &Number| {
            (is_plausible || input.number().to_string().len() > ROUND_LENGTH)
                && new.extremity() <= extremity
                && used.contains(&input.name)
        };
        let tidy = self.shrink_within(trial.run, &[probe], steps, allows);
        if Arc::ptr_eq(&tidy, run) || self.holds_with_any_library(&tidy, probe) {
            *run = tidy;
        }

        let operands = self.operands(run, probe);
        let is_zero =
            |at: usize| operands.get(at).is_some_and(|it| it.as_ref().is_some_and(Number::is_zero));
        let has_zero_divisor = matches!(kind, Kind::FloatDivByZero | Kind::IntDivByZero)
            || kind == Kind::FloatNan && is_zero(1) && (is_zero(0) || operands[0].is_none());
        let divisor = has_zero_divisor.then(|| origins.of(probe, operands.len().saturating_sub(1)));
        let origin = divisor.as_ref().unwrap_or(&whole).as_ref();

        // An extreme witness is told by its extreme inputs.
        let mut trial = Trial {
            search: self,
            probe,
            run: run.clone(),
            steps: if is_plausible { steps } else { 0 },
        };
        let is_source = |input: &Input| origin.is_none_or(|it| it.inputs.contains(stem(input)));
        let zeros =
            trial.needed_zeros(|input| (is_plausible || has_zero_divisor) && is_source(input));
        let matters = |input: &&Input| input.given() != 0 || zeros.contains(&input.name);
        let relevant: Vec<_> = run.inputs_for(probe).iter().filter(matters).collect();

        let is_special = |it: &Number| it.extremity() == Extremity::NOT_FINITE;
        let follows = operands.iter().flatten().any(is_special).then(|| {
            self.earlier_faults(run, probe).find(|earlier| match &whole {
                Some(whole) => origins.feeds(*earlier, whole),
                None => true,
            })
        });
        let (follows, entry) = (follows.flatten(), self.entry.function());
        let evidence = Evidence { kind, has_zero_divisor, origin, relevant: &relevant };
        let is_argument =
            |input: &&Input| matches!(input.part.root, Root::Parameter(_) | Root::Pointee(_));
        Finding {
            extremity: self.extremity(run, probe),
            trigger: match follows {
                Some(_) => Trigger::Consequence,
                None => evidence.trigger((is_plausible && steps > 0).then_some(&mut trial)),
            },
            needs_caller: !entry.is_exported && relevant.iter().any(is_argument),
            relevant: relevant.iter().map(|input| input.name.clone()).collect(),
            follows,
            has_zero_divisor,
            sources: origin
                .iter()
                .flat_map(|it| &it.inputs)
                .map(|name| (*name).to_owned())
                .collect(),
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
