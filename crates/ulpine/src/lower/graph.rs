//! What the core terms leave out: arrays, and where each unknown came from.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::runs::Runs;
use crate::term::{FunctionId, TermId};
use crate::{Format, Op, Sort, Value};

/// An array's place in its [`Graph`], which is after those that it is made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ArrayId(u32);

/// What a term of the user's has become.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Lowered {
    Scalar(TermId),
    Array(ArrayId),
}

impl Lowered {
    pub(super) fn is_scalar(self) -> bool {
        matches!(self, Lowered::Scalar(_))
    }

    pub(super) fn scalar(self) -> TermId {
        match self {
            Lowered::Scalar(term) => term,
            Lowered::Array(_) => unreachable!("a well-sorted term has no array here"),
        }
    }

    pub(super) fn array(self) -> ArrayId {
        match self {
            Lowered::Array(array) => array,
            Lowered::Scalar(_) => unreachable!("a well-sorted term has an array here"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// Holds its own id, which keeps unknown arrays of one sort apart.
    Free(ArrayId),
    Fill(Lowered),
    Store {
        below: ArrayId,
        index: Lowered,
        element: Lowered,
    },
    Ite {
        condition: TermId,
        then: ArrayId,
        otherwise: ArrayId,
    },
}

/// Something whose result depends on its arguments alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Function(FunctionId),
    /// What a conversion from this format gives where the integer does not fit.
    Overflow(Op, Format),
    Read(ArrayId),
    /// Whether two arrays are equal.
    Equal,
    /// Whether no two of many terms are equal.
    Distinct,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Application {
    pub(super) head: Head,
    pub(super) args: SmallVec<[Lowered; 2]>,
}

/// What an unknown stands for. A witness has no origin.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    /// A variable of the user's.
    Variable(TermId),
    Application(Application),
    /// The freedom in `result`, which is the open result of `op` on these values.
    Choice {
        op: Op,
        args: Vec<Value>,
        result: TermId,
    },
}

#[derive(Default)]
pub(super) struct Graph {
    arrays: IndexSet<(Shape, Sort), FxBuildHasher>,
    /// The stores at constant indices.
    pub(super) constant_stores: Runs<Lowered>,
    pub(super) origins: FxHashMap<Lowered, Origin>,
    pub(super) results: FxHashMap<Application, Lowered>,
    pub(super) choices: FxHashMap<(Op, Vec<Value>), TermId>,
}

impl Graph {
    pub(super) fn next_array(&self) -> ArrayId {
        ArrayId(self.arrays.len() as u32)
    }

    pub(super) fn intern(&mut self, shape: Shape, sort: Sort) -> ArrayId {
        ArrayId(self.arrays.insert_full((shape, sort)).0 as u32)
    }

    pub(super) fn shape(&self, array: ArrayId) -> Shape {
        self.arrays[array.0 as usize].0
    }

    pub(super) fn sort(&self, array: ArrayId) -> &Sort {
        &self.arrays[array.0 as usize].1
    }

    /// The sorts of an array's indices and elements.
    pub(super) fn parts(&self, array: ArrayId) -> &(Sort, Sort) {
        let Sort::Array(parts) = self.sort(array) else { unreachable!("only arrays are interned") };
        parts
    }
}
