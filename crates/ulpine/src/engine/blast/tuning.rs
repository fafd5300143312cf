//! The blast engine's tuning constants. None bears on whether an answer is right.
//! What each step costs is in `cost`.

use std::time::Duration;

use crate::limits::Work;

// Instances.

/// An instance is rebuilt once it is this many times as large as the goal needs.
pub(super) const MOST_WASTE: u64 = 4;
/// Up to this many gates, waste costs less than rebuilding.
pub(super) const NEGLIGIBLE_GATES: u64 = 5000;
/// A goal is hard once it has taken this many times the work of building it, so that building it
/// anew costs little more.
pub(super) const HARD_BUILDS: u64 = 10;
/// No goal is hard before this, however small it is.
pub(super) const LEAST_HARD_WORK: Work = 250_000_000;
/// The number of clauses from which an instance is large.
pub(super) const LARGE_INSTANCE: i64 = 200_000;
/// The most operands in one merged conjunction, which bounds the time for one step.
pub(super) const MAX_CONJUNCTS: usize = 256;
/// Gates are hashed in one table for each run of this many newest operands. The tables in use then
/// stay in the cache, and none takes long to grow.
pub(super) const TABLE_SPAN: usize = 1 << 11;

// Approximations.

/// How many bits of each variable's fraction are free at first. Many models need only round
/// numbers.
pub(super) const FIRST_FREE_BITS: usize = 2;
/// After this much work with no answer, every variable gets more bits.
pub(super) const PRECISION_STAGE: Work = 2_000_000;
/// Up to this many rows, or bits in a row, a circuit is no larger than its lemmas.
pub(super) const CHEAP_CIRCUIT: usize = 4;
/// The leading bits that the first lemma about digits relates. Each further one doubles them.
pub(super) const FIRST_DIGITS: usize = 6;
/// Past this many, a lemma saves little over the exact circuit.
pub(super) const MOST_DIGITS: usize = 48;
/// How many of the functions before it that share an operand a function is compared with.
pub(super) const MOST_PARTNERS: usize = 4;

// How often the limits are looked at. Each look reads the clock.

/// While the SAT solver runs on its own thread.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// While it is given clauses.
pub(super) const LITERALS_BETWEEN_POLLS: usize = 1 << 14;
/// While clauses are written.
pub(super) const CNF_STEPS_BETWEEN_POLLS: u64 = 1 << 12;
/// While circuits are built.
pub(super) const GATES_BUILT_BETWEEN_POLLS: u64 = 1 << 13;
/// While they are simulated.
pub(super) const GATES_SIMULATED_BETWEEN_POLLS: usize = 1 << 16;
