//! Looks for inputs of tests and paths that a reader will believe: finite, and of moderate size.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use ulpine::{Class, Float, Op, Rounding};
use ulpine_ir::ProbeId;
use ulpine_ir::libm::Accuracy;
use ulpine_term::expr::{Expr, Sort};

use super::depth::Depth;
use super::witness::Found;
use super::{Search, tuning};
use crate::budget::Work;
use crate::check::Kind;
use crate::formula::{Graph, Question, Session};
use crate::machine::{Input, Trace};
use crate::number::Number;
use crate::timings::Stage;

/// A plain number is zero, or no further from 1 than by this factor.
const PLAIN: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plainness {
    Plain,
    Finite,
    Any,
    /// Whatever its inputs, the run has a signed shift that only compilers define.
    Wrapping,
}

impl Number {
    pub fn plainness(&self) -> Plainness {
        match self {
            Number::Float { value, .. } if value.is(Class::Nan) || value.is(Class::Infinite) => {
                Plainness::Any
            }
            Number::Float { value, .. } if value.is(Class::Zero) => Plainness::Plain,
            Number::Float { value, .. }
                if !(1.0 / PLAIN..=PLAIN).contains(&value.to_f64().abs()) =>
            {
                Plainness::Finite
            }
            Number::Int { magnitude, .. } if *magnitude > PLAIN as u128 => Plainness::Finite,
            _ => Plainness::Plain,
        }
    }
}

impl Trace {
    /// The inputs that were in use when this run first reached a probe.
    pub fn inputs_for(&self, probe: ProbeId) -> &[Input] {
        let first = self.reached.get(&probe).and_then(|reach| reach.first.as_ref());
        &self.inputs[..first.map_or(self.inputs.len(), |first| first.inputs)]
    }

    pub fn plainness(&self, probe: ProbeId) -> Plainness {
        let each = self.inputs_for(probe).iter().map(|input| input.number().plainness());
        each.chain(self.wrapped_a_shift().then_some(Plainness::Wrapping))
            .max()
            .unwrap_or(Plainness::Plain)
    }
}

impl Search<'_> {
    /// Makes the witnesses that the user will read as plain as we can, but for those of faults.
    pub(crate) fn improve_witnesses(&self, mut witnesses: Vec<(ProbeId, &mut Arc<Trace>)>) {
        let is_shown = |probe: ProbeId| {
            let kind = self.entry.program.probes[probe.0].kind;
            kind != Kind::Statement && !kind.is_fault()
        };
        witnesses.retain(|(probe, run)| is_shown(*probe) || run.wrapped_a_shift());
        self.timed(Stage::Simplifying, || self.simplify(witnesses));
    }

    pub(super) fn simplify(&self, mut witnesses: Vec<(ProbeId, &mut Arc<Trace>)>) {
        let before: Vec<_> = witnesses.iter().map(|(_, run)| Arc::clone(run)).collect();
        if witnesses.iter().any(|(probe, run)| run.plainness(*probe) > Plainness::Plain) {
            self.find_plainer(&mut witnesses);
        }
        witnesses.into_par_iter().zip(before).for_each(|((probe, run), before)| {
            // Tests are rounded once it is known which of them stay, and for what.
            if !self.settings.must_return && !self.progress.is_stopped() {
                *run = self.shrink(run.clone(), &[probe]);
            }
            if !Arc::ptr_eq(run, &before) && !self.holds_with_any_library(run, probe) {
                *run = before;
            }
        });
    }

    fn find_plainer(&self, witnesses: &mut [(ProbeId, &mut Arc<Trace>)]) {
        let depth = Depth::plan(self.settings.unwind)[0];
        let (mut free, mut session) = (self.run_free(depth, &BTreeSet::new()), Session::default());
        let levels = [
            (Plainness::Plain, PLAIN),
            (Plainness::Finite, f64::MAX),
            (Plainness::Any, f64::INFINITY),
        ];
        for (level, bound) in levels {
            let mut worse: Vec<_> =
                witnesses.iter_mut().filter(|(probe, run)| level < run.plainness(*probe)).collect();
            let formulas: Vec<_> =
                worse.iter().map(|(probe, _)| self.witness(&mut free, *probe)[0]).collect();
            let (given, meter) =
                (is_within(&mut free, bound, |_| Sizes::BOTH), self.meter(Work::MAX));
            let question =
                Question { given, libm: Accuracy::Host, ..self.question(Expr::TRUE, &meter) };
            let is_refuted = session.screen(&free.graph, &question, &formulas);
            let all = worse.iter_mut().zip(formulas).zip(is_refuted);
            for (((probe, run), goal), _) in all.filter(|(_, is_refuted)| !is_refuted) {
                let meter = self.meter(tuning::COSMETIC_QUERY);
                let question = Question { goal, meter: &meter, ..question };
                if let Found::Run(found) = self.find(&mut session, &free, question, *probe, depth)
                    && self.confirms(&found, *probe)
                    && !self.is_more_fragile(&found, run, &[*probe])
                {
                    **run = Arc::from(found);
                }
            }
        }
    }
}

/// The sides of 1 on which an input's size is to be bounded.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub huge: bool,
    pub tiny: bool,
}

impl Sizes {
    pub(super) const BOTH: Sizes = Sizes { huge: true, tiny: true };
}

/// That no shift wraps, and that on its `sides` each input is zero or no further from 1 than by
/// this factor. The greatest `double` admits all that is finite, and an infinity admits anything.
pub(super) fn is_within(free: &mut Trace, bound: f64, sides: fn(&Input) -> Sizes) -> Expr {
    let Trace { graph, inputs, wrapped, .. } = free;
    let wrapped = graph.for_witnesses(*wrapped);
    inputs.iter().fold(graph.not(wrapped), |all, input| {
        let within = within(graph, input, bound, sides(input));
        graph.and(all, within)
    })
}

fn within(graph: &mut Graph, input: &Input, bound: f64, sides: Sizes) -> Expr {
    let x = input.value;
    match (x.sort, input.part.ty.int()) {
        (Sort::Float(format), _) if bound < f64::MAX => {
            let inward = |limit: f64, mode| Expr::float(&Float::from(limit).convert(format, mode));
            let size = graph.apply(Op::FpAbs, &[x]);
            let not_huge = graph.apply(Op::FpLeq, &[size, inward(bound, Rounding::Down)]);
            let not_tiny = graph.apply(Op::FpLeq, &[inward(1.0 / bound, Rounding::Up), size]);
            let [not_huge, not_tiny] = [(sides.huge, not_huge), (sides.tiny, not_tiny)]
                .map(|(applies, holds)| if applies { holds } else { Expr::TRUE });
            let (moderate, zero) =
                (graph.and(not_huge, not_tiny), graph.apply(Op::FpIs(Class::Zero), &[x]));
            graph.or(moderate, zero)
        }
        _ if !sides.huge => Expr::TRUE,
        (Sort::Float(format), _) if bound == f64::MAX => {
            let size = graph.apply(Op::FpAbs, &[x]);
            graph.apply(Op::FpLeq, &[size, Expr::float(&Float::greatest(format))])
        }
        (Sort::Bits(width), Some(int)) if bound < 2f64.powi(width as i32 - 1) => {
            let least = if int.signed { -bound } else { 0.0 };
            let above = graph.apply(Op::BvSle, &[Expr::signed(width, least as i128), x]);
            let below = graph.apply(Op::BvSle, &[x, Expr::signed(width, bound as i128)]);
            graph.and(above, below)
        }
        _ => Expr::TRUE,
    }
}
