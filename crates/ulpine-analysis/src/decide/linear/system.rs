//! A loop's pass as a linear system, `x' = A x + B u`, and the bounds that follow.
//!
//! A bound on `c x` is the sum of the magnitudes of the impulse response `c Aᵗ B`, each times the
//! radius of its input or rounding error. The response is followed until `c Aᵗ` is negligible, and
//! what is left is bounded by the range of the state. The rounding errors are bounded by that range
//! too. So if the bounds for some range lie within it, they hold at every pass, by induction.

use super::form::{Form, Forms, Sizes, Source, TINY, inflate};
use super::tuning::{MARGINS, MAX_DOUBLINGS, NEGLIGIBLE, TERM};
use crate::budget::{Meter, Work};

pub(super) struct System {
    /// Its first symbols are the states.
    pub forms: Forms,
    /// The next value of each state, if that is known.
    pub next: Vec<Option<Form>>,
    /// The states that runs may start from, or be reset to.
    pub starts: Vec<Start>,
}

pub(super) struct Start {
    pub values: Vec<Option<Form>>,
    pub sizes: Sizes,
}

/// What the past adds up to in `c x`.
pub(super) struct Response {
    /// The range from the starts and the inputs.
    range: [f64; 2],
    /// For each symbol, how much its radius adds to that. For the states, this is the tail.
    gains: Vec<f64>,
    /// For each state, the sum of its coefficient's magnitudes.
    weights: Vec<f64>,
}

/// Adds `factor * form` to a form that has a coefficient for each symbol, and gives the centre's part.
fn accumulate(sum: &mut [f64], factor: f64, form: &Form) -> f64 {
    form.terms.iter().for_each(|(symbol, own)| sum[*symbol] += factor * own);
    factor * form.centre
}

/// The greatest magnitude, or NaN if any is.
fn peak(row: &[f64]) -> f64 {
    row.iter().map(|it| it.abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

fn nonzero(row: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    row.iter().copied().enumerate().filter(|(_, factor)| *factor != 0.0)
}

impl System {
    /// More than the relative error of a sum of products with one term for each state.
    fn slop(&self) -> f64 {
        (self.next.len() + 2) as f64 * f64::EPSILON
    }

    /// The states' coefficients in a form.
    pub(super) fn row(&self, form: &Form) -> Vec<f64> {
        let mut row = vec![0.0; self.next.len()];
        let states = form.terms.iter().take_while(|(symbol, _)| *symbol < self.next.len());
        states.for_each(|(state, factor)| row[*state] = *factor);
        row
    }

    /// Forgets the next value of each state whose past does not die away. That only saves work.
    pub(super) fn drop_unstable(&mut self, meter: &Meter) {
        let count = self.next.len();
        let row =
            |form: &Option<Form>| form.as_ref().map_or(vec![f64::NAN; count], |it| self.row(it));
        let mut power: Vec<_> = self.next.iter().map(row).collect();
        let is_open = |row: &Vec<f64>| peak(row) > NEGLIGIBLE && peak(row).is_finite();
        for _ in 0..MAX_DOUBLINGS {
            let square = |row: &Vec<f64>| {
                let mut sum = vec![0.0; count];
                for (state, factor) in nonzero(row) {
                    sum.iter_mut().zip(&power[state]).for_each(|(sum, own)| *sum += factor * own);
                    meter.charge(count as Work);
                }
                sum
            };
            if power.iter().any(is_open) && !meter.left().is_spent() {
                power = power
                    .iter()
                    .map(|row| if is_open(row) { square(row) } else { row.clone() })
                    .collect();
            }
        }
        for (next, row) in self.next.iter_mut().zip(power) {
            *next = next.take().filter(|_| peak(&row) < 1.0);
        }
    }

    /// `watch` sees the coefficient of each symbol in each earlier pass, the latest first.
    pub(super) fn response(
        &self,
        mut row: Vec<f64>,
        meter: &Meter,
        mut watch: impl FnMut(&[f64]),
    ) -> Option<Response> {
        let radius = |source| if let Source::Leaf { radius, .. } = source { radius } else { 0.0 };
        let (count, inputs) = (row.len(), Vec::from_iter(self.forms.sources().map(radius)));
        let (mut gains, mut weights) = (vec![0.0; inputs.len()], vec![0.0; count]);
        let (mut sum, mut range) = (gains.clone(), [f64::INFINITY, f64::NEG_INFINITY]);
        // The past passes give `centre ± spread`. The magnitudes of the centre's terms are `bulk`.
        let (mut centre, mut spread, mut bulk, mut highest) = (0.0f64, 0.0, 0.0, peak(&row));
        let mut scratch = Vec::new();
        for passes in 0u64..2 << MAX_DOUBLINGS {
            let is_last = peak(&row) <= highest * NEGLIGIBLE;
            let starts = self.starts.iter().map(|it| self.start(it, &row, &mut scratch, meter));
            for start in starts.chain(is_last.then_some(Some((0.0, 0.0)))) {
                let (middle, radius) = start?;
                // This is more than the error of the sums, and not finite if any term is not.
                let error = inflate(1e-8 * (bulk + middle.abs()));
                let (middle, radius) = (centre + middle, inflate(spread + radius + error));
                if !radius.is_finite() {
                    return None;
                }
                range = [range[0].min(middle - radius), range[1].max(middle + radius)];
            }
            if is_last {
                gains.iter_mut().zip(row).for_each(|(gain, factor)| *gain = factor.abs());
                return Some(Response { range, gains, weights });
            } else if passes % 1024 == 0 && meter.left().is_spent() {
                break;
            }
            sum.fill(0.0);
            let (mut more_centre, mut more_bulk, mut more_spread) = (0.0, 0.0, 0.0);
            for (state, factor) in nonzero(&row) {
                let next = self.next[state].as_ref()?;
                let part = accumulate(&mut sum, factor, next);
                (more_centre, more_bulk) = (more_centre + part, more_bulk + part.abs());
                weights[state] += factor.abs();
                meter.charge(TERM * next.terms.len() as Work);
            }
            for ((gain, factor), radius) in gains.iter_mut().zip(&sum).zip(&inputs).skip(count) {
                if *radius > 0.0 {
                    more_spread += factor.abs() * radius
                } else {
                    *gain += factor.abs()
                }
            }
            (centre, bulk, spread) = (centre + more_centre, bulk + more_bulk, spread + more_spread);
            meter.charge(TERM * sum.len() as Work);
            watch(&sum);
            row.copy_from_slice(&sum[..count]);
            highest = Some(highest.max(peak(&row))).filter(|it| it.is_finite())?;
        }
        None
    }

    /// The middle and the radius of `row * start`.
    fn start(
        &self,
        start: &Start,
        row: &[f64],
        sum: &mut Vec<f64>,
        meter: &Meter,
    ) -> Option<(f64, f64)> {
        sum.clear();
        sum.resize(start.sizes.0.len(), 0.0);
        let (mut middle, mut error) = (0.0, 0.0);
        for (state, factor) in nonzero(row) {
            let value = start.values[state].as_ref()?;
            middle += accumulate(sum, factor, value);
            error += self.slop() * factor.abs() * start.sizes.magnitude(value);
            meter.charge(2 * TERM * value.terms.len() as Work);
        }
        let radius: f64 = nonzero(sum).map(|(symbol, it)| it.abs() * start.sizes.0[symbol]).sum();
        Some((middle, radius + error))
    }

    /// The range of a response, if the states are within those that the sizes are for.
    pub(super) fn range(&self, response: &Response, sizes: &Sizes) -> Option<[f64; 2]> {
        let gains = nonzero(&response.gains).map(|(symbol, gain)| gain * sizes.0[symbol]);
        // Each row is rounded, and so is off by a little of what the next states are made of.
        let errors = nonzero(&response.weights).map(|(state, weight)| {
            let size = self.next[state].as_ref().map_or(f64::INFINITY, |it| sizes.magnitude(it));
            self.slop() * weight * size
        });
        let more =
            inflate(gains.chain(errors).sum::<f64>() + TINY * (2u64 << MAX_DOUBLINGS) as f64);
        let [least, most] = response.range;
        more.is_finite().then(|| [(least - more).next_down(), (most + more).next_up()])
    }

    /// The range of each state that has one, and the sizes that go with those.
    pub(super) fn ranges(&self, meter: &Meter) -> (Vec<Option<[f64; 2]>>, Sizes) {
        let count = self.next.len();
        let response = |state: usize| {
            self.next[state].as_ref()?;
            self.response(self.row(&Form { centre: 0.0, terms: vec![(state, 1.0)] }), meter, |_| {})
        };
        let (responses, mut bounds) = (Vec::from_iter((0..count).map(response)), vec![0.0; count]);
        let cost = self.forms.extent() * 4 + count * self.forms.sources().count();
        for round in 0.. {
            meter.charge(TERM * cost as Work);
            let sizes = self.forms.sizes(&bounds);
            let ranges: Vec<_> =
                responses.iter().map(|it| self.range(it.as_ref()?, &sizes)).collect();
            let needed = ranges.iter().map(|range| range.map_or(f64::INFINITY, |ends| peak(&ends)));
            let margin =
                MARGINS.iter().find(|(until, _)| round < *until && !meter.left().is_spent());
            let mut holds = true;
            for (bound, needed) in bounds.iter_mut().zip(needed).filter(|(bound, it)| *it > **bound)
            {
                (*bound, holds) = (margin.map_or(f64::INFINITY, |it| needed * it.1), false);
            }
            if holds {
                return (ranges, sizes);
            }
        }
        unreachable!("each late round makes some bound infinite")
    }
}
