//! Widens enclosures for a library's faults, and for what compilers make of a call.

use std::f64::consts::LN_2;

use ulpine_filter::Rounding;

use super::enclose::Cell;
use super::interval::{self, number, rounded_key};
use super::{Accuracy, Allowed, Bound, Fault, Function, Interval, Libm};

impl Libm {
    pub(super) fn faults(self) -> Vec<&'static Fault> {
        self.library.faults(self.function.name(), self.format)
    }

    /// All that a call may give on one cell.
    pub(super) fn allowed(self, cells: [Cell; 2], ulps: u32, faults: &[&Fault]) -> Interval {
        let within = |ulps| self.on_cell(cells[0], cells[1], Accuracy::Within(ulps));
        let usual = within(ulps.max(self.rewriting_ulps(cells[0])));
        let (least, greatest) = self.range();
        let applicable = faults.iter().filter(|fault| self.touches(fault, cells, usual));
        let widened = applicable.map(|fault| match fault.allowed {
            Allowed::Ulps(more) => within(more as u32),
            Allowed::Error(error) => self.widened(usual, error),
            Allowed::Number => interval::between(least, greatest),
            _ => interval::numbers(self.format).hull(&interval::NAN),
        });
        widened.fold(usual, |all, more| all.hull(&more))
    }

    /// What the library's known faults allow for these arguments.
    pub(super) fn faults_at(self, point: &[Interval]) -> Vec<Allowed> {
        let accuracy = Accuracy::Within(1);
        let cell = |set: &Interval| self.ends(*set).unwrap_or([f64::NAN; 2]);
        let cells = [cell(&point[0]), point.get(1).map_or([0.0; 2], cell)];
        let applies =
            |fault: &&Fault| self.touches(fault, cells, self.on_cell(cells[0], cells[1], accuracy));
        self.faults().into_iter().filter(applies).map(|fault| fault.allowed).collect()
    }

    fn touches(self, fault: &Fault, cells: [Cell; 2], results: Interval) -> bool {
        fault.region.iter().all(|bound| match bound.argument {
            Some(at) => bound.meets(cells[at]),
            None => self.ends(results).is_some_and(|ends| bound.meets(ends)),
        })
    }

    /// Clang turns `pow(8, y)` into `exp2(3 * y)`, and so for each power of two. The product's
    /// rounding error grows with the exponent of the result.
    fn rewriting_ulps(self, [least, greatest]: Cell) -> u32 {
        if self.function != Function::Pow || least.is_nan() || least <= 0.0 || least.is_infinite() {
            return 0;
        }
        let (fraction, exponent) = ::libm::frexp(least);
        let powers = exponent - i32::from(fraction == 0.5)..::libm::frexp(greatest).1;
        if powers.into_iter().all(|n| n == 0 || n.unsigned_abs().is_power_of_two()) {
            return 0;
        }
        ((self.format.emax() as f64 + f64::from(self.precision())) * LN_2) as u32
    }

    /// Where two calls with equal arguments gave results that are too far apart, sets around the
    /// arguments and each of the results that cannot all be met.
    ///
    /// The results need not be equal: the compiler may have worked out one call and not the other.
    pub fn keep_apart(
        self,
        point: &[Interval],
        results: [Interval; 2],
        ulps: u32,
    ) -> Option<Vec<Interval>> {
        let (first, second) = (results[0].range?.0, results[1].range?.0);
        let (least, greatest) = interval::numbers(self.format).range?;
        // An ULP spans two floats just below a power of two, and the two calls may err both ways.
        let middle = (first + second) >> 1;
        let reach = |ulps: u32, error: f64| {
            let floats = 2 * i128::from(ulps) + 2;
            let around =
                interval::between((middle - floats).max(least), (middle + floats).min(greatest));
            around.hull(&self.widened(around, error)).range
        };
        let faults = self.faults();
        let is_allowed = |sets: &[Interval]| {
            let (ulps, error) = self.tolerance(sets, ulps, &faults)?;
            reach(2 * ulps, 2.0 * error)
                .filter(|(low, high)| first.min(second) < *low && *high < first.max(second))
        };
        is_allowed(point)?;
        let mut sets = point.to_vec();
        for side in (0..point.len()).flat_map(|at| [(at, -1), (at, 1)]) {
            sets = self.widest(&sets, &[side], |sets| is_allowed(sets).is_some());
        }
        let (low, high) = is_allowed(&sets)?;
        let sides = [interval::between(least, low - 1), interval::between(high + 1, greatest)];
        sets.extend(if first < second { sides } else { [sides[1], sides[0]] });
        Some(sets)
    }

    /// The most ULPs, and the most absolute error, for any of these arguments. `None` if there is
    /// no bound.
    pub(super) fn tolerance(
        self,
        sets: &[Interval],
        ulps: u32,
        faults: &[&Fault],
    ) -> Option<(u32, f64)> {
        let base = self.ends(sets[0])?.map(|end| end.clamp(f64::from_bits(1), f64::MAX));
        let mut most = (ulps.max(self.rewriting_ulps(base)).min(u32::MAX / 2), 0f64);
        let may_hold = |bound: &Bound| {
            bound.argument.is_none_or(|at| self.ends(sets[at]).is_some_and(|it| bound.meets(it)))
        };
        for fault in faults.iter().filter(|fault| fault.region.iter().all(may_hold)) {
            match fault.allowed {
                Allowed::Ulps(more) => most.0 = most.0.max(more as u32),
                Allowed::Error(error) => most.1 = most.1.max(error),
                _ => return None,
            }
        }
        Some(most)
    }

    fn widened(self, set: Interval, error: f64) -> Interval {
        let Some([low, high]) = self.ends(set).filter(|_| error > 0.0) else { return set };
        let (least, greatest) = self.range();
        let low = rounded_key(self.format, (low - error).next_down(), Rounding::Down);
        let high = rounded_key(self.format, (high + error).next_up(), Rounding::Up);
        interval::between(low.clamp(least, greatest), high.clamp(least, greatest))
    }

    fn ends(self, set: Interval) -> Option<Cell> {
        set.range.map(|(least, greatest)| [least, greatest].map(|end| number(self.format, end)))
    }
}
