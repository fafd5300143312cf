//! Array values.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{BitVec, Float, IBig, Rounding, Sort, Value};

/// A total map: a default element, and the indices at which it holds something else.
#[derive(Clone, Debug)]
pub struct Array(Arc<Parts>);

#[derive(Clone, Debug)]
struct Parts {
    index: Sort,
    default: Value,
    entries: IndexMap<Value, Value, FxBuildHasher>,
}

impl Array {
    #[doc(hidden)]
    pub fn filled(index: &Sort, default: Value) -> Array {
        Array(Arc::new(Parts { index: index.clone(), default, entries: IndexMap::default() }))
    }

    /// The element at `index`.
    pub fn get(&self, index: &Value) -> &Value {
        self.0.entries.get(index).unwrap_or(&self.0.default)
    }

    /// The element at every index that [`Array::entries`] does not list.
    pub fn default_element(&self) -> &Value {
        &self.0.default
    }

    /// Indices, each with its element.
    pub fn entries(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.0.entries.iter()
    }

    /// Copies the entries only if they are shared.
    #[doc(hidden)]
    pub fn set(&mut self, index: Value, element: Value) {
        Arc::make_mut(&mut self.0).entries.insert(index, element);
    }

    #[doc(hidden)]
    pub fn sort(&self) -> Sort {
        Sort::array(self.0.index.clone(), self.0.default.sort())
    }
}

impl PartialEq for Array {
    fn eq(&self, other: &Array) -> bool {
        let only_theirs = other.0.entries.keys().filter(|i| !self.0.entries.contains_key(*i));
        let listed: Vec<_> = self.0.entries.keys().chain(only_theirs).collect();
        self.sort() == other.sort()
            && listed.iter().all(|index| self.get(index) == other.get(index))
            && (self.0.default == other.0.default
                || self.0.index.cardinality() == Some(listed.len() as u64))
    }
}

impl Eq for Array {}

/// Equal arrays may list different entries, so only the sort is hashed.
impl Hash for Array {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.index.hash(state);
    }
}

impl Sort {
    /// How many values the sort has, or `None` if that is more than 64 bits hold.
    #[doc(hidden)]
    pub fn cardinality(&self) -> Option<u64> {
        match self {
            Sort::Bool => Some(2),
            Sort::Rounding => Some(5),
            Sort::BitVec(width) => 1u64.checked_shl(*width),
            Sort::Float(format) => {
                let encodings = 1u64.checked_shl(format.width())?;
                Some(encodings - (1 << format.precision()) + 3)
            }
            Sort::Array(parts) => {
                parts.1.cardinality()?.checked_pow(parts.0.cardinality()?.try_into().ok()?)
            }
            Sort::Declared(_) => None,
        }
    }

    /// The values of a sort that has a [`cardinality`](Self::cardinality), each at one `n` below it.
    #[doc(hidden)]
    pub fn nth_value(&self, n: u64) -> Value {
        let count = |sort: &Sort| sort.cardinality().expect("the sort is small");
        match self {
            Sort::Bool => (n == 1).into(),
            Sort::Rounding => Rounding::ALL[n as usize].into(),
            Sort::BitVec(width) => BitVec::wrapping(*width, n).into(),
            // The last ordinal is past infinity, and gives NaN.
            Sort::Float(format) => {
                Float::from_ordinal(*format, &(IBig::from(n) - count(self) / 2)).into()
            }
            Sort::Array(parts) => {
                let (indices, elements) = &**parts;
                let (mut array, mut digits) = (Array::filled(indices, elements.nth_value(0)), n);
                for place in 0..count(indices) {
                    array.set(
                        indices.nth_value(place),
                        elements.nth_value(digits % count(elements)),
                    );
                    digits /= count(elements);
                }
                array.into()
            }
            Sort::Declared(_) => unreachable!("a declared sort is not small"),
        }
    }
}
