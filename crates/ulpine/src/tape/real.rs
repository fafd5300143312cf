//! The hardware's floats in lanes: arithmetic, and comparisons with their distances.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::row::{Row, lanes};
use crate::graph::{Key, NAN};
use crate::{Class, Op};

/// How the distance between two floats is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Metric {
    /// Not at all, which is quickest.
    Truth,
    /// By the floats that lie between them.
    Ulps,
    /// By their difference.
    Residual,
}

/// The gap that a NaN leaves: wider than any between numbers.
const NAN_GAP: f32 = 1e30;

/// A Boolean with its distance from changing. The logarithm keeps one wide gap from drowning
/// all others; a float's bits give it, piecewise linear, in two instructions.
#[inline(always)]
pub(super) fn distance(truth: bool, gap: f32) -> f32 {
    let logarithm = ((gap + 1.0).to_bits() - 1f32.to_bits()) as i32 as f32 / (1 << 23) as f32;
    if truth { 1.0 + logarithm } else { -1.0 - logarithm }
}

pub(super) trait Real:
    Copy
    + Default
    + PartialOrd
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    const LEAST_NORMAL: Self;
    const INFINITY: Self;

    fn from_key(key: Key) -> Self;
    fn key(self) -> Key;
    fn is_nan(self) -> bool;
    fn is_negative(self) -> bool;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    fn ulps_to(self, other: Self) -> f32;
    fn to_single(self) -> f32;
}

macro_rules! real {
    ($float:ty, $signed:ty) => {
        impl Real for $float {
            const LEAST_NORMAL: Self = <$float>::MIN_POSITIVE;
            const INFINITY: Self = <$float>::INFINITY;

            #[inline(always)]
            fn from_key(key: Key) -> Self {
                let ordinal = key as $signed;
                let bits = if ordinal < 0 { ordinal ^ <$signed>::MAX } else { ordinal };
                if key == NAN { <$float>::NAN } else { <$float>::from_bits(bits as _) }
            }

            #[inline(always)]
            fn key(self) -> Key {
                let bits = self.to_bits() as $signed;
                let ordinal = if bits < 0 { bits ^ <$signed>::MAX } else { bits };
                if self.is_nan() { NAN } else { ordinal.into() }
            }

            #[inline(always)]
            fn is_nan(self) -> bool {
                self.is_nan()
            }

            #[inline(always)]
            fn is_negative(self) -> bool {
                self.is_sign_negative()
            }

            #[inline(always)]
            fn abs(self) -> Self {
                self.abs()
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                self.sqrt()
            }

            #[inline(always)]
            fn mul_add(self, factor: Self, addend: Self) -> Self {
                self.mul_add(factor, addend)
            }

            #[inline(always)]
            fn ulps_to(self, other: Self) -> f32 {
                let ordinal = |bits: $signed| if bits < 0 { bits ^ <$signed>::MAX } else { bits };
                ordinal(self.to_bits() as _).abs_diff(ordinal(other.to_bits() as _)) as f32
            }

            #[inline(always)]
            fn to_single(self) -> f32 {
                self as f32
            }
        }
    };
}
real!(f32, i32);
real!(f64, i64);

#[inline(always)]
pub(super) fn arithmetic<T: Real, const L: usize>(
    op: Op,
    rows: &mut [Row<T, L>],
    [out, a, b, c]: [usize; 4],
) {
    let (x, y) = (&rows[a].0, &rows[b].0);
    rows[out].0 = match op {
        Op::FpNeg => lanes(|i| -x[i]),
        Op::FpAbs => lanes(|i| x[i].abs()),
        Op::FpAdd => lanes(|i| x[i] + y[i]),
        Op::FpSub => lanes(|i| x[i] - y[i]),
        Op::FpMul => lanes(|i| x[i] * y[i]),
        Op::FpDiv => lanes(|i| x[i] / y[i]),
        Op::FpSqrt => lanes(|i| x[i].sqrt()),
        _ => {
            let addend = &rows[c].0;
            lanes(|i| x[i].mul_add(y[i], addend[i]))
        }
    };
}

#[inline(always)]
pub(super) fn compare<T: Real, const L: usize>(
    op: Op,
    metric: Metric,
    x: &[T; L],
    y: &[T; L],
) -> [f32; L] {
    let unordered = |i: usize| x[i].is_nan() | y[i].is_nan();
    let gaps: [f32; L] = match metric {
        Metric::Truth => [0.0; L],
        Metric::Ulps => lanes(|i| if unordered(i) { NAN_GAP } else { x[i].ulps_to(y[i]) }),
        Metric::Residual => lanes(|i| {
            let gap = (x[i] - y[i]).abs().to_single() * 64.0;
            if gap < NAN_GAP { gap } else { NAN_GAP }
        }),
    };
    match op {
        Op::FpLt => lanes(|i| distance(x[i] < y[i], gaps[i])),
        Op::FpLeq => lanes(|i| distance(x[i] <= y[i], gaps[i])),
        Op::FpEq => lanes(|i| distance(x[i] == y[i], if x[i] == y[i] { 0.0 } else { gaps[i] })),
        _ => lanes(|i| {
            let same_number = (x[i] == y[i]) & (x[i].is_negative() == y[i].is_negative());
            let same = same_number | (x[i].is_nan() & y[i].is_nan());
            distance(same, if same { 0.0 } else { gaps[i] })
        }),
    }
}

/// Classes are rare enough that a distance in ULPs serves every metric.
#[inline(always)]
pub(super) fn classify<T: Real, const L: usize>(class: Class, x: &[T; L]) -> [f32; L] {
    let zero = T::default();
    let by = |truth: bool, i: usize, border: T| {
        distance(truth, if x[i].is_nan() { 0.0 } else { x[i].abs().ulps_to(border) })
    };
    let small = |i: usize| x[i].abs() < T::LEAST_NORMAL;
    match class {
        Class::Nan => lanes(|i| by(x[i].is_nan(), i, T::INFINITY)),
        Class::Infinite => lanes(|i| by(x[i].abs() == T::INFINITY, i, T::INFINITY)),
        Class::Zero => lanes(|i| by(x[i] == zero, i, zero)),
        Class::Subnormal => lanes(|i| by(small(i) & (x[i] != zero), i, T::LEAST_NORMAL)),
        Class::Normal => lanes(|i| by(!small(i) & (x[i].abs() < T::INFINITY), i, T::LEAST_NORMAL)),
        Class::Negative => lanes(|i| by(x[i].is_negative() & !x[i].is_nan(), i, zero)),
        Class::Positive => lanes(|i| by(!x[i].is_negative() & !x[i].is_nan(), i, zero)),
    }
}
