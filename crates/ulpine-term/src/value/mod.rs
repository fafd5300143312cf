//! What terms evaluate to.

mod array;
mod bit_vec;

use std::sync::Arc;

pub use array::Array;
pub use bit_vec::BitVec;

use crate::{Float, Rounding, Sort, UBig};

/// A value of some [`Sort`]. Equality is SMT-LIB's `=`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A Boolean.
    Bool(bool),
    /// A rounding mode.
    Rounding(Rounding),
    /// A bit-vector.
    BitVec(BitVec),
    /// A float.
    Float(Float),
    /// An array.
    Array(Array),
    /// An element of the declared sort with this name. The number only tells elements apart.
    Element(Arc<str>, u32),
}

impl Value {
    /// The sort that this value belongs to.
    pub fn sort(&self) -> Sort {
        match self {
            Value::Bool(_) => Sort::Bool,
            Value::Rounding(_) => Sort::Rounding,
            Value::BitVec(word) => Sort::BitVec(word.width()),
            Value::Float(float) => Sort::Float(float.format()),
            Value::Array(array) => array.sort(),
            Value::Element(name, _) => Sort::Declared(name.clone()),
        }
    }

    /// The value of whatever a model does not mention.
    #[doc(hidden)]
    pub fn zero(sort: &Sort) -> Value {
        match sort {
            Sort::Bool => false.into(),
            Sort::Rounding => Rounding::NearestEven.into(),
            Sort::BitVec(width) => BitVec::wrapping(*width, UBig::ZERO).into(),
            Sort::Float(format) => Float::zero(*format, false).into(),
            Sort::Array(parts) => Value::Array(Array::filled(&parts.0, Value::zero(&parts.1))),
            Sort::Declared(name) => Value::Element(name.clone(), 0),
        }
    }
}

/// Conversion into a variant, and access to it for terms whose sorts were checked.
macro_rules! variant {
    ($variant:ident, $payload:ty, $accessor:ident) => {
        impl From<$payload> for Value {
            fn from(payload: $payload) -> Value {
                Value::$variant(payload)
            }
        }

        impl Value {
            #[doc(hidden)]
            pub fn $accessor(&self) -> &$payload {
                match self {
                    Value::$variant(payload) => payload,
                    _ => unreachable!("a well-sorted term gave {self:?}"),
                }
            }
        }
    };
}

variant!(Bool, bool, boolean);
variant!(Rounding, Rounding, rounding);
variant!(BitVec, BitVec, bit_vec);
variant!(Float, Float, float);
variant!(Array, Array, array);

impl From<f32> for Value {
    fn from(float: f32) -> Value {
        Value::Float(float.into())
    }
}

impl From<f64> for Value {
    fn from(float: f64) -> Value {
        Value::Float(float.into())
    }
}
