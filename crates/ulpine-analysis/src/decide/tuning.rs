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
/// From this many terms in the first unrolling, the coarse formula is worth building.
pub(super) const COARSE_FROM_TERMS: usize = 5_000;
/// A formula that was cut off at more terms than this is not asked for proofs, since the runs that
/// were not followed could reach anything.
pub(super) const HOPELESS_TERMS: usize = 100_000;
/// Nor is it asked for a witness, unless the goal has this much work for each term.
pub(super) const HOPELESS_TERM: Work = 50_000;
/// The least work for each term of a query. One that cannot pay for that waits for a later round.
pub(super) const TERM: Work = 600;
/// The work for asking whether a probe can have a proof, or a witness, at any depth.
pub(super) const ASSESSMENT: Work = 3_000_000;
/// A formula of more terms is built again in the next round, as many may be waiting for it.
pub(super) const MAX_KEPT_TERMS: usize = 20_000;

/// Sampling at one level of plainness ends after this many runs in a row that reach nothing new, or
/// after this many steps.
pub(super) const IDLE_SAMPLES: u32 = 40;
pub(super) const SAMPLING_STEPS: u64 = 300_000;
/// Where the formulas are exact the solver can do the rest, so there are at most this many such runs for each goal.
pub(super) const IDLE_SAMPLES_A_GOAL: u32 = 10;
/// From this many constants that a function tests for equality, each is tried as its input.
pub(super) const MANY_LABELS: usize = 64;
/// The most steps of one sampled run.
pub(super) const SAMPLE_STEPS: u64 = 100_000;
/// In each round, mutation may find nothing for this part of the slices of the goals that it may
/// reach, up to so many steps.
pub(super) const MUTATION_PART: Work = 4;
pub(super) const MAX_IDLE_MUTATION_STEPS: u64 = 30_000_000;

/// Hill climbing: the work of evaluating a term, and how many evaluations a move's choice costs.
pub(super) const EVALUATION: Work = 25;
pub(super) const MOVE_EVALUATIONS: u64 = 20;
/// A climb starts again after this many moves for each input that gain less than this distance, or
/// after this many evaluations.
pub(super) const IDLE_MOVES_A_LEAF: usize = 30;
pub(super) const LEAST_GAIN: f64 = 0.01;
pub(super) const CLIMB_EVALUATIONS: u64 = 400_000;

/// Runs of millions of passes get this many slices in a round, unless it is their last.
pub(super) const LONG_RUN_SLICES: Work = 4;
/// It is, if the next round may take all that is left. That takes about this many of this one's slices.
pub(super) const SLICES_IN_NEXT_ROUND: Work = 100;
/// Each pattern of inputs leaves this part of that work to those after it.
pub(super) const LATER_PATTERNS_PART: usize = 4;
/// Their inputs are no larger than this if their ranges allow, so that the witness is plain.
pub(super) const LONG_RUN_INPUT: f64 = 1e6;

/// The most terms in a run, and the work, for showing that it reaches a probe with any bits in its NaNs.
pub(super) const MAX_NAN_TERMS: usize = 20_000;
pub(super) const NAN_QUERY: Work = 20_000_000;

/// The work for a query that only makes a report better: a plainer witness, or a shorter reason.
pub(super) const COSMETIC_QUERY: Work = 20_000_000;
/// The steps for rounding one witness to few digits.
pub(super) const SHRINKING_STEPS: u64 = 400_000;
/// The work for showing that a witness holds whatever the compiler chooses.
pub(super) const ROBUSTNESS_QUERY: Work = 200_000_000;
