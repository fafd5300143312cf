//! How far a run goes.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use ulpine_ir::FunctionId;

use super::float::Policy;

#[derive(Clone, Copy)]
pub struct Limits<'a> {
    /// How often to unroll a loop that some runs leave and others do not.
    pub unwind: u32,
    pub steps: u64,
    /// A signed left shift wraps, as gcc and clang define it to, where C says nothing.
    pub shifts_wrap: bool,
    pub policy: Policy,
    /// Once this is set, the run ends as if it had used up its steps.
    pub stop: Option<&'a AtomicBool>,
}

/// A function, and the first block of one of its loops.
pub type LoopId = (FunctionId, usize);

/// Which loops to cut early, for induction.
#[derive(Clone, Copy)]
pub struct Induction<'a> {
    pub loops: &'a BTreeSet<LoopId>,
    /// The hypotheses of each one that is not inside another.
    pub depth: u32,
}
