//! How deep calls are followed, and what stands for the deeper ones.

use rustc_hash::FxHashMap;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::memory::{Contents, Memory, Object};
use super::{Machine, State};

const MAX_DEPTH: usize = 200;
/// For each level that the bound allows, the deepest level may have this many calls.
const WIDTH: u64 = 4;
/// And one recursion may make this many in all, with those that no input can prevent.
const CALLS: u64 = 64;
/// A formula this large leaves the rest of its room to the code after the recursion.
const MAX_NODES: usize = 100_000;
/// How many calls one in a loop counts for.
const CALLS_IN_A_LOOP: u64 = 4;

#[derive(Default)]
pub(super) struct Recursion {
    /// One for each call that has not returned.
    levels: Vec<Level>,
    /// The calls that the present recursion has made.
    spent: u64,
    fan_outs: FxHashMap<FunctionId, u64>,
}

#[derive(Clone, Copy)]
struct Level {
    function: FunctionId,
    guard: Expr,
    /// This call or one around it is recursive.
    recurs: bool,
    /// How many of those calls some runs make and others do not.
    depth: u32,
    /// How many calls there may be at this depth.
    width: u64,
    /// This call stands for all the deeper ones of its function.
    is_last: bool,
}

impl Machine<'_> {
    /// The state after the call and its result, unless it never returns.
    pub(super) fn call(
        &mut self,
        id: FunctionId,
        arguments: Vec<Contents>,
        state: State,
    ) -> Option<(State, Contents)> {
        let (level, is_allowed) = self.next_level(id, state.guard.expr);
        if is_allowed {
            return self.at_level(level, arguments, state);
        }
        let depth = self.recursion.levels.iter().filter(|level| level.function == id).count();
        let gap = match depth {
            0 => self.unmodelled("so deep a call"),
            _ => self.gap(Cause::Recursion(depth)),
        };
        if self.is_concrete() {
            self.lose(state.guard.expr, gap.clone(), None);
            self.stop(gap.cause);
            return None;
        }
        Some(self.cut_recursion(level, gap, state))
    }

    fn at_level(
        &mut self,
        level: Level,
        arguments: Vec<Contents>,
        state: State,
    ) -> Option<(State, Contents)> {
        self.recursion.levels.push(level);
        let after = self.activate(level.function, arguments, state);
        self.recursion.levels.pop();
        after
    }

    /// The level of a call, and whether it is within the limits.
    fn next_level(&mut self, function: FunctionId, guard: Expr) -> (Level, bool) {
        let levels = &self.recursion.levels;
        let first = Level { function, guard, recurs: false, depth: 0, width: 1, is_last: false };
        let (caller, has_room) = (*levels.last().unwrap_or(&first), levels.len() < MAX_DEPTH);
        let mut level = Level { function, guard, is_last: false, ..caller };
        let earlier = levels.iter().rfind(|level| level.function == function).copied();
        let Some(earlier) = earlier.filter(|_| !self.is_concrete()) else {
            return (level, has_room);
        };
        let is_covered = levels.iter().any(|level| level.is_last);
        let is_first = !caller.recurs;
        self.recursion.spent = if is_first { 1 } else { self.recursion.spent + 1 };
        level.recurs = true;
        if guard != earlier.guard {
            level.depth += 1;
            level.width = level.width.saturating_mul(self.fan_out(caller.function));
        }
        let unwind = u64::from(self.limits.unwind);
        let is_small = u64::from(level.depth) <= unwind
            && level.width <= WIDTH * unwind
            && self.recursion.spent <= CALLS * unwind
            && (level.depth == 0 || self.trace.graph.len() <= MAX_NODES);
        (level, has_room && is_small && !is_covered)
    }

    /// How many calls one run of a function makes that may lead back to it.
    fn fan_out(&mut self, id: FunctionId) -> u64 {
        let (program, function) = (self.program, &self.program.functions[id.0]);
        let leads_back = |instruction: &Instruction| match instruction {
            Instruction::Call { function, .. } => {
                Effects::of_calls(program, [*function]).functions.contains(&id)
            }
            other => matches!(other, Instruction::CallThrough { .. }),
        };
        let calls = |(index, block): (usize, &Block)| {
            let repeats = function.loops.iter().any(|around| around.blocks.contains(&index));
            let count = block.instructions.iter().filter(|(one, _)| leads_back(one)).count();
            count as u64 * if repeats { CALLS_IN_A_LOOP } else { 1 }
        };
        let count = || function.blocks.iter().enumerate().map(calls).sum::<u64>().max(1);
        *self.recursion.fan_outs.entry(id).or_insert_with(count)
    }

    /// One more call, with its arguments and all that it changes unknown, reaches whatever the
    /// deeper ones do.
    fn cut_recursion(&mut self, level: Level, gap: Gap, mut state: State) -> (State, Contents) {
        self.doubt(state.guard.expr, gap.clone());
        let function = &self.program.functions[level.function.0];
        let effects = Effects::of_blocks(self.program, &function.blocks);
        let covers = |outer: &Level| outer.is_last && outer.function == level.function;
        if !self.recursion.levels.iter().any(covers) {
            let mut any = state.clone();
            self.forget_effects(&mut any.memory, &effects, &gap);
            let arguments =
                (0..function.parameters).map(|_| self.unknown_contents(gap.clone())).collect();
            self.at_level(Level { is_last: true, ..level }, arguments, any);
        }
        self.forget_effects(&mut state.memory, &effects, &gap);
        (state, self.unknown_contents(gap))
    }

    fn forget_effects(&mut self, memory: &mut Memory, effects: &Effects, gap: &Gap) {
        if effects.writes_through_pointers {
            self.clobber(memory, gap.clone());
        }
        for variable in &effects.written {
            if let Variable::Global(global) = variable
                && self.may_write(*global)
            {
                memory.set(Object::Global(*global), self.unknown_contents(gap.clone()));
            }
        }
    }
}
