//! Tidies a witness and finds the inputs that matter, by changing many at a time and halving on
//! failure.

use std::collections::BTreeSet;
use std::sync::Arc;

use ulpine_ir::ProbeId;

use super::Extremity;
use super::ladder::encode;
use super::origin::{Origin, flows};
use super::tuning::MAX_CONSTANTS;
use crate::decide::{Search, tuning};
use crate::machine::{Input, Root, Trace};
use crate::number::Number;

/// The characters in `-2.85e19`.
const ROUND_LENGTH: usize = 8;

/// A witness that is being changed, and the steps that are left for that.
pub(super) struct Trial<'a> {
    search: &'a Search<'a>,
    probe: ProbeId,
    pub run: Arc<Trace>,
    pub steps: u64,
    /// The inputs that were asked to be zero. One whose range has no zero is at an end of it.
    zeroed: BTreeSet<String>,
}

/// An input's name, and a new encoding for it.
type Change = (String, u128);

impl<'a> Trial<'a> {
    pub(super) fn new(search: &'a Search<'a>, probe: ProbeId, run: Arc<Trace>, steps: u64) -> Self {
        Trial { search, probe, run, steps, zeroed: BTreeSet::new() }
    }

    /// Makes as many inputs zero as can be, then positive, then round. Each stage has all the steps.
    pub(super) fn tidy(&mut self, origin: Option<&Origin>, is_plausible: bool) {
        let (search, probe, steps, before) =
            (self.search, self.probe, self.steps, self.run.clone());
        for are_suspects in [false, true] {
            let is_meant = |it: &Input| it.given() != 0 && flows(origin, it) == are_suspects;
            let zeroed = self.apply(&self.changes(|_, input| is_meant(input).then_some(0)));
            self.zeroed.extend(zeroed);
        }
        let extremity = search.extremity(&self.run, probe).max(Extremity::ORDINARY);
        let used = BTreeSet::from_iter(self.run.inputs_for(probe).iter().map(|it| it.name.clone()));
        // What is folded away is worth rounding only if it is not round.
        let allows = |input: &Input, new: &Number| {
            (is_plausible
                || input.part.ty.int().is_some_and(|_| input.extremity() <= Extremity::PLAUSIBLE)
                || input.number().to_string().len() > ROUND_LENGTH)
                && new.extremity() <= extremity.max(input.number().extremity())
                && used.contains(&input.name)
                && !self.zeroed.contains(&input.name)
        };
        self.run = search.shrink_within(self.run.clone(), &[probe], steps, allows);
        self.steps = if is_plausible { steps } else { 0 };
        self.apply(&self.changes(|_, input| {
            let value = input.number().approximate().filter(|value| *value < 0.0)?;
            Some(encode(&input.part.ty, -value))
        }));
        self.try_other_end(origin);
        let is_sound = || {
            search.extremity(&self.run, probe) <= extremity
                && search.holds_with_any_library(&self.run, probe)
        };
        if !Arc::ptr_eq(&self.run, &before) && !is_sound() {
            (self.run, self.zeroed) = (before, BTreeSet::new());
        }
    }

    /// An index of -1 says less than one that is just too great, as it may be for a number in the code.
    fn try_other_end(&mut self, origin: Option<&Origin>) {
        let is_negative = |input: &&Input| {
            matches!(input.number(), Number::Int { negative: true, .. }) && flows(origin, input)
        };
        let inputs = self.run.inputs_for(self.probe).iter();
        let Some(input) = inputs.filter(|_| self.steps > 0).find(is_negative).cloned() else {
            return;
        };
        let ordinary = Extremity::ORDINARY.bound();
        let constants = self.search.constants().into_iter().map(|constant| constant.to_f64());
        let small = constants.filter(|it| (0.0..ordinary).contains(it)).map(|it| it as u32);
        let values = BTreeSet::from_iter(small.flat_map(|it| [it, it + 1]));
        for value in values.into_iter().take(MAX_CONSTANTS).map(f64::from).chain([ordinary]) {
            if !self.apply(&[(input.name.clone(), encode(&input.part.ty, value))]).is_empty() {
                return;
            }
        }
    }

    /// Whether the fault is still reached with the inputs that `new` gives.
    pub(super) fn survives(&mut self, new: impl Fn(&Input) -> Option<u128>) -> bool {
        self.attempt(&self.changes(|_, input| new(input))).is_some()
    }

    /// The names of the inputs that matter: those that could not be made zero, and those of the
    /// `doubtful` ones that must be. Once the steps are used up, the `suspects` are taken to.
    pub(super) fn needed(
        &mut self,
        is_doubtful: impl Fn(&Input) -> bool,
        is_suspect: impl Fn(&Input) -> bool,
    ) -> BTreeSet<String> {
        let is_idle = |input: &Input| input.given() == 0 || self.zeroed.contains(&input.name);
        let inputs = self.run.inputs_for(self.probe).iter().filter(|input| !is_idle(input));
        let mut needed: BTreeSet<_> = inputs.map(|input| input.name.clone()).collect();
        let [others, suspects] = [false, true].map(|kind| {
            self.changes(|position, input| {
                let other = match input.number().approximate() {
                    // The values differ, so that no difference of them is zero.
                    Some(value) if is_doubtful(input) => {
                        let unit = if input.part.ty.int().is_some() { 1.0 } else { 1.0 / 16.0 };
                        let step = 1.0 + (position % 13) as f64 * unit;
                        encode(&input.part.ty, value + step.copysign(value))
                    }
                    // That a pointer which is followed is not null goes without saying.
                    None if !self.is_followed(position) => 1,
                    _ => return None,
                };
                (is_idle(input) && is_suspect(input) == kind).then_some(other)
            })
        });
        let (mut free, mut pending) =
            (Vec::new(), vec![(&suspects[..], true), (&others[..], false)]);
        while let Some((changes, are_suspects)) = pending.pop() {
            let names = changes.iter().map(|(name, _)| name.clone());
            if changes.is_empty() || self.steps == 0 {
                needed.extend(names.filter(|_| are_suspects));
            } else if self.attempt(&[&free[..], changes].concat()).is_some() {
                free.extend_from_slice(changes);
            } else if changes.len() == 1 {
                needed.extend(names);
            } else {
                pending.extend(halves(changes).map(|half| (half, are_suspects)));
            }
        }
        needed
    }

    fn is_followed(&self, pointer: usize) -> bool {
        self.run.extents.contains_key(&pointer)
            || self.run.inputs.iter().any(|input| input.part.root == Root::Pointee(pointer))
    }

    fn changes(&self, new: impl Fn(usize, &Input) -> Option<u128>) -> Vec<Change> {
        let inputs = self.run.inputs_for(self.probe).iter().enumerate();
        inputs.filter_map(|(at, input)| Some((input.name.clone(), new(at, input)?))).collect()
    }

    /// The run with these changes, if it still reaches the fault.
    fn attempt(&mut self, changes: &[Change]) -> Option<Trace> {
        let mut inputs = self.run.assignment();
        inputs.extend(changes.iter().cloned());
        let run = self.search.vary(&self.run, &inputs);
        self.steps = self.steps.saturating_sub(run.steps + tuning::RUN_OVERHEAD);
        self.search.confirms(&run, self.probe).then_some(run)
    }

    /// Makes those of the changes that the witness bears, and gives their names.
    fn apply(&mut self, all: &[Change]) -> Vec<String> {
        let (mut pending, mut made) =
            (Vec::from_iter((!all.is_empty()).then_some(all)), Vec::new());
        while let Some(changes) = pending.pop().filter(|_| self.steps > 0) {
            match self.attempt(changes) {
                Some(run) if !self.search.is_more_fragile(&run, &self.run, &[self.probe]) => {
                    self.run = run.into();
                    made.extend(changes.iter().map(|(name, _)| name.clone()));
                }
                _ if changes.len() == 1 => {}
                _ => pending.extend(halves(changes)),
            }
        }
        made
    }
}

/// The first comes last, for a stack.
fn halves(changes: &[Change]) -> impl Iterator<Item = &[Change]> {
    changes.chunks(changes.len().div_ceil(2)).rev()
}
