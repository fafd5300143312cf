//! The three engines, and what they have in common. They never call one another.

pub(crate) mod blast;
pub(crate) mod propagate;
pub(crate) mod search;

use rustc_hash::FxHashMap;

use crate::Model;
use crate::graph::Domain;
use crate::term::TermId;

/// Where a slice of work left an engine.
#[derive(Debug)]
pub(crate) enum Progress {
    Sat(Model),
    Unsat,
    /// The slice is used up. Another one resumes from here.
    Paused,
}

/// What terms can be in any model of a goal. A term that is missing can be anything.
pub(crate) type Bounds = FxHashMap<TermId, Domain>;
