//! What a call may return when each argument lies in a set.
//!
//! The arguments are cut into cells at the zeros, the infinities, 1 and -1. On a cell each function
//! is monotone in each argument, so its corners bound it. The exceptions are the waves, which may
//! turn, and the powers of a negative number.
//!
//! Besides being accurate, a library is taken to give the special values of C's Annex F, to give a
//! result the sign of the true one, and to stay in the function's range: no sine exceeds 1. Its
//! known faults then widen the enclosure of each cell that they touch.

use std::f64::consts::{FRAC_PI_2, PI};

use ulpine_filter::{Format, Rounding};

use super::interval::{self, key, number, rounded_key};
use super::{Function, Interval, Libm};

/// The reference is a port of musl's functions, whose comments admit to 2.
pub(super) const REFERENCE_ULPS: f64 = 4.0;
/// No double comes near enough to an odd multiple of π/2 to have so large a tangent.
const GREATEST_TANGENT: f64 = 1e20;

/// Which results count as possible.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Accuracy {
    /// All that are within this many ULPs of the true value, or that a known fault allows.
    Within(u32),
    /// The host's, taken to be monotone. That is good for finding inputs, and for no proof.
    Host,
}

/// The least and greatest argument of a cell. Both are NaN for the cell of NaN.
pub(super) type Cell = [f64; 2];

impl Libm {
    pub fn enclose(self, arguments: &[Interval], accuracy: Accuracy) -> Interval {
        let seconds = arguments.get(1).map_or(vec![[0.0; 2]], |set| self.cells(*set));
        let (mut all, faults) = (interval::EMPTY, self.faults());
        for first in self.cells(arguments[0]) {
            for &second in &seconds {
                all = all.hull(&match accuracy {
                    Accuracy::Within(ulps) => self.allowed([first, second], ulps, &faults),
                    Accuracy::Host => self.on_cell(first, second, accuracy),
                });
            }
        }
        all
    }

    fn cells(self, set: Interval) -> Vec<Cell> {
        let mut cells = Vec::from_iter(set.nan.then_some([f64::NAN; 2]));
        let Some((mut least, greatest)) = set.range else { return cells };
        for landmark in [f64::NEG_INFINITY, -1.0, -0.0, 0.0, 1.0, f64::INFINITY] {
            let landmark = key(self.format, landmark);
            for end in [landmark - 1, landmark].map(|end| end.min(greatest)) {
                if least <= end {
                    cells.push([least, end].map(|end| number(self.format, end)));
                    least = end + 1;
                }
            }
        }
        cells
    }

    pub(super) fn on_cell(self, first: Cell, second: Cell, accuracy: Accuracy) -> Interval {
        use Function::*;
        let x = first[0];
        let is_outside_domain = match self.function {
            Sin | Cos | Tan => x.is_infinite(),
            Asin | Acos | Atanh => x.abs() > 1.0,
            Acosh => x < 1.0,
            Log | Log2 | Log10 => x < 0.0,
            Log1p => x < -1.0,
            _ => false,
        };
        match self.function {
            _ if is_outside_domain => interval::NAN,
            // `pow(1, NaN)`, `pow(NaN, 0)` and `hypot(inf, NaN)` are numbers, unless it signals.
            _ if x.is_nan() || second[0].is_nan() => {
                match self.function.reference([x, second[0]]) {
                    value if value.is_nan() => interval::NAN,
                    value => interval::NAN.hull(&self.exactly(value)),
                }
            }
            Sin | Cos | Tan => self.on_wave(first, accuracy),
            Pow if x.is_sign_negative() => self.negative_power(first, second, accuracy),
            _ => self.on_corners(first, second, accuracy),
        }
    }

    /// A cell that is shorter than π holds at most one turn, or one pole of the tangent.
    fn on_wave(self, cell: Cell, accuracy: Accuracy) -> Interval {
        let rises = |x: f64| match self.function {
            Function::Cos => Function::Sin.reference([x, 0.0]).is_sign_negative(),
            _ => Function::Cos.reference([x, 0.0]).is_sign_positive(),
        };
        let (least, greatest) = self.range();
        let corners = self.on_corners(cell, [0.0; 2], accuracy);
        let (is_long, turns) = (cell[1] - cell[0] > 3.0, rises(cell[0]) != rises(cell[1]));
        if is_long || (turns && self.function == Function::Tan) {
            interval::between(least, greatest)
        } else if turns {
            let extreme = if rises(cell[0]) { greatest } else { least };
            corners.hull(&interval::between(extreme, extreme))
        } else {
            corners
        }
    }

    fn negative_power(self, base: Cell, exponent: Cell, accuracy: Accuracy) -> Interval {
        let size = self.on_corners([-base[1], -base[0]], exponent, accuracy);
        let [least, greatest] = exponent;
        let is_all_even = least.abs().min(greatest.abs()) >= 2f64.powi(self.precision());
        let (first, last) = (least.ceil(), greatest.floor());
        let is_odd = |whole: f64| whole % 2.0 != 0.0;
        let has_odd = !is_all_even && (first < last || (first == last && is_odd(first)));
        let has_even = is_all_even || first < last || (first == last && !is_odd(first));
        let has_fraction = !is_all_even && (least < greatest || first > last);
        let by_fraction =
            if base[0] == 0.0 || base[0].is_infinite() { size } else { interval::NAN };
        let cases =
            [(has_odd, interval::negated(size)), (has_even, size), (has_fraction, by_fraction)];
        cases
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, set)| set)
            .fold(interval::EMPTY, |all, more| all.hull(&more))
    }

    fn on_corners(self, first: Cell, second: Cell, accuracy: Accuracy) -> Interval {
        let distinct = |cell: Cell| cell.into_iter().take(if cell[0] == cell[1] { 1 } else { 2 });
        let corners = distinct(first).flat_map(|x| distinct(second).map(move |y| [x, y]));
        corners
            .map(|corner| self.at(corner, accuracy))
            .fold(interval::EMPTY, |all, more| all.hull(&more))
    }

    fn at(self, point: [f64; 2], accuracy: Accuracy) -> Interval {
        let Accuracy::Within(ulps) = accuracy else {
            return interval::only(&if self.format == Format::BINARY32 {
                self.function.host_single(point.map(|x| x as f32)).into()
            } else {
                self.function.host_double(point).into()
            });
        };
        let value = self.function.reference(point);
        if self.is_special(point, value) {
            return self.exactly(value);
        }
        // One ULP is at most this part of a value, plus the least subnormal. Unlike the ULP itself,
        // that bound does not jump at a power of two, so the ends of a range stay its ends.
        let relative = f64::from(ulps) * 2f64.powi(1 - self.precision())
            + (REFERENCE_ULPS + 1.0) * f64::EPSILON;
        let absolute = (f64::from(ulps) + REFERENCE_ULPS + 1.0) * number(self.format, 1);
        let size = value.abs();
        let below = size.min(f64::MAX) * (1.0 - relative).max(0.0) - absolute;
        let above = size * (1.0 + relative) + absolute;
        let sizes = interval::between(
            rounded_key(self.format, if below > 0.0 { below } else { 0.0 }, Rounding::Down),
            rounded_key(self.format, above, Rounding::Up),
        );
        let signed = if value.is_sign_negative() { interval::negated(sizes) } else { sizes };
        let (least, greatest) = self.range();
        let clamped = |(a, b): (i128, i128)| (a.clamp(least, greatest), b.clamp(least, greatest));
        Interval { range: signed.range.map(clamped), nan: false }
    }

    /// Whether Annex F fixes this result, and it is no multiple of π.
    fn is_special(self, point: [f64; 2], value: f64) -> bool {
        let is_extreme = |x: f64| x == 0.0 || x.is_infinite();
        let arguments = &point[..self.function.arity()];
        let by_extreme = arguments.iter().any(|x| is_extreme(*x));
        match (self.function, arguments) {
            (Function::Pow, &[1.0, _]) => true,
            (_, &[x]) if x.abs() == 1.0 => is_extreme(value),
            _ => by_extreme && (is_extreme(value) || value.abs() == 1.0),
        }
    }

    /// The ordinals of the least and greatest result, rounded outward.
    pub(super) fn range(self) -> (i128, i128) {
        use Function::*;
        // The constants are a little less than π and its half.
        let (half_turn, quarter_turn) = (PI.next_up(), FRAC_PI_2.next_up());
        let (least, greatest) = match self.function {
            Sin | Cos | Tanh => (-1.0, 1.0),
            Tan => (-GREATEST_TANGENT, GREATEST_TANGENT),
            Asin | Atan => (-quarter_turn, quarter_turn),
            Acos | Atan2 => (-half_turn, half_turn),
            Cosh => (1.0, f64::INFINITY),
            Expm1 => (-1.0, f64::INFINITY),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        };
        (
            rounded_key(self.format, least, Rounding::Down),
            rounded_key(self.format, greatest, Rounding::Up),
        )
    }

    fn exactly(self, value: f64) -> Interval {
        interval::between(key(self.format, value), key(self.format, value))
    }

    pub(super) fn precision(self) -> i32 {
        self.format.precision() as i32
    }
}
