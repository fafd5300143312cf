//! Finds the inputs of a witness that matter, by changing many at a time and halving on failure.

use std::sync::Arc;

use ulpine_ir::ProbeId;

use super::ladder::encode;
use crate::decide::{Search, tuning};
use crate::machine::{Input, Trace};

/// A witness that is being changed, and the steps that are left for that.
pub(super) struct Trial<'a> {
    pub search: &'a Search<'a>,
    pub probe: ProbeId,
    pub run: Arc<Trace>,
    pub steps: u64,
}

/// Inputs by name, each with a new encoding.
type Changes = [(String, u128)];

impl Trial<'_> {
    fn changes(&self, new: impl Fn(usize, &Input) -> Option<u128>) -> Vec<(String, u128)> {
        let inputs = self.run.inputs_for(self.probe).iter().enumerate();
        inputs.filter_map(|(at, input)| Some((input.name.clone(), new(at, input)?))).collect()
    }

    /// The run with these changes, if it still reaches the fault.
    fn attempt(&mut self, changes: &Changes) -> Option<Trace> {
        let mut inputs = self.run.assignment();
        inputs.extend(changes.iter().cloned());
        let run = self.search.vary(&self.run, &inputs);
        self.steps = self.steps.saturating_sub(run.steps + tuning::RUN_OVERHEAD);
        self.search.confirms(&run, self.probe).then_some(run)
    }

    /// Whether the fault is still reached with the inputs that `new` gives.
    pub(super) fn survives(&mut self, new: impl Fn(&Input) -> Option<u128>) -> bool {
        self.attempt(&self.changes(|_, input| new(input))).is_some()
    }

    /// Sets to zero all the inputs that can be. The `suspects` are likely to be needed.
    pub(super) fn zero(&mut self, is_suspect: impl Fn(&Input) -> bool) {
        let of = |kind: bool| {
            self.changes(|_, it| (it.given() != 0 && is_suspect(it) == kind).then_some(0))
        };
        let (others, suspects) = (of(false), of(true));
        let mut pending = vec![&suspects[..], &others[..]];
        while let Some(changes) = pending.pop().filter(|_| self.steps > 0) {
            if changes.is_empty() {
                continue;
            }
            let (search, old, probe) = (self.search, self.run.clone(), self.probe);
            match self.attempt(changes) {
                Some(run) if !search.is_more_fragile(&run, &old, &[probe]) => self.run = run.into(),
                _ if changes.len() == 1 => {}
                _ => pending.extend(changes.chunks(changes.len().div_ceil(2)).rev()),
            }
        }
    }

    /// The names of the inputs that are zero, and that were not found to be free to be otherwise.
    /// Once the steps are used up, the `suspects` count as needed and the others do not.
    pub(super) fn needed_zeros(&mut self, is_suspect: impl Fn(&Input) -> bool) -> Vec<String> {
        let of = |kind: bool| {
            self.changes(|position, input| {
                let is_zero = input.given() == 0 && input.part.ty.pointee().is_none();
                // Floats that differ, so that no difference of them is zero.
                let other = 1.0 + (position % 13) as f64 / 16.0;
                (is_zero && is_suspect(input) == kind).then(|| encode(&input.part.ty, other))
            })
        };
        let (others, suspects) = (of(false), of(true));
        let (mut free, mut needed) = (Vec::new(), Vec::new());
        let mut pending = vec![(&suspects[..], true), (&others[..], false)];
        while let Some((changes, are_suspects)) = pending.pop() {
            let names = changes.iter().map(|(name, _)| name.clone());
            if changes.is_empty() || self.steps == 0 {
                needed.extend(names.filter(|_| are_suspects));
            } else if self.attempt(&[&free[..], changes].concat()).is_some() {
                free.extend_from_slice(changes);
            } else if changes.len() == 1 {
                needed.extend(names);
            } else {
                let halves = changes.chunks(changes.len().div_ceil(2)).rev();
                pending.extend(halves.map(|half| (half, are_suspects)));
            }
        }
        needed
    }
}
