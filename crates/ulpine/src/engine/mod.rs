//! The three engines, and what they have in common. They never call one another.

pub(crate) mod blast;
pub(crate) mod propagate;
pub(crate) mod search;

use rustc_hash::FxHashMap;
use ulpine_filter::Interval;

use crate::Model;
use crate::term::TermId;

/// An amount of effort. Engines count it from their own steps, never from the clock, so that
/// runs repeat; they scale it so that a unit takes roughly a nanosecond.
pub(crate) type Work = u64;

/// Where a slice of work left an engine.
#[derive(Debug)]
pub(crate) enum Progress {
    Sat(Model),
    Unsat,
    /// The slice is used up. Another one resumes from here.
    Paused,
}

/// A set of values: ordinals for a float, unsigned values for a bit-vector, 0 and 1 for a
/// Boolean, and places in `Rounding::ALL` for a rounding mode.
pub(crate) type Domain = Interval<i128>;

/// What terms can be in any model of a goal. A term that is missing can be anything.
pub(crate) type Bounds = FxHashMap<TermId, Domain>;
