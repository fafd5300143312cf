//! Maps a given value into its input's range, so that no run is lost to the range.
//!
//! A value inside stays as it is, so a witness replays. Round values, and those that have just
//! stepped out, go to the nearer end, since faults sit there and an end reads well. The rest are
//! spread over the range, or else nearly every sampled run would be at a corner of it.

use ulpine::{Class, Float, Format, Op, Rounding};
use ulpine_ir::types::{Form, Type};
use ulpine_term::expr::{Expr, decode};

use crate::machine::tuning::{ROUND_INPUT, SPREAD_PARTS};

/// The values of an input, by keys that rise with them.
struct Keys {
    format: Option<Format>,
    /// The sign bit, or zero for an unsigned type.
    sign: u128,
    /// All the bits.
    mask: u128,
}

/// The operation that orders the values of a type.
pub(super) fn at_most(ty: &Type) -> Op {
    match ty.int() {
        Some(int) if int.signed => Op::BvSle,
        Some(_) => Op::BvUle,
        None => Op::FpLeq,
    }
}

/// The least range that holds both.
pub(super) fn hull(ty: &Type, a: [Expr; 2], b: [Expr; 2]) -> [Expr; 2] {
    let keys = Keys::new(ty, a[0].sort.width());
    let key = |end: &Expr| keys.key(end.constant().unwrap_or_default());
    [std::cmp::min_by_key(a[0], b[0], key), std::cmp::max_by_key(a[1], b[1], key)]
}

/// The encoding of a value between the ends.
pub(super) fn fit(ty: &Type, ends: [Expr; 2], bits: u128) -> u128 {
    let keys = Keys::new(ty, ends[0].sort.width());
    let (ends, bits) = (ends.map(|end| end.constant().unwrap_or_default()), bits & keys.mask);
    let [low, high] = ends.map(|end| keys.key(end));
    let is_inside = |bits: &u128| (low..=high).contains(&keys.key(*bits));
    // A change of sign keeps the size that the sampler chose.
    if let Some(inside) = [bits, keys.negated(bits)].into_iter().find(is_inside) {
        return inside;
    }
    let nearer = ends[usize::from(keys.key(bits) > high)];
    let ([least, greatest], value) = (ends.map(|end| keys.value(end)), keys.value(bits));
    let is_round = value.fract() == 0.0 && value.abs() <= ROUND_INPUT;
    let is_near = (value - keys.value(nearer)).abs() <= (greatest - least) / 2.0;
    if is_round || is_near || !value.is_finite() {
        return nearer;
    }
    let part = fastrand::Rng::with_seed(bits as u64 ^ (bits >> 64) as u64).u32(0..=SPREAD_PARTS);
    let share = f64::from(part) / f64::from(SPREAD_PARTS);
    Some(keys.encoding(least + (greatest - least) * share)).filter(is_inside).unwrap_or(nearer)
}

impl Keys {
    fn new(ty: &Type, width: u32) -> Keys {
        let format = if let Form::Float(format) = ty.form { Some(format) } else { None };
        let is_signed = ty.int().is_none_or(|int| int.signed);
        Keys {
            format,
            sign: u128::from(is_signed) << (width - 1),
            mask: u128::MAX >> (128 - width),
        }
    }

    /// The two zeros have one key, and each NaN lies beyond an infinity.
    fn key(&self, bits: u128) -> u128 {
        match self.format {
            Some(_) if bits & self.sign != 0 => self.sign - (bits ^ self.sign),
            _ => bits ^ self.sign,
        }
    }

    fn negated(&self, bits: u128) -> u128 {
        if self.format.is_some() { bits ^ self.sign } else { bits.wrapping_neg() & self.mask }
    }

    fn value(&self, bits: u128) -> f64 {
        match self.format {
            Some(format) => decode(format, bits).to_f64(),
            None if bits & self.sign != 0 => -(self.negated(bits) as f64),
            None => bits as f64,
        }
    }

    fn encoding(&self, value: f64) -> u128 {
        let Some(format) = self.format else { return value.round() as i128 as u128 & self.mask };
        let float = Float::from(value).convert(format, Rounding::NearestEven);
        let number = Some(float).filter(|float| !float.is(Class::Nan));
        number.and_then(|float| Expr::float(&float).constant()).unwrap_or_default()
    }
}
