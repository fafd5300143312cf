//! Terms whose constants are inline.

use ulpine_filter::{Float, Format, Rounding, UBig};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Bool,
    Rounding,
    /// At most 128 bits.
    Bits(u32),
    Float(Format),
}

impl Sort {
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
    pub is_node: bool,
    /// The constant's encoding, or the node's index.
    pub payload: u128,
}

impl Expr {
    pub const TRUE: Expr = Expr::bool(true);
    pub const FALSE: Expr = Expr::bool(false);

    pub const fn bool(value: bool) -> Expr {
        Expr { sort: Sort::Bool, is_node: false, payload: value as u128 }
    }

    /// The low `width` bits of a value.
    pub fn bits(width: u32, value: u128) -> Expr {
        let payload = value & (u128::MAX >> (128 - width));
        Expr { sort: Sort::Bits(width), is_node: false, payload }
    }

    pub fn signed(width: u32, value: i128) -> Expr {
        Expr::bits(width, value as u128)
    }

    pub fn float(value: &Float) -> Expr {
        let payload = u128::try_from(value.to_bits()).expect("no C format is wider than 128 bits");
        Expr { sort: Sort::Float(value.format()), is_node: false, payload }
    }

    pub fn rounding(mode: Rounding) -> Expr {
        Expr { sort: Sort::Rounding, is_node: false, payload: mode as u128 }
    }

    pub fn constant(self) -> Option<u128> {
        (!self.is_node).then_some(self.payload)
    }

    pub fn signed_constant(self) -> Option<i128> {
        self.constant().map(|bits| sign_extend(bits, self.sort.width()))
    }

    /// Sorts the nodes of a graph with arguments first.
    pub fn order(self) -> u128 {
        self.payload
    }

    pub fn index(self) -> Option<usize> {
        self.is_node.then_some(self.payload as usize)
    }
}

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
