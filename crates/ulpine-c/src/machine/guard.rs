//! The condition under which a state is the one that runs.
//!
//! A guard is a set of sides of branches. When the two sides of a branch meet again they give way
//! to the guard that came before it, so the code after an `if` does not depend on its condition.

use smallvec::{SmallVec, smallvec};

use super::{Machine, State};
use crate::formula::Expr;

#[derive(Clone)]
pub(super) struct Guard {
    /// Sides `2n` and `2n + 1` are where fork `n`'s condition is true and false.
    sides: SmallVec<[usize; 2]>,
    pub expr: Expr,
}

#[derive(Default)]
pub(super) struct Forks(Vec<Fork>);

struct Fork {
    before: Guard,
    condition: Expr,
    sides: [Expr; 2],
}

impl Guard {
    pub(super) fn always() -> Guard {
        Guard { sides: SmallVec::new(), expr: Expr::TRUE }
    }
}

impl Machine<'_> {
    /// The states in which the condition is true and false.
    pub(super) fn split(
        &mut self,
        state: State,
        condition: Expr,
    ) -> (Option<State>, Option<State>) {
        match condition {
            Expr::TRUE => return (Some(state), None),
            Expr::FALSE => return (None, Some(state)),
            _ => {}
        }
        let (State { guard: before, memory }, graph) = (state, &mut self.trace.graph);
        let sides = [graph.and(before.expr, condition), graph.and_not(before.expr, condition)];
        let first = 2 * self.forks.0.len();
        self.forks.0.push(Fork { before, condition, sides });
        let guard = |side: usize| Guard { sides: smallvec![first + side], expr: sides[side] };
        (
            Some(State { guard: guard(0), memory: memory.clone() }),
            Some(State { guard: guard(1), memory }),
        )
    }

    /// One state for two that no run is in both of.
    pub(super) fn join(&mut self, a: State, b: State) -> State {
        let (a, b) = if a.guard.sides <= b.guard.sides { (a, b) } else { (b, a) };
        let is_a = match (&a.guard.sides[..], &b.guard.sides[..]) {
            (&[yes], &[no]) if yes ^ 1 == no => self.forks.0[yes / 2].condition,
            (in_a, in_b) if in_a.len() <= in_b.len() => a.guard.expr,
            _ => self.trace.graph.not(b.guard.expr),
        };
        let memory = self.merge_memory(is_a, &a.memory, &b.memory);
        let mut sides = a.guard.sides;
        sides.extend(b.guard.sides);
        sides.sort_unstable();
        while let Some(at) = sides.windows(2).position(|pair| pair[0] ^ 1 == pair[1]) {
            let fork = &self.forks.0[sides[at] / 2];
            sides.drain(at..at + 2);
            sides.extend_from_slice(&fork.before.sides);
            sides.sort_unstable();
        }
        let exprs = sides.iter().map(|side| self.forks.0[side / 2].sides[side % 2]);
        let expr = exprs.reduce(|any, side| self.trace.graph.or(any, side)).unwrap_or(Expr::TRUE);
        State { guard: Guard { sides, expr }, memory }
    }
}
