//! Rounds a witness to few digits, one input at a time, for as long as it stays a witness.

use std::sync::Arc;

use ulpine::{Class, Float, Format, Rounding};
use ulpine_ir::ProbeId;
use ulpine_ir::types::{Form, Int};
use ulpine_term::expr::Expr;

use super::{Plainness, Search, tuning};
use crate::machine::{Input, Trace};
use crate::number::Number;

const ROUND: [f64; 9] = [0.0, 1.0, -1.0, 2.0, -2.0, 10.0, -10.0, 100.0, 1000.0];

impl Search<'_> {
    pub fn shrink(&self, run: Arc<Trace>, probes: &[ProbeId]) -> Arc<Trace> {
        self.shrink_within(run, probes, tuning::SHRINKING_STEPS, |_, _| true)
    }

    /// It takes about so many steps, and gives an input only such values as `allows` does.
    pub(super) fn shrink_within(
        &self,
        mut run: Arc<Trace>,
        probes: &[ProbeId],
        steps: u64,
        allows: impl Fn(&Input, &Number) -> bool,
    ) -> Arc<Trace> {
        run = self.with_fewer_calls(run, probes, steps);
        let mut assignment = run.assignment();
        let (mut position, mut spent) = (0, 0);
        while let Some(input) = run.inputs.get(position).cloned() {
            let is_allowed = |bits: &u128| allows(&input, &Number::new(&input.part.ty, *bits));
            let is_settled = input.given() == 0 || !allows(&input, &input.number());
            let candidates = if is_settled { Vec::new() } else { simpler(&input) };
            for candidate in candidates.into_iter().filter(is_allowed) {
                if spent >= steps || run.history.cycle.is_some() {
                    return run;
                }
                assignment.insert(input.name.clone(), candidate);
                let attempt =
                    self.replay(&assignment, 2 * run.steps + 1000, run.float_choices.policy);
                spent += attempt.steps + tuning::RUN_OVERHEAD;
                let is_worse = attempt.wrapped_a_shift() && !run.wrapped_a_shift();
                if !is_worse
                    && probes.iter().all(|probe| self.confirms(&attempt, *probe))
                    && !self.is_more_fragile(&attempt, &run, probes)
                {
                    run = Arc::new(attempt);
                    break;
                }
                assignment.insert(input.name.clone(), input.given());
            }
            position += 1;
        }
        run
    }
}

/// The values to try in place of an input's, the simplest first.
fn simpler(input: &Input) -> Vec<u128> {
    let ty = &input.part.ty;
    let mut candidates = match (&ty.form, input.number()) {
        (Form::Float(format), Number::Float { value, .. }) => near_float(*format, &value),
        (Form::Int(int), Number::Int { negative, magnitude }) => {
            near_integer(*int, negative, magnitude)
        }
        _ => vec![0],
    };
    let cost = |bits: &u128| -> (Plainness, usize, bool) {
        let number = Number::new(ty, *bits);
        (number.plainness(), number.to_string().len(), *bits != 0)
    };
    let current = cost(&input.given());
    candidates.retain(|bits| cost(bits) < current);
    candidates.sort_by_cached_key(cost);
    candidates.dedup();
    candidates
}

fn near_integer(int: Int, negative: bool, magnitude: u128) -> Vec<u128> {
    let units = (1..39).map(|digits| 10u128.pow(digits)).take_while(|unit| *unit <= magnitude);
    let rounded = units.flat_map(|unit| {
        [unit, magnitude / unit * unit, (magnitude / unit + 1).wrapping_mul(unit)]
    });
    let signed = rounded.map(|size| if negative { size.wrapping_neg() } else { size });
    let all = ROUND.iter().map(|round| *round as i128 as u128).chain(signed);
    all.filter_map(|bits| Expr::bits(int.bits, bits).constant()).collect()
}

fn near_float(format: Format, value: &Float) -> Vec<u128> {
    let size = value.to_f64().abs().min(Float::greatest(format).to_f64()).min(f64::MAX);
    let mut sizes = Vec::new();
    for digits in 0..12 {
        let nearest = format!("{size:.digits$e}");
        let Some((mantissa, exponent)) = nearest.split_once('e') else { break };
        let (Ok(mantissa), Ok(exponent)) =
            (mantissa.replace('.', "").parse::<u64>(), exponent.parse::<i32>())
        else {
            break;
        };
        let around = [mantissa, mantissa + 1, mantissa.saturating_sub(1)];
        sizes.extend(
            around
                .iter()
                .filter_map(|m| format!("{m}e{}", exponent - digits as i32).parse::<f64>().ok()),
        );
    }
    let signed = sizes.into_iter().map(|size| if value.is(Class::Negative) { -size } else { size });
    let all = ROUND.into_iter().chain(signed).chain([f64::INFINITY, f64::NAN]);
    all.filter_map(|x| {
        Expr::float(&Float::from(x).convert(format, Rounding::NearestEven)).constant()
    })
    .collect()
}
