//! Looks for the faults that take millions of passes, as when a float clock stalls or an integrator
//! winds up. It repeats a short cycle of inputs, in an endless loop or that of `--step`.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use ulpine::{Float, Rounding};
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{FunctionId, ProbeId};
use ulpine_term::expr::Expr;

use super::depth::{Depth, SHORT_UNWIND};
use super::inquiry::{Grant, Inquiry};
use super::script::by_occurrence;
use super::{Assignment, Search, tuning};
use crate::budget::{Budget, Meter, Work};
use crate::formula::Question;
use crate::machine::float::Policy;
use crate::machine::{Cycle, Input, LoopId, Repetition, Supply, Trace};
use crate::timings::Stage;

/// The keys by which an [`Assignment`] holds a cycle. No input has such a name.
const KEYS: [&str; 4] = ["#function", "#block", "#period", "#count"];

/// Which end of its range each input of a pass is at, by its place there.
#[derive(Clone, Copy, PartialEq)]
enum Levels {
    High,
    Low,
    /// High and low by turns, as a set point and a measurement must be to make an error.
    Apart,
    Crossed,
    /// Each input changes its end at each pass.
    Alternating,
}

#[derive(Clone)]
struct Pattern {
    levels: Levels,
    /// The values of the choice of step in one turn. An endless loop has none.
    steps: Vec<u128>,
}

/// The inputs of a pass, by their stem, with the range of each that has one.
type Ends = IndexMap<String, Option<[f64; 2]>>;

impl Search<'_> {
    /// Spends a little in early rounds, and half of what the open probes have left in their last.
    pub(super) fn run_long(
        &self,
        inquiry: &mut Inquiry,
        grants: &mut BTreeMap<ProbeId, Grant>,
        slice: Work,
    ) {
        let loops: Vec<_> =
            inquiry.long_loops.iter().copied().filter(|it| self.lasts(*it)).collect();
        let is_due = |probe: &ProbeId| {
            inquiry.open.contains_key(probe)
                && !inquiry.run_long.contains(probe)
                && !grants[probe].left.is_spent()
        };
        let probes: Vec<_> =
            grants.keys().copied().filter(|it| !loops.is_empty() && is_due(it)).collect();
        let left =
            probes.iter().map(|probe| grants[probe].left).fold(Budget::default(), Budget::max);
        if probes.is_empty() || self.progress.is_stopped() {
            return;
        }
        let is_last = left.expected_work() / tuning::SLICES_IN_NEXT_ROUND < slice
            || probes.iter().any(|probe| inquiry.open[probe].depths.len() <= 1);
        let work = if is_last { Work::MAX } else { slice.saturating_mul(tuning::LONG_RUN_SLICES) };
        let (meter, mut is_finished) = (Meter::new(left.share(2).at_most(work)), true);
        self.timed(Stage::Sampling, || {
            for at in loops {
                is_finished &= self.try_patterns(inquiry, &probes, at, &meter);
            }
        });
        let share = meter.spent().share(probes.len());
        for probe in probes.iter().filter(|probe| inquiry.open.contains_key(probe)) {
            grants.entry(*probe).and_modify(|grant| grant.left = grant.left.less(share));
        }
        inquiry.run_long.extend(probes.into_iter().filter(|_| is_last || is_finished));
    }

    /// No test can come of an endless loop.
    pub(super) fn lasts(&self, (function, head): LoopId) -> bool {
        let mut loops = self.entry.program.functions[function.0].loops.iter();
        match self.entry.program.sequence_of(self.entry.function) {
            Some(sequence) => function == sequence.driver,
            None => {
                !self.settings.must_return && loops.any(|it| it.blocks.start == head && it.endless)
            }
        }
    }

    /// Says whether more work would have found no more.
    fn try_patterns(
        &self,
        inquiry: &mut Inquiry,
        probes: &[ProbeId],
        at: LoopId,
        meter: &Meter,
    ) -> bool {
        let (ends, outer) = self.ends_of_inputs(inquiry, at, meter);
        let (patterns, mut is_finished) = (self.patterns(ends.len()), true);
        for (number, pattern) in patterns.iter().enumerate() {
            loop {
                let is_open = |probe: &ProbeId| inquiry.open.contains_key(probe);
                let watched: Vec<_> = probes.iter().copied().filter(is_open).collect();
                // The first are the likeliest, and one whose state comes round takes next to nothing.
                let (all, is_last) = (meter.left(), number + 1 == patterns.len());
                let left =
                    if is_last { all } else { all.less(all.share(tuning::LATER_PATTERNS_PART)) };
                if watched.is_empty() || left.is_spent() || self.progress.is_stopped() {
                    return watched.is_empty();
                }
                let run = Arc::new(self.follow(pattern, [&ends, &outer], at, &watched, left));
                meter.charge((run.steps + tuning::RUN_OVERHEAD) * tuning::CONCRETE_STEP);
                is_finished &= !run.history.is_unfinished && !run.exhausted;
                inquiry.settle(self, &run);
                if watched.iter().all(|probe| inquiry.open.contains_key(probe)) {
                    break;
                }
            }
        }
        is_finished
    }

    /// Those of a pass, and all the others.
    fn ends_of_inputs(&self, inquiry: &Inquiry, at: LoopId, meter: &Meter) -> (Ends, Ends) {
        let mut free = self.run_free(Depth::Inductive(0), &inquiry.long_loops);
        meter.charge(free.steps * tuning::SYMBOLIC_STEP);
        let loops = &self.entry.program.functions[at.0.0].loops;
        let span = loops.iter().find(|it| it.blocks.start == at.1).map(|it| it.span);
        let cut = free.cuts.iter().find(|cut| Some(cut.at) == span && cut.members.is_some());
        let Some((before, after)) = cut.and_then(|cut| cut.assumed.first().zip(cut.shown.get(1)))
        else {
            return Default::default();
        };
        let (pass, when) = (before.inputs..after.inputs, after.when);
        let mut by_guard: IndexMap<Expr, Vec<usize>> = IndexMap::new();
        for (number, input) in
            free.inputs.iter().enumerate().filter(|it| it.1.part.ty.pointee().is_none())
        {
            let guard = if pass.contains(&number) { input.taken } else { Expr::TRUE };
            by_guard.entry(guard).or_default().push(number);
        }
        let (mut ends, mut outer) = (Ends::new(), Ends::new());
        for (guard, numbers) in by_guard {
            let values = numbers.iter().map(|number| free.inputs[*number].value);
            let wanted: Vec<_> = values.filter(|value| super::linear::fits(value.sort)).collect();
            let goal = free.graph.and(when, guard);
            let question = Question { wanted: &wanted, ..self.question(goal, meter) };
            let ranges =
                wanted.first().and_then(|_| free.graph.enclose(&question)).unwrap_or_default();
            for number in numbers {
                let (input, all) = (
                    &free.inputs[number],
                    if pass.contains(&number) { &mut ends } else { &mut outer },
                );
                all.entry(input.stem()).or_insert(
                    ranges.get(&input.value).copied().or_else(|| integer_range(&free, input)),
                );
            }
        }
        self.choice().map(|choice| ends.shift_remove(choice));
        (ends, outer)
    }

    /// The name of the input that picks the step.
    fn choice(&self) -> Option<&str> {
        let program = self.entry.program;
        program.sequence_of(self.entry.function).map(|sequence| &*program.draws[sequence.choice].0)
    }

    fn patterns(&self, inputs: usize) -> Vec<Pattern> {
        use Levels::*;
        let count =
            self.entry.program.sequence_of(self.entry.function).map_or(0, |it| it.steps.len());
        // In the user's order. The remainder picks the step, and zero would end the run.
        let all =
            Vec::from_iter((0..count as u128).map(|at| if at == 0 { count as u128 } else { at }));
        let each = all.clone().into_iter().map(|step| vec![step]).filter(|_| count > 1);
        let turns: Vec<_> = [all].into_iter().chain(each).collect();
        let levels: &[_] = match inputs {
            0 => &[High],
            1 => &[High, Low, Alternating],
            _ => &[High, Apart, Low, Crossed, Alternating],
        };
        let with =
            |&levels| turns.iter().map(move |steps| Pattern { levels, steps: steps.clone() });
        levels.iter().flat_map(with).collect()
    }

    fn follow(
        &self,
        pattern: &Pattern,
        [ends, outer]: [&Ends; 2],
        at: LoopId,
        watched: &[ProbeId],
        budget: Budget,
    ) -> Trace {
        let Pattern { levels, steps } = pattern;
        let period = steps.len().max(1) * if *levels == Levels::Alternating { 2 } else { 1 };
        let supply = by_occurrence(|stem, count, ty| match ends.get_full(stem) {
            _ if Some(stem) == self.choice() => {
                steps[count % steps.len()] * u128::from(count < 2 * period)
            }
            Some((place, _, range)) => end_of(ty, *range, levels.is_high(place, count)),
            None if ty.int().is_some() => 1,
            None => end_of(ty, outer.get(stem).copied().flatten(), true),
        });
        let (cycle, deadline) =
            (Cycle { at, period, count: u64::MAX }, Instant::now().checked_add(budget.time));
        let steps = budget.expected_work() / tuning::CONCRETE_STEP;
        let mut limits = self.limits(SHORT_UNWIND, steps, self.usual_policy());
        limits.stop = self.progress.stop_flag();
        self.entry.repeat(Supply::Given(&supply), limits, Repetition { cycle, watched, deadline })
    }

    /// The run, if the assignment has a cycle.
    pub(super) fn replay_cycle(
        &self,
        assignment: &Assignment,
        steps: u64,
        policy: Policy,
    ) -> Option<Trace> {
        let [function, head, period] =
            [0, 1, 2].map(|key| Some(*assignment.get(KEYS[key])? as usize));
        let (at, count) = ((FunctionId(function?), head?), *assignment.get(KEYS[3])? as u64);
        let repetition = Repetition {
            cycle: Cycle { at, period: period?, count },
            watched: &[],
            deadline: None,
        };
        let supply = |name: &str, _: &Type| assignment.get(name).copied().unwrap_or(0);
        Some(self.entry.repeat(
            Supply::Given(&supply),
            self.limits(SHORT_UNWIND, steps, policy),
            repetition,
        ))
    }
}

impl Trace {
    /// What an [`Assignment`] needs beside the inputs, to make the same run again.
    pub(super) fn cycle_entries(&self) -> FxHashMap<String, u128> {
        let entries = |Cycle { at, period, count }| {
            let values = [at.0.0 as u128, at.1 as u128, period as u128, count.into()];
            KEYS.map(str::to_owned).into_iter().zip(values).collect()
        };
        self.history.cycle.map(entries).unwrap_or_default()
    }
}

impl Levels {
    fn is_high(self, place: usize, occurrence: usize) -> bool {
        match self {
            Levels::High => true,
            Levels::Low => false,
            Levels::Apart => place.is_multiple_of(2),
            Levels::Crossed => !place.is_multiple_of(2),
            Levels::Alternating => occurrence.is_multiple_of(2),
        }
    }
}

fn integer_range(free: &Trace, input: &Input) -> Option<[f64; 2]> {
    let (int, ends) = (input.part.ty.int()?, free.graph.range(input.value)?);
    let value = |end: Expr| {
        if int.signed { end.signed_constant() } else { end.constant().map(|it| it as i128) }
    };
    Some([value(ends[0])? as f64, value(ends[1])? as f64])
}

/// With no range, a float or a wide integer is 1 or -1. A narrow one is a converter's reading.
fn end_of(ty: &Type, range: Option<[f64; 2]>, is_high: bool) -> u128 {
    let value = match ty.form {
        Form::Float(format) => {
            let end = range.unwrap_or([-1.0, 1.0])[usize::from(is_high)];
            let end = end.clamp(-tuning::LONG_RUN_INPUT, tuning::LONG_RUN_INPUT);
            let end = range.map_or(end, |[least, most]| end.clamp(least, most));
            // A range that ends at zero holds both zeros, and the positive one reads better.
            Expr::float(&Float::from(end + 0.0).convert(format, Rounding::NearestEven))
        }
        Form::Int(int) if range.is_some() => {
            int.constant(range.unwrap_or_default()[usize::from(is_high)] as i128)
        }
        Form::Int(int) => int.constant(match (int.bits <= 16, is_high) {
            (true, true) => int.greatest() as i128,
            (true, false) => int.least(),
            (false, true) => 1,
            (false, false) => -i128::from(int.signed),
        }),
        Form::Bool => Expr::bool(is_high),
        _ => Expr::FALSE,
    };
    value.constant().unwrap_or_default()
}
