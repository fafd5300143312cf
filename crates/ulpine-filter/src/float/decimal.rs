//! Printing the shortest decimal that reads back as the same float.

use std::f64::consts::LOG10_2;
use std::fmt;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, DivRem};

use super::{Dyadic, Float};
use crate::Format;

/// The shortest decimal that rounds to this float under nearest-even, and of those the nearest:
/// `0.1`, `-0`, `16777216`, `1e-45`, `3.4028235e38`, `inf`, `nan`.
impl fmt::Display for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, |x| {
            if x.is_zero() {
                return "0".into();
            }
            let (digits, power) = shortest(&x, self.format);
            lay_out(&digits.to_string(), power)
        })
    }
}

/// The decimal for a magnitude that is not zero, as `digits · 10^power`.
fn shortest(x: &Dyadic, format: Format) -> (UBig, i64) {
    // Counted in quarters of the last place, the reals that round to `x` reach two to either side,
    // or only one downwards where the floats below are twice as dense.
    let (quarters, exponent) = (&x.significand << 2, x.exponent - 2);
    let starts_binade = x.significand.count_ones() == 1 && x.exponent > format.least_exponent();
    let takes_ties = !x.significand.bit(0);
    // A unit this fine leaves many decimals in that range, so at least one digit is dropped below.
    let mut power = (exponent as f64 * LOG10_2).floor() as i64 - 2;
    let scale = |quarters: &UBig| in_decimal_units(quarters, exponent, power);
    let (low, low_is_exact) = scale(&(&quarters - if starts_binade { 1u8 } else { 2 }));
    let (high, high_is_exact) = scale(&(&quarters + 2u8));
    let mut low = low + UBig::from(!(low_is_exact && takes_ties));
    let mut high = high - UBig::from(high_is_exact && !takes_ties);
    let (mut digits, _) = scale(&quarters);

    let mut dropped = 0;
    while digits >= UBig::from(10u8) && (&low + 9u8) / 10u8 <= &high / 10u8 {
        (low, high) = ((low + 9u8) / 10u8, high / 10u8);
        (digits, dropped) = digits.div_rem(10u8);
        power += 1;
    }
    ((digits + UBig::from(dropped >= 5)).clamp(low, high), power)
}

/// The floor of `m · 2^exponent / 10^power`, and whether the division is exact.
///
/// The power of five can have a billion bits, so it is bracketed, ever more finely, until both
/// ends give the same floor. One that was cut short is longer than both `m` and the result, and
/// then the division cannot be exact.
fn in_decimal_units(m: &UBig, exponent: i64, power: i64) -> (UBig, bool) {
    let mut bits = m.bit_len() + 128;
    loop {
        let (low, high, cut) = power_of_five(power.unsigned_abs(), bits);
        let divide = |five: &UBig| {
            let (numerator, denominator, shift) = if power < 0 {
                (m * five, UBig::ONE, exponent - power + cut)
            } else {
                (m.clone(), five.clone(), exponent - power - cut)
            };
            (numerator << shift.max(0) as usize).div_rem(denominator << (-shift).max(0) as usize)
        };
        let (floor, rest) = divide(&low);
        if floor == divide(&high).0 {
            return (floor, cut == 0 && rest.is_zero());
        }
        bits *= 2;
    }
}

/// `(low, high, cut)` such that `low · 2^cut <= 5^n <= high · 2^cut`, with about `bits` bits.
fn power_of_five(n: u64, bits: usize) -> (UBig, UBig, i64) {
    let (mut low, mut high, mut cut) = (UBig::ONE, UBig::ONE, 0);
    for place in (0..u64::BITS - n.leading_zeros()).rev() {
        let factor: u8 = if n >> place & 1 == 1 { 5 } else { 1 };
        (low, high) = (low.sqr() * factor, high.sqr() * factor);
        let excess = high.bit_len().saturating_sub(bits);
        (low, high) = (low >> excess, (high >> excess) + UBig::from(excess > 0));
        cut = 2 * cut + excess as i64;
    }
    (low, high, cut)
}

/// Writes `digits · 10^power` positionally from `1e-4` up to `1e16`, otherwise with an exponent.
fn lay_out(digits: &str, power: i64) -> String {
    let leading = power + digits.len() as i64 - 1;
    let digits = digits.trim_end_matches('0');
    let with_point = |whole: usize| match digits.split_at_checked(whole) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
        _ => format!("{digits:0<whole$}"),
    };
    match leading {
        -4..0 => format!("0.{}{digits}", "0".repeat((-leading - 1) as usize)),
        0..16 => with_point(leading as usize + 1),
        _ => format!("{}e{leading}", with_point(1)),
    }
}
