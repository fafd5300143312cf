//! The numbers by which effort is shared out. None of them bears on soundness.

use crate::budget::Work;

/// What one step of the machine costs, with given inputs and with free ones.
pub(super) const CONCRETE_STEP: Work = 60;
pub(super) const SYMBOLIC_STEP: Work = 300;
/// What setting up a run costs, in steps.
pub(super) const RUN_OVERHEAD: u64 = 100;
/// The most steps of a run with free inputs, and of the replay of a witness.
pub(super) const MAX_STEPS: u64 = 4_000_000;

/// The work for each query in the first round. Most take a hundredth of it.
pub(super) const FIRST_SLICE: Work = 10_000_000;
/// Each round has this many times the work of the last. A query starts anew in each, so less would
/// repeat more, and more would spend longer on a depth that cannot answer.
pub(super) const GROWTH: Work = 4;
/// From this round on, a goal with one query left gives it all its budget.
pub(super) const LAST_SHARED_ROUND: u32 = 1;
/// Inferring invariants takes many queries, so it gets this many slices.
pub(super) const INFERENCE_SLICES: Work = 3;
/// Long queries run side by side in groups of this size. It is fixed, so that the witnesses that one
/// group can use from the last, and so the report, do not depend on the number of threads.
pub(super) const GROUP: usize = 8;
/// A formula of more terms is built again in the next round, as many may be waiting for it.
pub(super) const MAX_KEPT_TERMS: usize = 20_000;

/// Sampling at one level of plainness ends after this many runs in a row that reach nothing new, or
/// after this many steps.
pub(super) const IDLE_SAMPLES: u32 = 40;
pub(super) const SAMPLING_STEPS: u64 = 300_000;
/// The most steps of one sampled run.
pub(super) const SAMPLE_STEPS: u64 = 100_000;
/// Mutation may take this part of a goal's budget and find nothing, up to so many steps.
pub(super) const MUTATION_PART: Work = 50;
pub(super) const MAX_IDLE_MUTATION_STEPS: u64 = 30_000_000;

/// Runs of millions of passes get this many slices in a round, unless it is their last.
pub(super) const LONG_RUN_SLICES: Work = 4;
/// It is, if the next round may take all that is left. That takes about this many of this one's slices.
pub(super) const SLICES_IN_NEXT_ROUND: Work = 100;
/// Each pattern of inputs leaves this part of that work to those after it.
pub(super) const LATER_PATTERNS_PART: usize = 4;
/// Their inputs are no larger than this if their ranges allow, so that the witness is plain.
pub(super) const LONG_RUN_INPUT: f64 = 1e6;

/// The work for a query that only makes a report better: a plainer witness, or a shorter reason.
pub(super) const COSMETIC_QUERY: Work = 20_000_000;
/// The steps for rounding one witness to few digits.
pub(super) const SHRINKING_STEPS: u64 = 400_000;
/// The work for showing that a witness holds whatever the compiler chooses.
pub(super) const ROBUSTNESS_QUERY: Work = 200_000_000;
