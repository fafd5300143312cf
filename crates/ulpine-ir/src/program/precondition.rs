//! What must hold when a run starts.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Effects, FunctionId, Program};

#[derive(Default)]
pub struct Preconditions {
    /// Those on one function's parameters.
    pub particular: FxHashMap<FunctionId, Vec<Precondition>>,
    /// Those on a unit's globals and macros.
    pub general: BTreeMap<u32, Vec<Precondition>>,
}

/// A function that must return non-zero.
pub struct Precondition {
    pub function: FunctionId,
    /// Of the entry's parameters that it takes.
    pub positions: Vec<usize>,
    /// Its place among the user's assumptions, unless it comes from an `#if`.
    pub given: Option<usize>,
}

impl Program {
    /// The numbers of the user's assumptions that apply to a function.
    pub fn given_assumptions(&self, function: FunctionId) -> impl Iterator<Item = usize> {
        let steps = self.sequence_of(function).into_iter().flat_map(|sequence| &sequence.steps);
        let of_steps = steps.filter_map(|step| self.preconditions.particular.get(&step.function));
        self.preconditions(function)
            .chain(of_steps.flatten())
            .filter_map(|precondition| precondition.given)
    }

    /// The functions that run to test an entry's preconditions.
    pub fn precondition_functions(&self, entry: FunctionId) -> Vec<FunctionId> {
        self.preconditions(entry).map(|precondition| precondition.function).collect()
    }

    /// What is assumed of a unit's globals and macros holds for all that call into it, too.
    pub fn preconditions(&self, function: FunctionId) -> impl Iterator<Item = &Precondition> {
        let unit = |function: &FunctionId| self.functions[function.0].unit;
        let home = unit(&function);
        let mut units = BTreeSet::from([home]);
        if self.preconditions.general.keys().any(|other| *other != home) {
            units.extend(Effects::of_calls(self, [function]).functions.iter().map(unit));
        }
        let own =
            self.preconditions.particular.get(&function).map(Vec::as_slice).unwrap_or_default();
        let general =
            |unit| self.preconditions.general.get(&unit).map(Vec::as_slice).unwrap_or_default();
        let general = units.into_iter().flat_map(move |unit| {
            // A name means the entry's parameter or else its file's global, before another file's.
            let nearer = [own, if unit == home { &[] } else { general(home) }];
            let is_hidden = move |one: &Precondition| {
                one.given.is_some() && nearer.into_iter().flatten().any(|it| it.given == one.given)
            };
            general(unit).iter().filter(move |one| !is_hidden(one))
        });
        general.chain(own)
    }
}
