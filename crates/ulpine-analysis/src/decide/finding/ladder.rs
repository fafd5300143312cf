//! Looks for milder witnesses by concrete runs. The inputs of those so far are set to one size after
//! another, from the least up, and each run counts for every fault that it reaches.

use std::collections::BTreeMap;
use std::sync::Arc;

use ulpine::{Float, Rounding};
use ulpine_ir::ProbeId;
use ulpine_ir::types::{Form, Type};
use ulpine_term::expr::Expr;

use super::{Extremity, tuning};
use crate::decide::{Assignment, Search};
use crate::machine::Trace;

/// The mildest witness so far of each of some faults, from one entry.
pub(super) struct Mildest<'a> {
    pub search: &'a Search<'a>,
    pub witnesses: BTreeMap<ProbeId, (Extremity, Arc<Trace>)>,
}

/// Which inputs are set to a rung's size. Those beyond it always are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Style {
    Clamp,
    /// Also the floats of 1 and more, since a product overflows soonest if its factors are alike.
    Raise,
    /// Every float.
    Fill,
}

/// The encoding of the number nearest to this one that the type has.
pub(super) fn encode(ty: &Type, value: f64) -> u128 {
    let constant = match (&ty.form, ty.int()) {
        (Form::Float(format), _) => {
            let greatest = Float::greatest(*format).to_f64();
            let value = Float::from(value.clamp(-greatest, greatest));
            Expr::float(&value.convert(*format, Rounding::NearestEven))
        }
        (Form::Bool, _) => Expr::bool(value != 0.0),
        (_, Some(int)) => {
            let greatest = i128::try_from(int.greatest()).unwrap_or(i128::MAX);
            int.constant((value as i128).clamp(int.least(), greatest))
        }
        _ => Expr::FALSE,
    };
    constant.constant().unwrap_or_default()
}

/// Sizes that differ a little, so that they do not cancel.
fn near(rung: f64, position: usize) -> f64 {
    rung * [1.0, 0.9, 0.8, 0.7, 0.95][position % 5]
}

impl Search<'_> {
    /// For each number of inputs that a run may have read, how extreme those are.
    fn extremities(&self, run: &Trace) -> Vec<Extremity> {
        let mut all = vec![Extremity::default()];
        for input in &run.inputs {
            all.push(input.extremity().max(all[all.len() - 1]));
        }
        all
    }

    pub(super) fn extremity(&self, run: &Trace, probe: ProbeId) -> Extremity {
        self.extremities(run)[run.inputs_for(probe).len()]
    }

    /// A run like this one, on other inputs.
    pub(super) fn vary(&self, run: &Trace, inputs: &Assignment) -> Trace {
        self.replay(inputs, 2 * run.steps + 1000, run.float_choices.policy)
    }

    /// A run with every float near this size, and every integer 1.
    pub(super) fn run_at(&self, rung: f64) -> Trace {
        let position = std::cell::Cell::new(0);
        let supply = |_: &str, ty: &Type| match ty.form {
            Form::Float(_) => encode(ty, near(rung, position.replace(position.get() + 1))),
            _ => encode(ty, 1.0),
        };
        self.run(&supply, tuning::LONGEST_RUN / 8, self.usual_policy())
    }
}

impl Mildest<'_> {
    pub(super) fn beyond(&self, level: Extremity) -> Vec<ProbeId> {
        self.witnesses
            .iter()
            .filter(|(_, (its, _))| *its > level)
            .map(|(probe, _)| *probe)
            .collect()
    }

    pub(super) fn is_beyond(&self, probe: ProbeId, level: Extremity) -> bool {
        self.witnesses[&probe].0 > level.max(Extremity::ORDINARY)
    }

    /// Takes the run for each fault that it is a milder witness of, and no more fragile.
    pub(super) fn offer(&mut self, run: Trace) {
        let (search, extremities) = (self.search, self.search.extremities(&run));
        let of = |probe: ProbeId| extremities[run.inputs_for(probe).len()];
        let is_milder = |probe: &ProbeId| {
            self.witnesses.contains_key(probe)
                && self.is_beyond(*probe, of(*probe))
                && search.confirms(&run, *probe)
        };
        let mut probes: Vec<_> = run.reached.keys().copied().filter(is_milder).collect();
        let robust = search.robustly_reached(&run, probes.clone());
        probes.retain(|probe| {
            let old = &self.witnesses[probe].1;
            (robust.contains(probe) || search.robustly_reached(old, vec![*probe]).is_empty())
                && search.holds_with_any_library(&run, *probe)
        });
        let found: Vec<_> = probes.into_iter().map(|probe| (probe, of(probe))).collect();
        let run = Arc::new(run);
        self.witnesses.extend(found.into_iter().map(|(probe, its)| (probe, (its, run.clone()))));
    }

    pub(super) fn climb(&mut self, rungs: &[f64], probes: &[ProbeId]) {
        for &rung in rungs {
            let level = Extremity::of(rung);
            let open = probes.iter().filter(|probe| self.is_beyond(**probe, level)).count();
            let (mut left, mut tried) = (tuning::RUNG_STEPS * open as u64, BTreeMap::new());
            for (position, &probe) in probes.iter().enumerate() {
                if left == 0 || self.search.progress.is_stopped() {
                    break;
                }
                for style in [Style::Clamp, Style::Raise, Style::Fill] {
                    let seed = self.witnesses[&probe].1.clone();
                    let longest = if level > Extremity::PLAUSIBLE {
                        tuning::LONG_RUN
                    } else {
                        tuning::LONGEST_RUN
                    };
                    // Each is held, so that no other takes its address.
                    if !self.is_beyond(probe, level)
                        || seed.steps > longest
                        || tried.insert((Arc::as_ptr(&seed), style), seed.clone()).is_some()
                    {
                        continue;
                    }
                    let Some(inputs) = moved(&seed, rung, style, position) else { continue };
                    let run = self.search.vary(&seed, &inputs);
                    left = left.saturating_sub(run.steps);
                    self.offer(run);
                }
            }
        }
    }
}

/// The run's inputs at this rung. `None` if an earlier style gives the same, or none gives a change.
fn moved(run: &Trace, rung: f64, style: Style, turn: usize) -> Option<Assignment> {
    let (mut inputs, mut is_new) = (run.assignment(), false);
    for (position, input) in run.inputs.iter().enumerate() {
        let (ty, number) = (&input.part.ty, input.number());
        let Some(value) = number.approximate() else { continue };
        let is_float = matches!(ty.form, Form::Float(_));
        let is_beyond = input.extremity() > Extremity::of(rung).max(Extremity::ORDINARY);
        let first = match value.abs() {
            size if is_beyond && (size >= 1.0 || size.is_nan()) => Style::Clamp,
            _ if !is_float => continue,
            1.0.. => Style::Raise,
            _ => Style::Fill,
        };
        let size = match style {
            _ if first > style && !is_beyond => continue,
            // What is tiny stands for zero as often as for something small.
            Style::Clamp if first > style => 0.0,
            Style::Raise if first > style => 1.0 / rung,
            Style::Clamp => rung,
            _ => near(rung, position + turn),
        };
        let bits = encode(ty, size.copysign(value));
        is_new |= bits != input.given() && (first == style || is_beyond && first > style);
        inputs.insert(input.name.clone(), bits);
    }
    is_new.then_some(inputs)
}
