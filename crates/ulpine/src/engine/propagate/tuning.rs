//! The propagate engine's tuning constants. None bears on whether an answer is right.

use crate::limits::Work;

// Constructive disjunction.

/// It starts after this much work, within which most easy goals are settled.
pub(super) const WORK_BEFORE_DISJUNCTIONS: Work = 100_000;
/// Up to this much work it gets as much as the decisions do, and after that a part of it: what
/// it can prove, it mostly proves early.
pub(super) const EARLY_DISJUNCTIONS: Work = 30_000_000;
pub(super) const LATE_DISJUNCTIONS_PART: Work = 3;
/// For each pass over the nodes, how often a range is halved and whether by its length. Sixteen
/// slices of a sign's floats span 16 binades each in binary32, which settles most overflows.
pub(super) const SLICINGS: [(u32, bool); 8] = [
    (4, false),
    (4, true),
    (7, false),
    (9, true),
    (11, false),
    (13, true),
    (15, false),
    (18, true),
];
/// A word that is tested for equality this often is taken for the index of a table.
pub(super) const TESTS_OF_AN_INDEX: usize = 8;
/// Halving a longer range of floats by its length takes too many steps to reach moderate values.
pub(super) const LONGEST_RANGE_CUT_BY_LENGTH: f64 = 1e12;
