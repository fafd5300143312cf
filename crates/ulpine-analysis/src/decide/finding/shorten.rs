//! Cuts the loops of a long witness short. It then reads better, and each later try at it costs less.

use rustc_hash::FxHashMap;
use ulpine_ir::ProbeId;

use super::ladder::{Mildest, encode};
use super::tuning::{COUNTS, LONGEST_RUN, SHORT_RUN};
use crate::decide::Assignment;
use crate::machine::{Input, Root, Trace};

impl Mildest<'_> {
    pub(super) fn shorten(&mut self) {
        let search = self.search;
        for (&probe, (extremity, run)) in &mut self.witnesses {
            let is_long = run.steps > SHORT_RUN.0 || elements(run) > SHORT_RUN.1;
            if !is_long || run.steps > LONGEST_RUN || search.progress.is_stopped() {
                continue;
            }
            let is_better = |new: &Trace| {
                new.steps < run.steps
                    && search.confirms(new, probe)
                    && search.extremity(new, probe) <= *extremity
                    && !search.is_more_fragile(new, run, &[probe])
                    && search.holds_with_any_library(new, probe)
            };
            let starts = [run.assignment(), from_last_pass(run, probe)];
            let tries = COUNTS.iter().flat_map(|count| starts.iter().map(move |it| (it, *count)));
            let shorter = tries
                .filter_map(|(inputs, count)| with_counts(run, inputs, count))
                .map(|inputs| search.vary(run, &inputs))
                .find(is_better);
            if let Some(shorter) = shorter {
                (*extremity, *run) = (search.extremity(&shorter, probe), shorter.into());
            }
        }
    }
}

/// How many elements the run has read of arrays, beyond the first of each.
fn elements(run: &Trace) -> usize {
    run.inputs.iter().filter(|input| input.part.element > 0).count()
}

/// The inputs, with no more than this in each integer that is no element of an array. `None` if
/// none had more.
fn with_counts(run: &Trace, inputs: &Assignment, count: u32) -> Option<Assignment> {
    let is_greater = |input: &&Input| {
        input.part.ty.int().is_some()
            && !input.name.ends_with(']')
            && input.number().approximate().is_some_and(|value| value > count.into())
    };
    let lowered = |input: &Input| (input.name.clone(), encode(&input.part.ty, count.into()));
    let counts: Vec<_> = run.inputs.iter().filter(is_greater).map(lowered).collect();
    (!counts.is_empty()).then(|| inputs.clone().into_iter().chain(counts).collect())
}

/// The inputs, with the element of each array that was read last in the place of the first.
fn from_last_pass(run: &Trace, probe: ProbeId) -> Assignment {
    let (mut inputs, mut firsts) = (run.assignment(), FxHashMap::default());
    for input in run.inputs_for(probe).iter().filter(|it| matches!(it.part.root, Root::Pointee(_)))
    {
        let first = *firsts.entry((input.part.root, &input.part.designator)).or_insert(&input.name);
        inputs.insert(first.clone(), input.given());
    }
    inputs
}
