//! The limits of the linear analysis. Past one, a filter gets no bound, or no witness.

use crate::budget::Work;

/// Deeper inductions would find the same bounds again.
pub(super) const MAX_HYPOTHESES: usize = 4;
/// Squaring the state matrix costs the cube of this.
pub(super) const MAX_STATES: usize = 256;
/// The most ways through a pass that are told apart.
pub(super) const MAX_MODES: usize = 16;
/// The most parts of the state that are tried on their own, if the whole is no linear system.
pub(super) const MAX_PARTS: usize = 8;
/// How far into a condition to look for a choice of the compiler's, or a test for a subnormal.
pub(super) const CONDITION_DEPTH: u32 = 6;

/// A response must die away within 2 to this power passes, which allows for a pole at 0.999995.
pub(super) const MAX_DOUBLINGS: u32 = 23;
/// It is followed until it is this part of its peak. What is left is bounded by the state's range,
/// which may be a million times the output's.
pub(super) const NEGLIGIBLE: f64 = 1e-10;
/// The ranges that the rounding errors are worked out for grow by this factor more than they must,
/// so that the search ends; and after so many rounds by the second.
pub(super) const MARGINS: [(u32, f64); 2] = [(60, 1.001), (200, 1.05)];
/// The work of one product and sum of coefficients.
pub(super) const TERM: Work = 3;

/// The worst input is cut off where its earlier samples would add less than this part.
pub(super) const WITNESS_TAIL: f64 = 1e-5;
/// The most passes of one. A run draws at most 65,536 inputs.
pub(super) const MAX_WITNESS_PASSES: usize = 1 << 15;
/// Up to this many passes, each try is a quarter longer than the last. After that it is twice as long.
pub(super) const SHORT_WITNESS: usize = 64;
/// If no input takes a value to the very end of its range, this part of the range is given up.
pub(super) const NEAR_END: f64 = 1.0 / 256.0;
