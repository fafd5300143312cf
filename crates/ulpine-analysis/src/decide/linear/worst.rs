//! Runs a filter on its worst input: each sample at the end of its range that the sign of the
//! impulse response asks for, so that they all add up in the last pass.

use std::iter::successors;
use std::ops::Range;
use std::sync::Arc;

use ulpine_term::expr::Expr;

use super::form::{Forms, Source};
use super::modes::Filter;
use super::tuning::{MAX_WITNESS_PASSES, NEAR_END, SHORT_WITNESS, WITNESS_TAIL};
use super::{Linear, within};
use crate::budget::Meter;
use crate::decide::Search;
use crate::decide::sample::Yield;
use crate::decide::script::Script;
use crate::decide::tuning::{CONCRETE_STEP, RUN_OVERHEAD};
use crate::formula::{Model, Outcome, Question};
use crate::machine::Trace;

/// A leaf that each pass has anew.
struct Channel {
    symbol: usize,
    leaf: Expr,
    radius: f64,
    /// The places of the inputs that it comes from, among those of its pass.
    inputs: Vec<usize>,
}

/// For each pass, the last first, the inputs that are to be at their low ends to raise an output.
type Signs = Vec<Vec<usize>>;

fn channels(free: &Trace, forms: &Forms, pass: Range<usize>) -> Vec<Channel> {
    let channel = |(symbol, source)| {
        let Source::Leaf { node: leaf, radius } = source else { return None };
        let cone = free.graph.cone(&[leaf]);
        let is_used = |place: &usize| cone.contains(&free.inputs[pass.start + place].value);
        let inputs: Vec<_> = (0..pass.len()).filter(is_used).collect();
        (!inputs.is_empty()).then_some(Channel { symbol, leaf, radius, inputs })
    };
    forms.sources().enumerate().filter_map(channel).collect()
}

fn low_inputs(channels: &[Channel], factor: impl Fn(usize) -> f64) -> Vec<usize> {
    let low = channels.iter().filter(|channel| factor(channel.symbol) < 0.0);
    low.flat_map(|channel| channel.inputs.iter().copied()).collect()
}

impl Search<'_> {
    /// Tries ever longer inputs for each output that these goals use. Only a loop that lasts has
    /// new inputs in each pass.
    pub(in crate::decide) fn drive(
        &self,
        free: &mut Trace,
        linear: &Linear,
        goals: &[Expr],
        meter: &Meter,
        take: &mut impl FnMut(&Arc<Trace>) -> Yield,
    ) -> Option<()> {
        let cut = Some(&free.cuts[linear.cut]).filter(|cut| cut.members.is_some())?;
        let ends: Vec<_> = cut.assumed.iter().chain(cut.shown.last()).map(|it| it.inputs).collect();
        // Only the limit ends an endless loop. The formulas took two passes for each of these heads.
        let ends_itself = self.entry.program.sequence_of(self.entry.function).is_some();
        let pass_steps = free.steps / if ends_itself { 1 } else { ends.len() as u64 };
        let (pass, cone) = (ends[0]..ends[1], free.graph.cone(goals));
        let direct = channels(free, &linear.last.forms, ends[ends.len() - 2]..ends[ends.len() - 1]);
        for filter in &linear.filters {
            let channels = channels(free, &filter.system.forms, pass.clone());
            let signs = |output: &Expr| {
                let form = linear.last.form(*output)?;
                let factor =
                    |symbol| form.terms.iter().find(|it| it.0 == symbol).map_or(0.0, |it| it.1);
                let earlier = filter.signs(filter.system.row(form), &channels, meter)?;
                Some([vec![low_inputs(&direct, factor)], earlier].concat())
            };
            let used = linear.outputs.iter().filter(|it| cone.contains(it) && !channels.is_empty());
            let mut all: Vec<Signs> = used.filter_map(signs).collect();
            all.dedup();
            let mut model = |is_high| self.at_ends(free, filter, &channels, is_high, meter);
            let Some(models) = all.first().and_then(|_| Some([model(false)?, model(true)?])) else {
                continue;
            };
            let script = Script::new(free, pass.clone(), &models[1]);
            let longer = |passes: &usize| {
                Some(passes + if *passes < SHORT_WITNESS { passes / 4 } else { *passes })
            };
            for longest in successors(Some(4), longer).take_while(|it| *it < 2 * MAX_WITNESS_PASSES)
            {
                for (signs, is_raised) in all.iter().flat_map(|it| [(it, true), (it, false)]) {
                    let passes = signs.len().min(longest);
                    let model = |pass: usize, input: usize| {
                        let is_low = signs[passes.checked_sub(pass + 1)?].contains(&input);
                        Some(&models[usize::from(is_low != is_raised)])
                    };
                    let supply =
                        script.supply(|pass, input| Some(script.value(model(pass, input)?, input)));
                    let steps = (meter.left().expected_work() / CONCRETE_STEP)
                        .min(free.steps + pass_steps * passes as u64);
                    let run = Arc::new(self.run(&supply, steps, self.usual_policy()));
                    meter.charge((run.steps + RUN_OVERHEAD) * CONCRETE_STEP);
                    if matches!(take(&run), Yield::All) || meter.left().is_spent() {
                        return None;
                    }
                }
                all.retain(|signs| signs.len() > longest);
            }
        }
        Some(())
    }

    /// Inputs on which a pass goes the filter's way, with each channel at one end of its range.
    fn at_ends(
        &self,
        free: &mut Trace,
        filter: &Filter,
        channels: &[Channel],
        is_high: bool,
        meter: &Meter,
    ) -> Option<Model> {
        let wanted = Script::wanted(free);
        [0.0, NEAR_END].into_iter().find_map(|part| {
            let goal = channels.iter().try_fold(filter.when, |all, channel| {
                let [least, most] = *filter.leaves.get(&channel.leaf)?;
                let slack = part * (most - least);
                let range = if is_high { [most - slack, most] } else { [least, least + slack] };
                let is_there = within(&mut free.graph, channel.leaf, range);
                Some(free.graph.and(all, is_there))
            })?;
            let work = meter.left().expected_work() / 4;
            let question = Question { wanted: &wanted, work, ..self.question(goal, meter) };
            match free.graph.solve(&question, |_| true) {
                Outcome::Sat(model) => Some(model),
                _ => None,
            }
        })
    }
}

impl Filter {
    /// For the passes before the last, as far back as they matter.
    fn signs(&self, row: Vec<f64>, channels: &[Channel], meter: &Meter) -> Option<Signs> {
        let (mut signs, mut sums, mut total) = (Signs::new(), Vec::new(), 0.0);
        self.system.response(row, meter, |factors| {
            total += channels.iter().map(|it| factors[it.symbol].abs() * it.radius).sum::<f64>();
            if signs.len() < MAX_WITNESS_PASSES {
                signs.push(low_inputs(channels, |symbol| factors[symbol]));
                sums.push(total);
            }
        })?;
        signs.truncate(1 + sums.partition_point(|sum| *sum < total * (1.0 - WITNESS_TAIL)));
        Some(signs)
    }
}
