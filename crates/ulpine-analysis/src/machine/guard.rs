//! The condition under which a state is the one that runs.
//!
//! A guard is a set of sides of branches. When the two sides of a branch meet again they give way
//! to the guard that came before it, so the code after an `if` does not depend on its condition.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use smallvec::{SmallVec, smallvec};
use ulpine_ir::source::Span;
use ulpine_term::expr::Expr;

use super::{Machine, Phase, State};
use crate::formula::Graph;

#[derive(Clone)]
pub struct Guard {
    /// Sides `2n` and `2n + 1` are where fork `n`'s condition is true and false.
    sides: SmallVec<[usize; 2]>,
    pub(super) expr: Expr,
}

#[derive(Default)]
pub struct Forks(Vec<Fork>);

struct Fork {
    before: Guard,
    condition: Expr,
    sides: [Expr; 2],
    /// Where the source has this condition, if it does.
    at: Option<Span>,
}

/// One outcome of a condition in the source.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Condition {
    pub at: Span,
    pub holds: bool,
}

impl Forks {
    /// The conditions that these guards are made of, the earliest first.
    pub fn conditions(&self, guards: &[Guard]) -> Vec<Condition> {
        let all = self.sides_behind(guards).into_iter().filter_map(|side| self.condition(side));
        IndexSet::<_>::from_iter(all).into_iter().collect()
    }

    /// That one of the guards holds, if the conditions that are not `kept` may go either way.
    pub fn only(&self, kept: &[Condition], guards: &[Guard], graph: &mut Graph) -> Expr {
        let mut relaxed = BTreeMap::new();
        let any = |guard: &Guard, relaxed: &BTreeMap<usize, Expr>, graph: &mut Graph| {
            let sides = guard.sides.iter().map(|side| relaxed[side]);
            sides.reduce(|any, side| graph.or(any, side)).unwrap_or(Expr::TRUE)
        };
        for side in self.sides_behind(guards) {
            let Fork { before, condition, .. } = &self.0[side / 2];
            let before = any(before, &relaxed, graph);
            relaxed.insert(
                side,
                match self.condition(side) {
                    Some(condition) if !kept.contains(&condition) => before,
                    _ if side % 2 == 0 => graph.and(before, *condition),
                    _ => graph.and_not(before, *condition),
                },
            );
        }
        guards.iter().fold(Expr::FALSE, |all, guard| {
            let one = any(guard, &relaxed, graph);
            graph.or(all, one)
        })
    }

    fn condition(&self, side: usize) -> Option<Condition> {
        self.0[side / 2].at.map(|at| Condition { at, holds: side.is_multiple_of(2) })
    }

    fn sides_behind(&self, guards: &[Guard]) -> BTreeSet<usize> {
        let (mut all, mut stack) = (BTreeSet::new(), Vec::from_iter(guards));
        while let Some(guard) = stack.pop() {
            let new = guard.sides.iter().filter(|side| all.insert(**side));
            stack.extend(new.map(|side| &self.0[side / 2].before));
        }
        all
    }
}

impl Guard {
    pub(super) fn always() -> Guard {
        Guard { sides: SmallVec::new(), expr: Expr::TRUE }
    }
}

impl Machine<'_> {
    /// As [`Machine::split`], for a condition that the source has here.
    pub(super) fn branch(
        &mut self,
        state: State,
        condition: Expr,
    ) -> (Option<State>, Option<State>) {
        let sides = self.split(state, condition);
        if let (Some(_), Some(_), Some(fork)) = (&sides.0, &sides.1, self.trace.forks.0.last_mut())
        {
            fork.at = (self.phase == Phase::Running).then_some(self.at);
        }
        sides
    }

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
        let first = 2 * self.trace.forks.0.len();
        self.trace.forks.0.push(Fork { before, condition, sides, at: None });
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
            (&[yes], &[no]) if yes ^ 1 == no => self.trace.forks.0[yes / 2].condition,
            (in_a, in_b) if in_a.len() <= in_b.len() => a.guard.expr,
            _ => self.trace.graph.not(b.guard.expr),
        };
        let memory = self.merge_memory(is_a, &a.memory, &b.memory);
        let mut sides = a.guard.sides;
        sides.extend(b.guard.sides);
        sides.sort_unstable();
        while let Some(at) = sides.windows(2).position(|pair| pair[0] ^ 1 == pair[1]) {
            let fork = &self.trace.forks.0[sides[at] / 2];
            sides.drain(at..at + 2);
            sides.extend_from_slice(&fork.before.sides);
            sides.sort_unstable();
        }
        let exprs = sides.iter().map(|side| self.trace.forks.0[side / 2].sides[side % 2]);
        let expr = exprs.reduce(|any, side| self.trace.graph.or(any, side)).unwrap_or(Expr::TRUE);
        State { guard: Guard { sides, expr }, memory }
    }
}
