//! The condition under which a state is the one that runs.
//!
//! A guard is a set of sides of branches. When the two sides of a branch meet again they give way
//! to the guard that came before it, so the code after an `if` does not depend on its condition.
//!
//! The set is a linked list with the latest side first, and guards share their tails. So to add a
//! later side costs the same however many there are, as a `switch` with many labels needs.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use indexmap::IndexSet;
use ulpine_ir::source::Span;
use ulpine_term::expr::Expr;

use crate::formula::Graph;

#[derive(Clone, Copy)]
pub struct Guard {
    /// The first link of its list, or `None` if it always holds.
    sides: Option<usize>,
    pub(super) expr: Expr,
}

#[derive(Default)]
pub struct Forks {
    forks: Vec<Fork>,
    links: Vec<Link>,
}

struct Fork {
    before: Guard,
    condition: Expr,
    sides: [Expr; 2],
    /// Where the source has this condition, if it does.
    at: Option<Span>,
}

#[derive(Clone, Copy)]
struct Link {
    /// Sides `2n` and `2n + 1` are where fork `n`'s condition is true and false.
    side: usize,
    earlier: Option<usize>,
    /// Of the list from here on: its length, its earliest side, and when one of its sides holds.
    length: usize,
    earliest: usize,
    any: Expr,
}

/// One outcome of a condition in the source.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Condition {
    pub at: Span,
    pub holds: bool,
}

/// What two guards become when their states meet.
pub(super) struct Meeting {
    pub guard: Guard,
    /// Tells the two apart. It holds in the first unless they are `swapped`.
    pub condition: Expr,
    pub swapped: bool,
}

impl Guard {
    pub(super) const ALWAYS: Guard = Guard { sides: None, expr: Expr::TRUE };
}

impl Forks {
    /// The conditions that these guards are made of, the earliest first.
    pub fn conditions(&self, guards: &[Guard]) -> Vec<Condition> {
        let sides = self.links_behind(guards).into_iter().map(|link| self.links[link].side);
        let all = BTreeSet::from_iter(sides).into_iter().filter_map(|side| self.condition(side));
        IndexSet::<_>::from_iter(all).into_iter().collect()
    }

    /// That one of the guards holds, if the conditions that are not `kept` may go either way.
    pub fn only(&self, kept: &[Condition], guards: &[Guard], graph: &mut Graph) -> Expr {
        let kept: IndexSet<_> = kept.iter().collect();
        let mut relaxed = BTreeMap::new();
        for number in self.links_behind(guards) {
            let Link { side, earlier, .. } = self.links[number];
            let Fork { before, condition, .. } = &self.forks[side / 2];
            let before = before.sides.map_or(Expr::TRUE, |link| relaxed[&link]);
            let own = match self.condition(side) {
                Some(condition) if !kept.contains(&condition) => before,
                _ if side.is_multiple_of(2) => graph.and(before, *condition),
                _ => graph.and_not(before, *condition),
            };
            relaxed.insert(number, earlier.map_or(own, |link| graph.or(relaxed[&link], own)));
        }
        let each = guards.iter().map(|guard| guard.sides.map_or(Expr::TRUE, |link| relaxed[&link]));
        each.fold(Expr::FALSE, |any, one| graph.or(any, one))
    }

    /// The guards under which a condition is true and false.
    pub(super) fn fork(
        &mut self,
        graph: &mut Graph,
        before: Guard,
        condition: Expr,
        at: Option<Span>,
    ) -> [Guard; 2] {
        let sides = [graph.and(before.expr, condition), graph.and_not(before.expr, condition)];
        let first = 2 * self.forks.len();
        self.forks.push(Fork { before, condition, sides, at });
        [first, first + 1].map(|side| {
            let link = self.link(graph, side, None);
            self.guard(Some(link))
        })
    }

    /// No run is under both guards. Adds to `steps` the sides that it has to go through.
    pub(super) fn meet(
        &mut self,
        graph: &mut Graph,
        steps: &mut u64,
        a: Guard,
        b: Guard,
    ) -> Meeting {
        let head = |guard: Guard| guard.sides.map(|link| self.links[link]);
        let swapped = head(a).map(|it| it.earliest) > head(b).map(|it| it.earliest);
        let (a, b) = if swapped { (b, a) } else { (a, b) };
        let [in_a, in_b] = [a, b].map(|guard| head(guard).map_or(0, |link| link.length));
        let condition = match (head(a), head(b)) {
            (Some(yes), Some(no)) if (in_a, in_b) == (1, 1) && yes.side ^ 1 == no.side => {
                self.forks[yes.side / 2].condition
            }
            _ if in_a <= in_b => a.expr,
            _ => graph.not(b.expr),
        };
        let (longer, shorter) = if in_a < in_b { (b, a) } else { (a, b) };
        let sides = self.union(graph, steps, longer.sides, shorter.sides);
        Meeting { guard: self.guard(sides), condition, swapped }
    }

    /// Rebuilds only as much of `list` as is no earlier than some side of `other`.
    fn union(
        &mut self,
        graph: &mut Graph,
        steps: &mut u64,
        mut list: Option<usize>,
        other: Option<usize>,
    ) -> Option<usize> {
        let (mut loose, mut settled) = (BinaryHeap::from_iter(self.sides(other)), Vec::new());
        while let Some(&side) = loose.peek() {
            *steps += 1;
            if let Some(link) = list.map(|it| self.links[it]).filter(|it| it.side / 2 >= side / 2) {
                loose.push(link.side);
                list = link.earlier;
                continue;
            }
            loose.pop();
            if loose.peek() != Some(&(side ^ 1)) {
                settled.push(side);
                continue;
            }
            loose.pop();
            let before = self.forks[side / 2].before.sides;
            match list {
                None => list = before,
                Some(_) => loose.extend(self.sides(before)),
            }
        }
        settled.into_iter().rev().fold(list, |list, side| Some(self.link(graph, side, list)))
    }

    fn link(&mut self, graph: &mut Graph, side: usize, earlier: Option<usize>) -> usize {
        let own = self.forks[side / 2].sides[side % 2];
        self.links.push(match earlier.map(|link| self.links[link]) {
            Some(Link { length, earliest, any, .. }) => {
                Link { side, earlier, length: length + 1, earliest, any: graph.or(any, own) }
            }
            None => Link { side, earlier, length: 1, earliest: side, any: own },
        });
        self.links.len() - 1
    }

    fn guard(&self, sides: Option<usize>) -> Guard {
        Guard { sides, expr: sides.map_or(Expr::TRUE, |link| self.links[link].any) }
    }

    fn sides(&self, list: Option<usize>) -> impl Iterator<Item = usize> {
        let links = std::iter::successors(list, |link| self.links[*link].earlier);
        links.map(|link| self.links[link].side)
    }

    fn condition(&self, side: usize) -> Option<Condition> {
        self.forks[side / 2].at.map(|at| Condition { at, holds: side.is_multiple_of(2) })
    }

    /// Each link comes after those that it leads to.
    fn links_behind(&self, guards: &[Guard]) -> BTreeSet<usize> {
        let mut all = BTreeSet::new();
        let mut stack: Vec<_> = guards.iter().filter_map(|guard| guard.sides).collect();
        while let Some(number) = stack.pop() {
            if all.insert(number) {
                let Link { side, earlier, .. } = self.links[number];
                stack.extend(earlier.into_iter().chain(self.forks[side / 2].before.sides));
            }
        }
        all
    }
}
