//! Bounds for linear filters, whose ranges are not inductive, and the inputs that come nearest them.
//!
//! `reader` turns a pass into affine forms, `modes` finds the linear systems in those, `system`
//! bounds them, and `worst` runs the code on the input that drives one furthest.

mod form;
mod modes;
mod reader;
mod system;
mod tuning;
mod worst;

use modes::{Filter, Passing, floats};
pub(super) use reader::fits;
use reader::{Mode, Reader, Reading};
use rustc_hash::FxHashSet;
use tuning::{MAX_HYPOTHESES, MAX_STATES};
use ulpine::{Class, Float, Op, Rounding};
use ulpine_filter::Interval;
use ulpine_term::expr::{Expr, Sort};

use super::{Search, thresholds};
use crate::budget::Meter;
use crate::formula::{Enclosures, Graph};
use crate::machine::{Head, Trace};

/// What is known of the filters in one cut loop.
pub(super) struct Linear {
    /// It holds in each real run.
    pub facts: Expr,
    cut: usize,
    filters: Vec<Filter>,
    /// The pass that stands for all those after the cut.
    last: Reading,
    /// The affine floats of that pass that the goals do more with than add and scale them.
    outputs: Vec<Expr>,
}

/// The ends as constants of a float's format, rounded outward.
fn ends(float: Expr, [least, most]: [f64; 2]) -> [Expr; 2] {
    let Sort::Float(format) = float.sort else { unreachable!("only floats have forms") };
    let end = |value: f64, outward| Expr::float(&Float::from(value).convert(format, outward));
    [end(least, Rounding::Down), end(most, Rounding::Up)]
}

fn within(graph: &mut Graph, float: Expr, range: [f64; 2]) -> Expr {
    let [least, most] = ends(float, range);
    let sides = [[least, float], [float, most]].map(|pair| graph.apply(Op::FpLeq, &pair));
    graph.and(sides[0], sides[1])
}

impl Search<'_> {
    /// For each cut that these goals hang on, and that has a filter.
    pub(super) fn bound_filters(
        &self,
        free: &mut Trace,
        goals: &[Expr],
        meter: &Meter,
    ) -> Vec<Linear> {
        let has_floats = |head: &Head| head.values.iter().any(|value| fits(value.sort));
        if !free.cuts.iter().any(|cut| cut.assumed.iter().take(1).any(has_floats)) {
            return Vec::new();
        }
        let cone = free.graph.cone(goals);
        (0..free.cuts.len()).filter_map(|cut| self.bound_cut(free, cut, &cone, meter)).collect()
    }

    fn bound_cut(
        &self,
        free: &mut Trace,
        number: usize,
        cone: &[Expr],
        meter: &Meter,
    ) -> Option<Linear> {
        let cut = &free.cuts[number];
        let is_used =
            |node: &Expr| cone.binary_search_by_key(&node.order(), |it| it.order()).is_ok();
        // Unless each pass came back to the head, there are fewer.
        let comes_back = cut.shown.len() == cut.assumed.len() + 1;
        if !comes_back || cut.assumed.len() > MAX_HYPOTHESES + 1 || meter.left().is_spent() {
            return None;
        }
        let (any, after) = (cut.assumed.first()?, cut.shown.last()?);
        let positions: Vec<_> =
            (0..any.values.len()).filter(|at| fits(any.values[*at].sort)).collect();
        let of =
            |head: &Head| (Vec::from_iter(positions.iter().map(|at| head.values[*at])), head.when);
        let (heads, after) = (Vec::from_iter(cut.assumed.iter().map(of)), of(after));
        let matters = heads.iter().flat_map(|head| &head.0).any(|it| it.is_node() && is_used(it));
        if !matters || !is_used(&cut.passed) || positions.len() > MAX_STATES {
            return None;
        }
        let (now, next) = (heads[0].0.clone(), heads.get(1).unwrap_or(&after).clone());
        let passing = Passing { search: self, meter, first: of(&cut.shown[0]), now, next };
        let filters = passing.filters(free);
        if filters.iter().all(|filter| filter.system.next.iter().all(Option::is_none)) {
            return None;
        }

        let mut facts = Expr::TRUE;
        let mut claim = |graph: &mut Graph, when: Expr, float: Expr, range: [f64; 2]| {
            let holds = within(graph, float, range);
            let is_broken = graph.and_not(when, holds);
            facts = graph.and_not(facts, is_broken);
        };
        for (state, range) in filters.iter().flat_map(|it| it.ranges.iter().enumerate()) {
            let Some(range) = *range else { continue };
            heads
                .iter()
                .for_each(|(values, when)| claim(&mut free.graph, *when, values[state], range));
            let keys = ends(passing.now[state], range).map(thresholds::key);
            let range = Interval { range: keys[0].zip(keys[1]), nan: false };
            free.ranges.insert((number, positions[state]), range);
        }
        let (states, when) = &heads[heads.len() - 1];
        let roots = following(free, cone, states);
        let ranges = passing.ranges(free, &roots, states, after.1).unwrap_or_default();
        let last = passing.read(free, &roots, states, &ranges, &Mode::new());
        let reader = Reader { free, states, ranges: &ranges, mode: &Mode::new() };
        let outputs = outputs(&reader, &last, cone);
        for filter in &filters {
            let sizes = last.forms.sizes(&filter.sizes.0[..states.len()]);
            for &output in &outputs {
                let Some(range) = filter.range_of(last.form(output)?, &sizes, meter) else {
                    continue;
                };
                let premises = premises(free, output, states, &last.premises);
                let when = free.graph.and(*when, premises);
                claim(&mut free.graph, when, output, range);
            }
        }
        Some(Linear { facts, cut: number, filters, last, outputs })
    }
}

/// The floats of a cone that are computed from these states.
fn following(free: &Trace, cone: &[Expr], states: &[Expr]) -> Vec<Expr> {
    let mut found: FxHashSet<_> = states.iter().copied().filter(|it| it.is_node()).collect();
    let mut follows = |node: &Expr| {
        let uses = free.graph.operands(*node).iter().any(|it| found.contains(it));
        fits(node.sort) && uses && found.insert(*node)
    };
    cone.iter().copied().filter(|node| follows(node)).collect()
}

/// Intervals settle whether a float overflows, so a test for that makes it no output.
fn outputs(reader: &Reader, last: &Reading, cone: &[Expr]) -> Vec<Expr> {
    let (graph, mut outputs) = (&reader.free.graph, Vec::new());
    let is_affine = |float: &Expr| last.floats.get(float).is_some_and(|it| it.1);
    for &user in cone {
        let op = graph.application(user).map(|(op, _)| op);
        let only_tests = matches!(op, Some(Op::FpIs(class)) if class != Class::Zero);
        let is_switch = op == Some(Op::Ite) && !reader.is_arithmetic(graph.operands(user));
        if !only_tests && (is_switch || !is_affine(&user)) {
            outputs.extend(graph.operands(user).iter().filter(|it| is_affine(it)));
        }
    }
    outputs.sort_unstable_by_key(|output: &Expr| std::cmp::Reverse(output.order()));
    outputs.dedup();
    outputs
}

/// That the leaves of a float are in the ranges that its form rests on.
fn premises(free: &mut Trace, float: Expr, states: &[Expr], ranges: &Enclosures) -> Expr {
    let leaves = floats(free, &[float], states).into_iter();
    leaves.filter_map(|leaf| Some((leaf, *ranges.get(&leaf)?))).fold(
        Expr::TRUE,
        |all, (leaf, range)| {
            let holds = within(&mut free.graph, leaf, range);
            free.graph.and(all, holds)
        },
    )
}

impl Filter {
    /// The range of a form in the states and in other symbols, which have these sizes.
    fn range_of(&self, form: &form::Form, sizes: &form::Sizes, meter: &Meter) -> Option<[f64; 2]> {
        let own = form.terms.iter().filter(|(symbol, _)| *symbol >= self.ranges.len());
        let radius = sizes.radius(&form::Form { centre: 0.0, terms: own.copied().collect() });
        if !sizes.magnitude(form).is_finite() {
            return None;
        }
        let response = self.system.response(self.system.row(form), meter, |_| {})?;
        let [least, most] = self.system.range(&response, &self.sizes)?;
        let [low, high] = [(form.centre - radius).next_down(), (form.centre + radius).next_up()];
        Some([(least + low).next_down(), (most + high).next_up()])
    }
}
