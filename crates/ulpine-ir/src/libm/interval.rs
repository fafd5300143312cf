//! Intervals of floats, and the ordinals that bound them.

use ulpine::{Float, Format, IBig, Rounding};

/// A range of ordinals, and perhaps NaN. The ordinal of -0 is -1.
pub type Interval = ulpine_filter::Interval<i128>;

pub(super) const EMPTY: Interval = Interval { range: None, nan: false };
pub(super) const NAN: Interval = Interval { range: None, nan: true };

pub fn only(value: &Float) -> Interval {
    ordinal(value).map_or(NAN, |it| between(it, it))
}

/// All but NaN.
pub fn numbers(format: Format) -> Interval {
    between(key(format, f64::NEG_INFINITY), key(format, f64::INFINITY))
}

pub(super) fn between(a: i128, b: i128) -> Interval {
    Interval { range: Some((a.min(b), a.max(b))), nan: false }
}

pub(super) fn overlap(a: Interval, b: Interval) -> bool {
    !a.intersect(&b).is_empty()
}

pub(super) fn negated(x: Interval) -> Interval {
    Interval { range: x.range.map(|(least, greatest)| (!greatest, !least)), ..x }
}

fn ordinal(value: &Float) -> Option<i128> {
    i128::try_from(value.ordinal()?).ok()
}

/// The ordinal of a number, rounded to the format.
pub(super) fn rounded_key(format: Format, number: f64, mode: Rounding) -> i128 {
    ordinal(&Float::from(number).convert(format, mode)).expect("it is not NaN")
}

/// The ordinal of a number that the format holds.
pub(super) fn key(format: Format, number: f64) -> i128 {
    rounded_key(format, number, Rounding::NearestEven)
}

pub(super) fn number(format: Format, key: i128) -> f64 {
    Float::from_ordinal(format, &IBig::from(key)).to_f64()
}
