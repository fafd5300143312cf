//! Looks for witnesses that a reader will believe: finite, and of moderate size.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use rayon::prelude::*;
use ulpine::{Class, Float, Op, Rounding};
use ulpine_ir::libm::Accuracy;
use ulpine_ir::{Kind, ProbeId};
use ulpine_term::expr::{Expr, Sort};

use super::depth::{Depth, SHORT_UNWIND};
use super::query::Found;
use super::{Search, Verdict};
use crate::formula::{Graph, Question};
use crate::machine::{Input, Trace};
use crate::number::Number;

/// A plain number is zero, or no further from 1 than by this factor.
const PLAIN: f64 = 1e6;
/// A plainer witness is not worth a long wait.
const PATIENCE: Duration = Duration::from_millis(150);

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
    /// Makes the witnesses that the user will read as plain as we can.
    pub(super) fn improve_witnesses(
        &self,
        free: &mut Trace,
        verdicts: &mut BTreeMap<ProbeId, Verdict>,
    ) {
        let mut work = Vec::new();
        for (&probe, verdict) in verdicts.iter_mut() {
            let kind = self.entry.program.probes[probe.0].kind;
            if let Verdict::Reached(run) = verdict
                && (kind != Kind::Statement || run.wrapped_a_shift())
                && !self.progress.is_stopped()
            {
                let better = [Plainness::Plain, Plainness::Finite, Plainness::Any]
                    .into_iter()
                    .filter(|level| *level < run.plainness(probe));
                let formulas: Vec<_> =
                    better.map(|level| self.restricted(free, probe, level)).collect();
                work.push((probe, run, formulas));
            }
        }
        let free = &*free;
        work.into_par_iter().for_each(|(probe, run, formulas)| {
            let plainer = formulas.into_iter().find_map(|formula| {
                let question = self.question(formula, PATIENCE.min(self.timeout));
                let question = Question { libm: Accuracy::Host, ..question };
                match self.find(free, question, probe, Depth::Unrolled(SHORT_UNWIND)) {
                    Found::Run(found)
                        if self.confirms(&found, probe)
                            && !self.is_more_fragile(&found, run, &[probe]) =>
                    {
                        Some(Arc::from(found))
                    }
                    _ => None,
                }
            });
            *run = plainer.unwrap_or_else(|| run.clone());
            // Tests are rounded once it is known which of them stay, and for what.
            if !self.must_return {
                *run = self.shrink(run.clone(), &[probe]);
            }
        });
    }

    fn restricted(&self, free: &mut Trace, probe: ProbeId, level: Plainness) -> Expr {
        let [witness, _] = self.witness(free, probe);
        let Trace { graph, inputs, wrapped, .. } = free;
        let wrapped = graph.for_witnesses(*wrapped);
        let witness = graph.and_not(witness, wrapped);
        inputs.iter().fold(witness, |all, input| {
            let within = within(graph, input, level);
            graph.and(all, within)
        })
    }
}

fn within(graph: &mut Graph, input: &Input, level: Plainness) -> Expr {
    let x = input.value;
    match (x.sort, input.part.ty.int(), level) {
        (Sort::Float(format), _, Plainness::Plain) => {
            let bound =
                |limit: f64, inward| Expr::float(&Float::from(limit).convert(format, inward));
            let size = graph.apply(Op::FpAbs, &[x]);
            let not_huge = graph.apply(Op::FpLeq, &[size, bound(PLAIN, Rounding::Down)]);
            let not_tiny = graph.apply(Op::FpLeq, &[bound(1.0 / PLAIN, Rounding::Up), size]);
            let (moderate, zero) =
                (graph.and(not_huge, not_tiny), graph.apply(Op::FpIs(Class::Zero), &[x]));
            graph.or(moderate, zero)
        }
        (Sort::Float(format), _, Plainness::Finite) => {
            let size = graph.apply(Op::FpAbs, &[x]);
            graph.apply(Op::FpLeq, &[size, Expr::float(&Float::greatest(format))])
        }
        (Sort::Bits(width @ 32..), Some(int), Plainness::Plain) => {
            let least = if int.signed { -PLAIN } else { 0.0 };
            let above = graph.apply(Op::BvSle, &[Expr::signed(width, least as i128), x]);
            let below = graph.apply(Op::BvSle, &[x, Expr::signed(width, PLAIN as i128)]);
            graph.and(above, below)
        }
        _ => Expr::TRUE,
    }
}
