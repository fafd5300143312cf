//! Intervals of floats, and the ordinals that bound them. Each format is binary32 or binary64.

use ulpine_filter::{Arithmetic, Binary32, Binary64};
use ulpine_filter::{Float, Format, Rounding};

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

/// Sets on which most functions do one thing. The first holds all values.
pub fn classes(format: Format) -> [Interval; 6] {
    let from = |low, high| between(key(format, low), rounded_key(format, high, Rounding::Down));
    let finite = from(-Float::greatest(format).to_f64(), f64::MAX);
    let all = numbers(format);
    [all.hull(&NAN), NAN, finite, from(-1.0, 1.0), from(0.0, f64::INFINITY), from(-0.0, 0.0)]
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
    fn rounded(to: impl Arithmetic<Ordinal = i64>, number: f64, mode: Rounding) -> i128 {
        to.narrowed(mode, number).into()
    }
    assert!(!number.is_nan(), "NaN has no ordinal");
    if format == Format::BINARY32 {
        rounded(Binary32, number, mode)
    } else {
        rounded(Binary64, number, mode)
    }
}

/// The ordinal of a number that the format holds.
pub(super) fn key(format: Format, number: f64) -> i128 {
    rounded_key(format, number, Rounding::NearestEven)
}

pub(super) fn number(format: Format, key: i128) -> f64 {
    let magnitude = if key < 0 { !key } else { key };
    let size = match format {
        Format::BINARY32 => f32::from_bits(magnitude as u32).into(),
        _ => f64::from_bits(magnitude as u64),
    };
    if key < 0 { -size } else { size }
}

#[cfg(test)]
mod tests {
    use ulpine_filter::{Float, Format, Rounding};

    use super::{number, ordinal, rounded_key};

    #[test]
    fn ordinals_are_those_of_exact_arithmetic() {
        let sizes = [0.0, 5e-324, 1e-46, 1e-40, 0.1, 1.0, 3.5e38, f64::MAX, f64::INFINITY];
        for x in sizes.into_iter().flat_map(|size| [size, -size]) {
            for (format, mode) in Rounding::ALL
                .map(|mode| [Format::BINARY32, Format::BINARY64].map(|format| (format, mode)))
                .concat()
            {
                let (exact, key) =
                    (Float::from(x).convert(format, mode), rounded_key(format, x, mode));
                assert_eq!(Some(key), ordinal(&exact));
                assert_eq!(number(format, key).to_bits(), exact.to_f64().to_bits());
            }
        }
    }
}
