//! binary32 on the hardware.
//!
//! Outside nearest-even, an operation runs in binary64 and is then narrowed. That rounds twice but
//! does no harm: a product is exact there, a quotient or root cannot land on a binary32 rounding
//! boundary unless it is exact, and a sum is rounded to odd, which keeps it off them too.

use super::residual::{correct, integral, two_sum};
use super::{Arithmetic, Operations};
use crate::Format;
use crate::Rounding::{self, NearestEven};

/// The [`Arithmetic`] of `f32`. It runs on the hardware and never allocates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binary32;

impl Arithmetic for Binary32 {
    type Ordinal = i64;

    #[inline]
    fn format(self) -> Format {
        Format::BINARY32
    }
}

impl Operations<i64> for Binary32 {
    #[inline]
    fn sum(self, rm: Rounding, &x: &i64, &y: &i64) -> i64 {
        if rm == NearestEven { ordinal(value(x) + value(y)) } else { add(rm, wide(x), wide(y)) }
    }

    #[inline]
    fn product(self, rm: Rounding, &x: &i64, &y: &i64) -> i64 {
        if rm == NearestEven { ordinal(value(x) * value(y)) } else { narrow(rm, wide(x) * wide(y)) }
    }

    #[inline]
    fn quotient(self, rm: Rounding, &x: &i64, &y: &i64) -> i64 {
        if rm == NearestEven { ordinal(value(x) / value(y)) } else { narrow(rm, wide(x) / wide(y)) }
    }

    #[inline]
    fn fused(self, rm: Rounding, &x: &i64, &y: &i64, &w: &i64) -> i64 {
        add(rm, wide(x) * wide(y), wide(w))
    }

    #[inline]
    fn root(self, rm: Rounding, &x: &i64) -> i64 {
        if rm == NearestEven { ordinal(value(x).sqrt()) } else { narrow(rm, wide(x).sqrt()) }
    }

    #[inline]
    fn integral(self, rm: Rounding, &x: &i64) -> i64 {
        ordinal(integral(rm, wide(x)) as f32)
    }

    #[inline]
    fn widened(self, &x: &i64) -> Option<f64> {
        Some(wide(x))
    }

    #[inline]
    fn narrowed(self, rm: Rounding, x: f64) -> i64 {
        if rm == NearestEven { ordinal(x as f32) } else { narrow(rm, x) }
    }
}

fn add(rm: Rounding, x: f64, y: f64) -> i64 {
    let (sum, error) = two_sum(rm, x, y);
    let odd = match sum.to_bits() & 1 {
        0 if error > 0.0 => sum.next_up(),
        0 if error < 0.0 => sum.next_down(),
        _ => sum,
    };
    narrow(rm, odd)
}

fn narrow(rm: Rounding, x: f64) -> i64 {
    let nearest = x as f32;
    correct(rm, ordinal(nearest), x - f64::from(nearest), wide)
}

/// Turns an encoding into an ordinal and back: a negative one has its other bits inverted.
#[inline]
fn reflect(bits: i32) -> i32 {
    bits ^ ((bits >> 31) & i32::MAX)
}

#[inline]
fn ordinal(x: f32) -> i64 {
    reflect(x.to_bits() as i32).into()
}

#[inline]
fn value(ordinal: i64) -> f32 {
    f32::from_bits(reflect(ordinal as i32) as u32)
}

#[inline]
fn wide(ordinal: i64) -> f64 {
    value(ordinal).into()
}
