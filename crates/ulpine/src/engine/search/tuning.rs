//! The search engine's tuning constants. None bears on whether an answer is right.

use crate::limits::Work;

// Moves.

/// Each step of a line search is some fifteen times finer than the last, so this many reach the
/// last bit of binary64.
pub(super) const LINE_SEARCH_STEPS: usize = 16;
/// Newton's method doubles its digits at each step, so one that needs more is not converging.
pub(super) const NEWTON_STEPS: usize = 8;

// Limits.

/// A sweep of about a minute is the longest that is begun.
pub(super) const LONGEST_SWEEP: Work = 60_000_000_000;
/// The nodes that all kept cones and supports may hold, which is 64 MiB. Past that they are dropped
/// and found again.
pub(super) const KEPT_NODES: usize = 1 << 24;

// Weights.

/// An assertion that a move did not help grows by this factor, so that a few tens of failures
/// outweigh all the others.
pub(super) const WEIGHT_GROWTH: f32 = 1.1;
/// Beyond this, the other assertions would be lost in the rounding of the sum.
pub(super) const MOST_WEIGHT: f32 = 1e6;
