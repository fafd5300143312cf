//! What a caller of the solver can get wrong.

use crate::Sort;

/// A call that the solver refused. The solver's state is as it was before the call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The arguments do not fit the operation.
    #[error("expected {expected}, but got {}", list(found))]
    #[non_exhaustive]
    Sorts {
        /// The arguments that would fit, in words.
        expected: String,
        /// The sorts that were given.
        found: Vec<Sort>,
    },
    /// A bit-vector would be empty or wider than [`Sort::MAX_BIT_VEC_WIDTH`].
    #[error("a bit-vector has from 1 to {most} bits, not {0}", most = Sort::MAX_BIT_VEC_WIDTH)]
    Width(u64),
    /// The term or function was made by another solver.
    #[error("this term or function belongs to another solver")]
    Foreign,
    /// There is no scope to pop.
    #[error("there is no scope to pop: each pop needs an earlier push")]
    NoScope,
    /// The last check did not answer sat, or the assertions have changed since.
    #[error("there is no model: it needs a check that answered sat, with no change since")]
    NoModel,
    /// The last check did not answer unsat, or the assertions have changed since.
    #[error("there is no core: it needs a check that answered unsat, with no change since")]
    NoCore,
}

impl Error {
    #[doc(hidden)]
    pub fn sorts(expected: &str, found: Vec<Sort>) -> Error {
        Error::Sorts { expected: expected.into(), found }
    }
}

fn list(sorts: &[Sort]) -> String {
    const SHOWN: usize = 6;
    let mut names: Vec<_> = sorts.iter().take(SHOWN).map(Sort::to_string).collect();
    if sorts.len() > SHOWN {
        names.push(format!("and {} more", sorts.len() - SHOWN));
    }
    if names.is_empty() { "no argument".into() } else { names.join(", ") }
}
