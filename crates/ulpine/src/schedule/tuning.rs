//! The scheduler's tuning constants. None bears on whether an answer is right.

use crate::limits::Work;

// Slices.

/// Short, since most goals fall to one engine at once and the other should not delay it.
pub(super) const FIRST_SLICE: Work = 30_000;
/// Slices grow long, since the SAT solver restarts at each pause.
pub(super) const LONGEST_SLICE: Work = 2_000_000_000;
/// Threads are started only for a goal that outlasts this.
pub(super) const WORK_BEFORE_THREADS: Work = 5_000_000;

// The blast engine.

/// What starting the SAT solver costs, beyond its circuits.
pub(super) const SAT_START: Work = 1_000_000;
/// Even for huge circuits it starts by then, if only to say that they cannot fit.
pub(super) const LATEST_SAT_START: Work = 1_000_000_000;
/// The cost of about ten thousand gates. A goal that small which the numeric engines have not
/// settled with as much work most often turns on single bits.
pub(super) const SMALL_CIRCUIT: Work = 9_000_000;
/// Its work for each unit of a numeric engine's: as much as the two together.
pub(super) const USUAL_SAT_SHARE: Work = 2;
/// The same where the circuits are small or there is little float arithmetic.
pub(super) const FAVOURED_SAT_SHARE: Work = 5;

// The search engine.

/// Its slice is divided by one more for each so many restarts, which each make a model less likely.
pub(super) const RESTARTS_A_DIVISOR: u64 = 64;
/// It keeps this part, since it alone finds some models.
pub(super) const MOST_SEARCH_DIVISOR: u64 = 8;

// Minimising a core, which is not worth much more than the answer was.

/// Each further goal may take this many times the work of the first, and this much besides.
pub(super) const CAP_FACTOR: Work = 4;
pub(super) const LEAST_CAP: Work = 200_000_000;
