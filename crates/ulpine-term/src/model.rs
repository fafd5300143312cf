//! A value for everything that the assertions leave free.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::term::{FunctionId, TermId};
use crate::{Op, Value};

/// Results by their arguments.
pub type Table = IndexMap<Vec<Value>, Value, FxBuildHasher>;

/// A choice of values, to be read with `Solver::evaluate`.
///
/// A model is total: what it does not mention is zero or false.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The identity of the solver that handed this model out.
    #[doc(hidden)]
    pub solver: Option<u32>,
    #[doc(hidden)]
    pub variables: FxHashMap<TermId, Value>,
    #[doc(hidden)]
    pub functions: FxHashMap<FunctionId, Table>,
    /// The results chosen where the standard leaves them open.
    #[doc(hidden)]
    pub open_results: IndexMap<Op, Table, FxBuildHasher>,
}
