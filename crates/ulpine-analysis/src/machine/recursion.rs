//! How deep calls are followed.

use ulpine_ir::FunctionId;
use ulpine_term::expr::Expr;

use super::outline::Outlines;
use super::run::Run;
use super::tuning::{MAX_DEPTH, RECURSION_CALLS, RECURSION_NODES, RECURSION_WIDTH};

#[derive(Default)]
pub(super) struct Recursion {
    /// One for each call that has not returned.
    pub levels: Vec<Level>,
    /// The calls that the present recursion has made.
    spent: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Level {
    pub function: FunctionId,
    /// This call stands for all the deeper ones of its function.
    pub is_last: bool,
    guard: Expr,
    /// This call or one around it is recursive.
    recurs: bool,
    /// How many of those calls some runs make and others do not.
    depth: u32,
    /// How many calls there may be at this depth.
    width: u64,
}

impl Recursion {
    /// The level of a call, and whether it is within the limits.
    pub(super) fn next_level(
        &mut self,
        run: &mut Run,
        outlines: &Outlines,
        unwind: u32,
        function: FunctionId,
        guard: Expr,
    ) -> (Level, bool) {
        let first = Level { function, guard, recurs: false, depth: 0, width: 1, is_last: false };
        let caller = *self.levels.last().unwrap_or(&first);
        let has_room = self.levels.len() < MAX_DEPTH;
        let mut level = Level { function, guard, is_last: false, ..caller };
        if run.is_concrete {
            return (level, has_room);
        }
        run.charge(self.levels.len());
        let Some(earlier) = self.levels.iter().rfind(|level| level.function == function) else {
            return (level, has_room);
        };
        let is_covered = self.levels.iter().any(|level| level.is_last);
        self.spent = if caller.recurs { self.spent + 1 } else { 1 };
        level.recurs = true;
        if guard != earlier.guard {
            level.depth += 1;
            level.width = level.width.saturating_mul(outlines.fan_out(caller.function));
        }
        let is_small = level.depth <= unwind
            && level.width <= RECURSION_WIDTH * u64::from(unwind)
            && self.spent <= RECURSION_CALLS * u64::from(unwind)
            && (level.depth == 0 || run.graph.len() <= RECURSION_NODES);
        (level, has_room && is_small && !is_covered)
    }

    /// How many calls of the function have not returned.
    pub(super) fn depth_of(&self, function: FunctionId) -> usize {
        self.levels.iter().filter(|level| level.function == function).count()
    }

    /// Whether a call that stands for all the deeper ones of this function is running.
    pub(super) fn covers(&self, function: FunctionId) -> bool {
        self.levels.iter().any(|level| level.is_last && level.function == function)
    }
}
