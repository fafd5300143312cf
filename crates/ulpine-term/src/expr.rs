//! Terms whose constants are inline.

use crate::{BitVec, Float, Format, Rounding, UBig, Value};

/// The sorts whose values fit in 128 bits. Unlike [`crate::Sort`], it is `Copy`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Bool,
    Rounding,
    /// At most 128 bits.
    Bits(u32),
    Float(Format),
}

impl From<Sort> for crate::Sort {
    fn from(sort: Sort) -> crate::Sort {
        match sort {
            Sort::Bool => crate::Sort::Bool,
            Sort::Rounding => crate::Sort::Rounding,
            Sort::Bits(width) => crate::Sort::BitVec(width),
            Sort::Float(format) => crate::Sort::Float(format),
        }
    }
}

impl Sort {
    pub(crate) fn of(sort: &crate::Sort) -> Sort {
        match *sort {
            crate::Sort::Bool => Sort::Bool,
            crate::Sort::Rounding => Sort::Rounding,
            crate::Sort::BitVec(width) => Sort::Bits(width),
            crate::Sort::Float(format) => Sort::Float(format),
            _ => unreachable!("{sort} is not a scalar"),
        }
    }

    #[inline]
    pub fn width(self) -> u32 {
        match self {
            Sort::Bool => 1,
            Sort::Rounding => 3,
            Sort::Bits(width) => width,
            Sort::Float(format) => format.width(),
        }
    }
}

/// A constant, or a node of a graph. Constants need no graph, so a concrete run builds none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expr {
    pub sort: Sort,
    pub(crate) is_node: bool,
    /// The constant's encoding, or the node's index.
    pub(crate) payload: u128,
}

impl Expr {
    pub const TRUE: Expr = Expr::bool(true);
    pub const FALSE: Expr = Expr::bool(false);

    #[inline]
    pub const fn bool(value: bool) -> Expr {
        Expr { sort: Sort::Bool, is_node: false, payload: value as u128 }
    }

    /// The low `width` bits of a value.
    #[inline]
    pub fn bits(width: u32, value: u128) -> Expr {
        let payload = value & (u128::MAX >> (128 - width));
        Expr { sort: Sort::Bits(width), is_node: false, payload }
    }

    #[inline]
    pub fn signed(width: u32, value: i128) -> Expr {
        Expr::bits(width, value as u128)
    }

    pub fn float(value: &Float) -> Expr {
        let payload = u128::try_from(value.to_bits()).expect("no C format is wider than 128 bits");
        Expr { sort: Sort::Float(value.format()), is_node: false, payload }
    }

    #[inline]
    pub fn rounding(mode: Rounding) -> Expr {
        Expr { sort: Sort::Rounding, is_node: false, payload: mode as u128 }
    }

    /// The constant for a scalar of up to 128 bits.
    pub fn from_value(value: &Value) -> Option<Expr> {
        let payload = match value {
            Value::Bool(truth) => u128::from(*truth),
            Value::Rounding(mode) => *mode as u128,
            Value::BitVec(word) => word.unsigned().try_into().ok()?,
            Value::Float(float) => float.to_bits().try_into().ok()?,
            _ => return None,
        };
        let sort = Sort::of(&value.sort());
        (sort.width() <= 128).then_some(Expr { sort, is_node: false, payload })
    }

    /// The value, if this is a constant.
    pub fn value(self) -> Option<Value> {
        let bits = self.constant()?;
        Some(match self.sort {
            Sort::Bool => Value::Bool(bits != 0),
            Sort::Rounding => Value::Rounding(Rounding::ALL[bits as usize]),
            Sort::Bits(width) => Value::BitVec(BitVec::wrapping(width, bits)),
            Sort::Float(format) => Value::Float(decode(format, bits)),
        })
    }

    #[inline]
    pub fn is_node(self) -> bool {
        self.is_node
    }

    #[inline]
    pub fn constant(self) -> Option<u128> {
        (!self.is_node).then_some(self.payload)
    }

    #[inline]
    pub fn signed_constant(self) -> Option<i128> {
        self.constant().map(|bits| sign_extend(bits, self.sort.width()))
    }

    /// Sorts the nodes of a graph with arguments first.
    #[inline]
    pub fn order(self) -> u128 {
        self.payload
    }

    #[inline]
    pub fn index(self) -> Option<usize> {
        self.is_node.then_some(self.payload as usize)
    }
}

#[inline]
pub fn sign_extend(bits: u128, width: u32) -> i128 {
    (bits << (128 - width)) as i128 >> (128 - width)
}

pub fn decode(format: Format, bits: u128) -> Float {
    Float::from_bits(format, &UBig::from(bits))
}

impl Default for Expr {
    fn default() -> Expr {
        Expr::FALSE
    }
}
