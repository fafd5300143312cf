//! Values as plain numbers, so that tables of them are cheap.

use ulpine::{BitVec, Float, Format, Rounding, Sort, UBig, Value};

/// A Boolean, a place in `Rounding::ALL`, a word, a float's encoding, the number of an element,
/// or an array's elements side by side, each in the slot of its index.
pub(crate) type Code = u128;

pub(crate) fn ones(width: u32) -> Code {
    Code::MAX >> (Code::BITS - width)
}

pub(crate) fn bits(sort: &Sort) -> u32 {
    match sort {
        Sort::Bool => 1,
        Sort::BitVec(width) => *width,
        Sort::Float(format) => format.width(),
        Sort::Array(parts) => bits(&parts.1) << bits(&parts.0),
        _ => 3,
    }
}

/// How many values the sort has, or a little more.
pub(crate) fn count(sort: &Sort) -> usize {
    match sort {
        Sort::Rounding => 5,
        Sort::Array(parts) => count(&parts.1).saturating_pow(count(&parts.0) as u32),
        _ => 2usize.saturating_pow(bits(sort)),
    }
}

/// Every value of a small sort.
pub(crate) fn all(sort: &Sort) -> Vec<Code> {
    let codes = 0..count(sort) as Code;
    match sort {
        Sort::Float(format) => codes.filter(|&c| of_float(&float(*format, c)) == c).collect(),
        Sort::Array(parts) => all(&parts.0).into_iter().fold(vec![0], |arrays, index| {
            let placed = all(&parts.1).into_iter().map(|e| e << (index as u32 * bits(&parts.1)));
            placed.flat_map(|element| arrays.iter().map(move |array| array | element)).collect()
        }),
        _ => codes.collect(),
    }
}

pub(crate) fn float(format: Format, code: Code) -> Float {
    Float::from_bits(format, &UBig::from(code))
}

pub(crate) fn of_float(float: &Float) -> Code {
    float.to_bits().try_into().expect("test formats have at most 128 bits")
}

/// The value with this code, unless it is an array or an element.
pub(crate) fn value(sort: &Sort, code: Code) -> Option<Value> {
    Some(match sort {
        Sort::Bool => (code == 1).into(),
        Sort::Rounding => Rounding::ALL[code as usize].into(),
        Sort::BitVec(width) => BitVec::new(*width, code).unwrap().into(),
        Sort::Float(format) => float(*format, code).into(),
        _ => return None,
    })
}

/// The code of a value that is neither an array nor an element.
pub(crate) fn of_value(value: &Value) -> Option<Code> {
    Some(match value {
        Value::Bool(truth) => Code::from(*truth),
        Value::Rounding(mode) => Rounding::ALL.iter().position(|other| other == mode)? as Code,
        Value::BitVec(word) => word.unsigned().try_into().ok()?,
        Value::Float(float) => of_float(float),
        _ => return None,
    })
}

/// A way to line values up. Neighbours have neighbouring ranks.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    Float(Format),
    Unsigned(u32),
    Signed(u32),
}

impl Order {
    fn sign_bit(self) -> Code {
        match self {
            Order::Float(format) => 1 << (format.width() - 1),
            Order::Unsigned(width) | Order::Signed(width) => 1 << (width - 1),
        }
    }

    /// The least and the greatest rank.
    pub(crate) fn ends(self) -> (Code, Code) {
        match self {
            Order::Float(format) => {
                let infinity = ones(format.exponent_bits()) << (format.precision() - 1);
                (self.sign_bit() - 1 - infinity, self.sign_bit() + infinity)
            }
            Order::Unsigned(width) | Order::Signed(width) => (0, ones(width)),
        }
    }

    /// `None` for NaN.
    pub(crate) fn rank(self, code: Code) -> Option<Code> {
        let rank = match self {
            Order::Unsigned(_) => code,
            Order::Float(format) if code >= self.sign_bit() => !code & ones(format.width()),
            _ => code ^ self.sign_bit(),
        };
        (self.ends().0..=self.ends().1).contains(&rank).then_some(rank)
    }

    /// The value of this rank, or of the nearest one.
    pub(crate) fn code(self, rank: Code) -> Code {
        let rank = rank.clamp(self.ends().0, self.ends().1);
        match self {
            Order::Unsigned(_) => rank,
            Order::Float(format) if rank < self.sign_bit() => !rank & ones(format.width()),
            _ => rank ^ self.sign_bit(),
        }
    }
}
