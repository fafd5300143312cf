//! IEEE 754 on tiny formats, straight from its definition and with no code of the library's.
//!
//! A format is the list of its magnitudes, counted in units of the least. An exact result is
//! rounded by finding its two neighbours in that list.

use std::cmp::Ordering;

use ulpine_filter::Rounding;

use crate::operation::{Op, Value};

pub(crate) struct Tiny {
    pub(crate) sizes: (u32, u32),
    /// The ordinal of `+inf`.
    pub(crate) infinity: i64,
    /// The number 1, in units.
    pub(crate) one: i128,
    /// By ordinal. The last stands for infinity, and is where the next binade would start.
    magnitudes: Vec<i128>,
}

impl Tiny {
    pub(crate) fn new((exponent_bits, precision): (u32, u32)) -> Self {
        let per_binade = 1i128 << (precision - 1);
        let mut magnitudes: Vec<_> = (0..per_binade).collect();
        let binades = (1 << exponent_bits) - 2;
        for binade in 0..binades {
            magnitudes.extend((per_binade..2 * per_binade).map(|m| m << binade));
        }
        magnitudes.push(per_binade << binades);
        let (infinity, one) = (magnitudes.len() as i64 - 1, per_binade << (binades / 2 - 1));
        Self { sizes: (exponent_bits, precision), infinity, one, magnitudes }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = Value> + Clone + use<> {
        (!self.infinity..=self.infinity).map(Some).chain([None])
    }

    /// The signed value in units, an infinity being just past the finite values.
    pub(crate) fn units(&self, x: i64) -> i128 {
        if x < 0 { -self.magnitudes[!x as usize] } else { self.magnitudes[x as usize] }
    }

    pub(crate) fn is_infinite(&self, x: i64) -> bool {
        x.max(!x) == self.infinity
    }

    pub(crate) fn evaluate(&self, op: Op, rm: Rounding, operands: &[Value]) -> Value {
        let [x, y, w] = [0, 1, 2].map(|place| operands[place % operands.len()]);
        let (x, y, w) = (x?, y?, w?);
        let (ux, uy) = (self.units(x), self.units(y));
        let (x_infinite, y_infinite) = (self.is_infinite(x), self.is_infinite(y));
        let negative = (x < 0) != (y < 0);
        let one = self.ratio(rm, false, self.one, 1);
        match op {
            Op::Add | Op::Double => self.fma(rm, x, one, y),
            Op::Sub => self.fma(rm, x, one, !y),
            Op::Fma => self.fma(rm, x, y, w),
            Op::Mul | Op::Square => self.fma(rm, x, y, signed(negative, 0)),
            Op::Div if (x_infinite && y_infinite) || (ux == 0 && uy == 0) => None,
            Op::Div if x_infinite || uy == 0 => Some(signed(negative, self.infinity)),
            Op::Div if y_infinite => Some(signed(negative, 0)),
            Op::Div => Some(self.ratio(rm, negative, ux.abs() * self.one, uy.abs())),
            Op::Rem if x_infinite || uy == 0 => None,
            Op::Rem if y_infinite => Some(x),
            Op::Rem => {
                let rest = ux.abs() - uy.abs() * whole(Rounding::NearestEven, false, ux, uy);
                Some(self.ratio(rm, (x < 0) != (rest < 0), rest.abs(), 1))
            }
            Op::Sqrt if ux < 0 => None,
            Op::Sqrt | Op::Integral if x_infinite => Some(x),
            Op::Sqrt => Some(self.round(rm, x < 0, |twice| (4 * ux * self.one).cmp(&twice.pow(2)))),
            Op::Integral => {
                Some(self.ratio(rm, x < 0, whole(rm, x < 0, ux, self.one) * self.one, 1))
            }
            Op::Neg => Some(!x),
            Op::Abs => Some(x.max(!x)),
        }
    }

    pub(crate) fn convert(&self, to: &Self, rm: Rounding, x: Value) -> Value {
        x.map(|x| match self.is_infinite(x) {
            true => signed(x < 0, to.infinity),
            false => to.ratio(rm, x < 0, self.units(x).abs() * to.one, self.one),
        })
    }

    /// Rounds the magnitude `numerator / denominator` units.
    pub(crate) fn ratio(
        &self,
        rm: Rounding,
        negative: bool,
        numerator: i128,
        denominator: i128,
    ) -> i64 {
        self.round(rm, negative, |twice| (2 * numerator).cmp(&(twice * denominator)))
    }

    fn fma(&self, rm: Rounding, x: i64, y: i64, w: i64) -> Value {
        let (product, negative) = (self.units(x) * self.units(y), (x < 0) != (y < 0));
        if self.is_infinite(x) || self.is_infinite(y) {
            let infinity = signed(negative, self.infinity);
            return (product != 0 && w != !infinity).then_some(infinity);
        }
        Some(match product + self.units(w) * self.one {
            _ if self.is_infinite(w) => w,
            0 if negative == (w < 0) => w,
            0 => signed(rm == Rounding::Down, 0),
            sum => self.ratio(rm, sum < 0, sum.abs(), self.one),
        })
    }

    /// Rounds a magnitude that is known by how it compares with half of any number of units.
    fn round(&self, rm: Rounding, negative: bool, compare: impl Fn(i128) -> Ordering) -> i64 {
        let finite = &self.magnitudes[..self.infinity as usize];
        let below = finite.partition_point(|m| compare(2 * m).is_ge()) - 1;
        let to_middle = compare(self.magnitudes[below] + self.magnitudes[below + 1]);
        let exact = compare(2 * self.magnitudes[below]).is_eq();
        let away = !exact && goes_away(rm, negative, to_middle, below % 2 == 1);
        signed(negative, below as i64 + i64::from(away))
    }
}

/// `|numerator / denominator|` rounded to an integer.
pub(crate) fn whole(rm: Rounding, negative: bool, numerator: i128, denominator: i128) -> i128 {
    let (n, d) = (numerator.abs(), denominator.abs());
    n / d + i128::from(n % d != 0 && goes_away(rm, negative, (n % d * 2).cmp(&d), n / d % 2 == 1))
}

fn goes_away(rm: Rounding, negative: bool, to_middle: Ordering, odd: bool) -> bool {
    match rm {
        Rounding::NearestEven => to_middle.is_gt() || (to_middle.is_eq() && odd),
        Rounding::NearestAway => to_middle.is_ge(),
        Rounding::Up => !negative,
        Rounding::Down => negative,
        Rounding::TowardZero => false,
    }
}

fn signed(negative: bool, magnitude: i64) -> i64 {
    if negative { !magnitude } else { magnitude }
}

/// Every result of one operation in one mode.
pub(crate) struct Table {
    infinity: i64,
    results: Vec<Value>,
}

impl Table {
    pub(crate) fn new(tiny: &Tiny, op: Op, rm: Rounding) -> Self {
        let mut results = Vec::new();
        let values: Vec<_> = tiny.values().collect();
        for_each_tuple(&vec![values; op.arity()], |tuple| {
            results.push(tiny.evaluate(op, rm, tuple))
        });
        Self { infinity: tiny.infinity, results }
    }

    pub(crate) fn get(&self, operands: &[Value]) -> Value {
        let digit = |x: &Value| x.unwrap_or(self.infinity + 1) + self.infinity + 1;
        let index = operands.iter().fold(0, |index, x| index * (2 * self.infinity + 3) + digit(x));
        self.results[index as usize]
    }
}

/// Visits a Cartesian product of up to three lists, the last one varying fastest.
pub(crate) fn for_each_tuple<T: Copy>(lists: &[impl AsRef<[T]>], mut visit: impl FnMut(&[T])) {
    for &x in lists[0].as_ref() {
        let Some(ys) = lists.get(1) else {
            visit(&[x]);
            continue;
        };
        for &y in ys.as_ref() {
            match lists.get(2) {
                Some(ws) => ws.as_ref().iter().for_each(|&w| visit(&[x, y, w])),
                None => visit(&[x, y]),
            }
        }
    }
}
