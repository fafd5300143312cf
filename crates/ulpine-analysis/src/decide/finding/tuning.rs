//! The effort that goes into making findings easy to judge. None of it bears on a verdict.

use crate::budget::Work;

/// The sizes that a witness's inputs are set to, in turn. There is one for each plausible decade.
pub(super) const MILD_RUNGS: [f64; 8] = [1.0, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
/// The rest are where a conversion to `int`, and then a cube, a square and a sum overflow: in
/// `float`, and in `double`.
pub(super) const WILD_RUNGS: [f64; 7] = [1e10, 1e13, 3e19, 3e38, 1e103, 3e154, 1.5e308];
/// The steps at each rung, for each finding that is still above it.
pub(super) const RUNG_STEPS: u64 = 4_000;
/// A witness with more steps or more elements is tried with each of these for its counts.
pub(super) const SHORT_RUN: (u64, usize) = (5_000, 1);
pub(super) const COUNTS: [u32; 4] = [1, 2, 4, 8];
/// One whose run is longer is not moved among the extreme sizes.
pub(super) const LONG_RUN: u64 = 10_000;
/// A witness whose run is longer is left as it was found.
pub(super) const LONGEST_RUN: u64 = 400_000;

/// The work for a query that may show a finding to be plausible, and for one that only moves it
/// among the plausible ones or among the others.
pub(super) const DECISIVE_QUERY: Work = 20_000_000;
pub(super) const MINOR_QUERY: Work = 2_000_000;
/// Each query that runs out of work halves it for the next, and none is asked with less than this.
/// Most that succeed take less.
pub(super) const LEAST_QUERY: Work = 300_000;

/// The steps for each stage of tidying a plausible witness, and one that is folded away.
pub(super) const TIDYING_STEPS: u64 = 200_000;
pub(super) const FOLDED_TIDYING_STEPS: u64 = 6_000;

/// The most numbers of the code that are tried in the place of a negative integer.
pub(super) const MAX_CONSTANTS: usize = 16;

/// The most terms of a fault's operands that are looked at for where they come from.
pub(super) const MAX_TERMS: usize = 2_000;
