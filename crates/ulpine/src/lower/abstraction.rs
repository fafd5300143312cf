//! What the core terms leave out: arrays, and where each unknown came from.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::lowered::{ArrayId, Lowered};
use super::runs::Runs;
use crate::term::{FunctionId, TermId};
use crate::{Format, Op, Sort, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ArrayTerm {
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
pub(super) struct Abstraction {
    arrays: IndexSet<(ArrayTerm, Sort), FxBuildHasher>,
    /// The stores at constant indices.
    pub(super) constant_stores: Runs<Lowered>,
    pub(super) origins: FxHashMap<Lowered, Origin>,
    pub(super) results: FxHashMap<Application, Lowered>,
    pub(super) choices: FxHashMap<(Op, Vec<Value>), TermId>,
}

impl Abstraction {
    pub(super) fn next_array(&self) -> ArrayId {
        ArrayId(self.arrays.len() as u32)
    }

    pub(super) fn intern(&mut self, definition: ArrayTerm, sort: Sort) -> ArrayId {
        ArrayId(self.arrays.insert_full((definition, sort)).0 as u32)
    }

    pub(super) fn definition(&self, array: ArrayId) -> ArrayTerm {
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
