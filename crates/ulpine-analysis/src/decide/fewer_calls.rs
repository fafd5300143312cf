//! Leaves out the calls that a witness for `--step` does not need: long runs of them first.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use ulpine_ir::ProbeId;

use super::script::name_behind;
use super::{Assignment, Search, tuning};
use crate::machine::{Input, Root, Trace};
use crate::state::owner;

impl Search<'_> {
    /// It takes about so many steps at most.
    pub(super) fn with_fewer_calls(
        &self,
        mut run: Arc<Trace>,
        probes: &[ProbeId],
        steps: u64,
    ) -> Arc<Trace> {
        if self.entry.program.sequence_of(self.entry.function).is_none()
            || run.history.cycle.is_some()
        {
            return run;
        }
        // The last pass has the fault, or ends the sequence.
        let count = |run: &Trace| run.history.passes.len().saturating_sub(1);
        let (mut length, mut spent) = (count(&run).div_ceil(2), 0);
        while length > 0 {
            let mut start = 0;
            while start + length <= count(&run) && spent + run.steps < steps {
                let [first, end] =
                    [start, start + length].map(|at| run.history.passes[at].first_input);
                let inputs = self.without(&run, first..end);
                let attempt = self.replay(&inputs, run.steps, run.float_choices.policy);
                spent += attempt.steps + tuning::RUN_OVERHEAD;
                if probes.iter().all(|probe| self.confirms(&attempt, *probe))
                    && count(&attempt) < count(&run)
                    && (run.wrapped_a_shift() || !attempt.wrapped_a_shift())
                    && !self.is_more_fragile(&attempt, &run, probes)
                {
                    run = Arc::new(attempt);
                } else {
                    start += length;
                }
            }
            length /= 2;
        }
        run
    }

    /// The run's inputs, less the draws among these and what lies behind those.
    fn without(&self, run: &Trace, dropped: Range<usize>) -> Assignment {
        let (mut inputs, mut drawn) = (Assignment::default(), FxHashMap::default());
        for (number, input) in run.inputs.iter().enumerate() {
            let owner = owner(run, number);
            let name = match (run.inputs[owner].part.root, input.part.root) {
                (Root::Draw(_), _) if dropped.contains(&owner) => continue,
                (_, Root::Draw(draw)) => {
                    let name = Input::draw_name(self.entry.program, draw, drawn.len() + 1);
                    drawn.entry(number).or_insert(name).clone()
                }
                _ => name_behind(run, input, &drawn),
            };
            inputs.insert(name, input.given());
        }
        inputs
    }
}
