//! Sets of floats, as a range of ordinals and perhaps NaN.

use ulpine::{Float, Format, IBig, Rounding};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Set {
    /// The ordinals of the least and greatest numbers. That of -0 is -1.
    pub range: Option<(i128, i128)>,
    pub nan: bool,
}

impl Set {
    pub(super) const NAN: Set = Set { range: None, nan: true };

    pub fn of(value: &Float) -> Set {
        ordinal(value).map_or(Set::NAN, |only| Set::between(only, only))
    }

    /// All but NaN.
    pub fn numbers(format: Format) -> Set {
        let [least, greatest] = [-1.0, 1.0].map(|sign| key(format, sign * f64::INFINITY));
        Set::between(least, greatest)
    }

    pub fn between(a: i128, b: i128) -> Set {
        Set { range: Some((a.min(b), a.max(b))), nan: false }
    }

    pub(super) fn join(self, other: Set) -> Set {
        let both = self.range.into_iter().chain(other.range);
        let range = both.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        Set { range, nan: self.nan || other.nan }
    }

    pub fn meets(self, other: Set) -> bool {
        let overlap = self.range.zip(other.range).is_some_and(|(a, b)| a.0 <= b.1 && b.0 <= a.1);
        overlap || (self.nan && other.nan)
    }

    pub(super) fn negated(self) -> Set {
        Set { range: self.range.map(|(least, greatest)| (!greatest, !least)), ..self }
    }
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
