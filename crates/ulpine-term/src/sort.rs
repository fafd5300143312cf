//! The types of terms.

use std::fmt;
use std::sync::Arc;

use crate::Format;

/// The type of a term. It displays as SMT-LIB.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// True or false.
    Bool,
    /// One of the five rounding modes.
    Rounding,
    /// A bit-vector of this width.
    BitVec(u32),
    /// A float of this format. It has one NaN, with no sign or payload.
    Float(Format),
    /// A map from the first sort to the second. See [`Sort::array`].
    Array(Arc<(Sort, Sort)>),
    /// A sort with this name, about whose elements nothing is known.
    Declared(Arc<str>),
}

impl Sort {
    /// The width of the widest bit-vector.
    pub const MAX_BIT_VEC_WIDTH: u32 = 1 << 20;

    /// The sort of maps from `index` to `element`.
    pub fn array(index: Sort, element: Sort) -> Sort {
        Sort::Array(Arc::new((index, element)))
    }

    /// The width of a sort that is known to be a bit-vector.
    #[doc(hidden)]
    pub fn width(&self) -> u32 {
        match self {
            Sort::BitVec(width) => *width,
            _ => unreachable!("{self} is not a bit-vector"),
        }
    }

    /// The format of a sort that is known to be a float.
    #[doc(hidden)]
    pub fn format(&self) -> Format {
        match self {
            Sort::Float(format) => *format,
            _ => unreachable!("{self} is not a float"),
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sort::Bool => f.write_str("Bool"),
            Sort::Rounding => f.write_str("RoundingMode"),
            Sort::BitVec(width) => write!(f, "(_ BitVec {width})"),
            Sort::Float(format) => {
                write!(f, "(_ FloatingPoint {} {})", format.exponent_bits(), format.precision())
            }
            Sort::Array(parts) => write!(f, "(Array {} {})", parts.0, parts.1),
            Sort::Declared(name) => f.write_str(name),
        }
    }
}
