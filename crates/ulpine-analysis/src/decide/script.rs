//! Gives a run its inputs pass by pass, after the pattern of one pass of a run with free inputs.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;
use ulpine_ir::types::Type;
use ulpine_term::expr::Expr;

use crate::formula::Model;
use crate::machine::{Input, Root, Trace, stem};

pub(super) struct Script<'a> {
    /// The inputs of the pass.
    pub pass: &'a [Input],
    /// By their stem, the places there of those that it takes.
    places: FxHashMap<String, Vec<usize>>,
    /// The values of the inputs that are no part of a pass, by their stem.
    others: FxHashMap<String, u128>,
}

impl<'a> Script<'a> {
    /// What a model must have values for.
    pub(super) fn wanted(free: &Trace) -> Vec<Expr> {
        free.inputs.iter().flat_map(|input| [input.value, input.nan_bits, input.taken]).collect()
    }

    /// The model says which of the inputs the pass takes, and gives the others their values.
    pub(super) fn new(free: &'a Trace, pass: Range<usize>, model: &Model) -> Self {
        let is_taken = |input: &Input| model.bits(input.taken) == 1;
        let (pass, mut places) = (&free.inputs[pass], FxHashMap::<_, Vec<_>>::default());
        for (place, input) in pass.iter().enumerate().filter(|(_, input)| is_taken(input)) {
            places.entry(input.stem()).or_default().push(place);
        }
        let value = |input: &Input| (input.stem(), input.encoding(|expr| model.bits(expr)));
        let others = free.inputs.iter().rev().filter(|input| is_taken(input)).map(value).collect();
        Script { pass, places, others }
    }

    pub(super) fn value(&self, model: &Model, place: usize) -> u128 {
        self.pass[place].encoding(|expr| model.bits(expr))
    }

    /// `value` is given the number of a pass and an input's place in it. Where it has none the input
    /// is zero, which ends a sequence of steps. No pointer is null.
    pub(super) fn supply(
        &self,
        value: impl Fn(usize, usize) -> Option<u128>,
    ) -> impl Fn(&str, &Type) -> u128 {
        by_occurrence(move |stem, count, ty| match self.places.get(stem) {
            _ if ty.pointee().is_some() => 0,
            Some(places) => value(count / places.len(), places[count % places.len()]).unwrap_or(0),
            None => self.others.get(stem).copied().unwrap_or(0),
        })
    }
}

/// `value` is given an input's stem, and how many inputs before it had that stem.
pub(super) fn by_occurrence(
    value: impl Fn(&str, usize, &Type) -> u128,
) -> impl Fn(&str, &Type) -> u128 {
    // A run that starts again asks for the same names.
    let seen = RefCell::new(FxHashMap::<String, FxHashMap<String, usize>>::default());
    move |name, ty| {
        let (stem, mut seen) = (stem(name), seen.borrow_mut());
        let names = seen.entry(stem.clone()).or_default();
        let next = names.len();
        value(&stem, *names.entry(name.to_owned()).or_insert(next), ty)
    }
}

/// The name that an input has in another run, which draws only some of this one's values.
/// `renamed` has the new name of each draw so far, by its number.
pub(super) fn name_behind(
    free: &Trace,
    input: &Input,
    renamed: &FxHashMap<usize, String>,
) -> String {
    let mut root = input.part.root;
    while let Root::Pointee(pointer) = root {
        if let Some(name) = renamed.get(&pointer) {
            return input.name.replacen(&free.inputs[pointer].name, name, 1);
        }
        root = free.inputs[pointer].part.root;
    }
    input.name.clone()
}
