//! Numbers the values of each sort, so that one kind of interval serves them all.

use ulpine_filter::Interval;

use crate::{BitVec, Float, Format, IBig, Rounding, Sort, Value};

/// A set of values: ordinals for a float, unsigned values for a bit-vector, 0 and 1 for a
/// Boolean, and places in `Rounding::ALL` for a rounding mode.
pub(crate) type Domain = Interval<i128>;

/// A value's number within its [`Space`].
pub(crate) type Key = i128;

/// The key of NaN, which lies in no range.
pub(crate) const NAN: Key = Key::MAX;

/// Leaves room for sums and differences of keys.
const WIDEST_WORD: u32 = 124;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    Bool,
    Rounding,
    /// Keyed by its value, read as signed or not.
    Word {
        width: u32,
        signed: bool,
    },
    /// Keyed by its ordinal.
    Float(Format),
    /// Too wide for each value to have a key. A key is the signed value, saturated.
    WideWord(u32),
    /// Too wide to key. Keys name a sample of its values, and domains say nothing about it.
    WideFloat(Format),
}

impl Space {
    pub(crate) fn of(sort: &Sort) -> Space {
        match *sort {
            Sort::Bool => Space::Bool,
            Sort::Rounding => Space::Rounding,
            Sort::BitVec(width @ ..=WIDEST_WORD) => Space::Word { width, signed: false },
            Sort::BitVec(width) => Space::WideWord(width),
            Sort::Float(format) if format.width() <= 128 => Space::Float(format),
            Sort::Float(format) => Space::WideFloat(format),
            _ => unreachable!("{sort} is not a core sort"),
        }
    }

    /// Whether each value has a key of its own.
    pub(crate) fn is_keyed(self) -> bool {
        !matches!(self, Space::WideWord(_) | Space::WideFloat(_))
    }

    /// The width of a space that is not keyed, and otherwise zero.
    pub(crate) fn wide_bits(self) -> u64 {
        match self {
            Space::WideWord(width) => width.into(),
            Space::WideFloat(format) => format.width().into(),
            _ => 0,
        }
    }

    /// The least and the greatest key.
    pub(crate) fn ends(self) -> (Key, Key) {
        match self {
            Space::Bool => (0, 1),
            Space::Rounding => (0, 4),
            Space::Word { width, signed: true } => (-1 << (width - 1), (1 << (width - 1)) - 1),
            Space::Word { width, signed: false } => (0, (1 << width) - 1),
            Space::Float(format) => {
                let infinity = ((1 << format.exponent_bits()) - 1) << (format.precision() - 1);
                (!infinity, infinity)
            }
            Space::WideWord(width) => {
                Space::Word { width: (width - 1).min(WIDEST_WORD), signed: true }.ends()
            }
            Space::WideFloat(_) => Space::Float(Format::BINARY64).ends(),
        }
    }

    pub(crate) fn all(self) -> Domain {
        let nan = matches!(self, Space::Float(_) | Space::WideFloat(_));
        Domain { range: Some(self.ends()), nan }
    }

    pub(crate) fn only(key: Key) -> Domain {
        Domain { range: (key != NAN).then_some((key, key)), nan: key == NAN }
    }

    /// The one key in a domain, if it has just one.
    pub(crate) fn single(domain: &Domain) -> Option<Key> {
        match (domain.range, domain.nan) {
            (None, true) => Some(NAN),
            (Some((lo, hi)), false) if lo == hi => Some(lo),
            _ => None,
        }
    }

    /// The key of any value but a wide float.
    pub(crate) fn key(self, value: &Value) -> Key {
        let fitted = |integer: IBig| Key::try_from(integer).expect("the space is keyed");
        match (self, value) {
            (_, Value::Bool(truth)) => Key::from(*truth),
            (_, Value::Rounding(mode)) => *mode as Key,
            (Space::WideWord(_), Value::BitVec(word)) => {
                fitted(word.signed().clamp(self.ends().0.into(), self.ends().1.into()))
            }
            (Space::Word { signed: true, .. }, Value::BitVec(word)) => fitted(word.signed()),
            (_, Value::BitVec(word)) => fitted(word.unsigned().clone().into()),
            (_, value) => value.float().ordinal().map_or(NAN, fitted),
        }
    }

    pub(crate) fn value(self, key: Key) -> Value {
        match self {
            Space::Bool => (key != 0).into(),
            Space::Rounding => Rounding::ALL[key as usize].into(),
            Space::Word { width, .. } | Space::WideWord(width) => {
                BitVec::wrapping(width, key).into()
            }
            Space::Float(format) if key == NAN => Float::nan(format).into(),
            Space::Float(format) => Float::from_ordinal(format, &key.into()).into(),
            Space::WideFloat(format) => {
                let sample = Space::Float(Format::BINARY64).value(key);
                sample.float().convert(format, Rounding::NearestEven).into()
            }
        }
    }

    /// The width of a space that is known to be a word.
    pub(crate) fn width(self) -> u32 {
        match self {
            Space::Word { width, .. } | Space::WideWord(width) => width,
            _ => unreachable!("{self:?} is not a word"),
        }
    }

    /// The format of a space that is known to be a keyed float.
    pub(crate) fn format(self) -> Format {
        match self {
            Space::Float(format) => format,
            _ => unreachable!("{self:?} is not a float"),
        }
    }
}
