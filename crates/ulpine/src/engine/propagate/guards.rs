//! Narrows an `ite` whose condition is open, by looking at each branch as if it were taken.
//!
//! In `if x > 1 { 1 } else { x }` the second branch is at most 1, though `x` is not. Clamps,
//! absolute values and guarded divisions all need this.

use smallvec::SmallVec;

use super::trail::Trail;
use super::tuning;
use crate::Op;
use crate::graph::{Domain, Graph, NodeId, Space};
use crate::narrow::{Constraint, EMPTY};

pub(super) struct Guard {
    /// The nodes that pass the condition down to what it tests, users first.
    condition: Vec<NodeId>,
    /// The nodes that pass that up to the branches, operands first.
    affected: Vec<NodeId>,
}

impl Guard {
    /// `None` unless `ite` has a branch that depends closely on what its condition tests.
    pub(super) fn new(graph: &Graph, ite: NodeId) -> Option<Guard> {
        let (Some(Op::Ite), &[test, a, b]) = (graph[ite].op(), &graph[ite].operands[..]) else {
            return None;
        };
        let is_unary = |node| {
            graph[node].operands.iter().filter(|&&operand| !graph[operand].is_constant()).count()
                == 1
        };
        let mut condition = nearby(graph, &[test], tuning::GUARD_CONDITION_NODES, |node| {
            graph[node].space == Space::Bool || is_unary(node)
        });
        condition.reverse();
        let mut changed: Vec<_> =
            condition.iter().flat_map(|&node| graph[node].operands.iter().copied()).collect();
        changed.retain(|&node| !graph[node].is_constant());

        let mut affected =
            nearby(graph, &[a, b], tuning::GUARD_BRANCH_NODES, |node| !changed.contains(&node));
        affected.retain(|&node| {
            let depends = graph[node].operands.iter().any(|operand| changed.contains(operand));
            changed.extend(depends.then_some(node));
            depends
        });
        (changed.contains(&a) || changed.contains(&b)).then_some(Guard { condition, affected })
    }

    /// The operations whose bounds, with those of their operands, [`Self::image`] reads.
    pub(super) fn operations(&self) -> impl Iterator<Item = NodeId> {
        self.condition.iter().chain(&self.affected).copied()
    }

    /// What the `ite` can be.
    pub(super) fn image(&self, graph: &Graph, trail: &Trail, ite: NodeId) -> Domain {
        let outcome = |truth: bool| {
            let mut view = View { trail, narrowed: SmallVec::new() };
            view.narrowed.push((graph[ite].operands[0], Space::only(truth.into())));
            for &node in &self.condition {
                (1..=graph[node].operands.len())
                    .try_for_each(|place| view.project(graph, node, place))?;
            }
            self.affected
                .iter()
                .chain([&ite])
                .try_for_each(|&node| view.project(graph, node, 0))?;
            Some(view.domain(ite))
        };
        outcome(true).unwrap_or(EMPTY).hull(&outcome(false).unwrap_or(EMPTY))
    }
}

/// Up to `most` operations at and below `starts`, nearest first, going only through those that
/// `enter` accepts. They are returned in order.
fn nearby(
    graph: &Graph,
    starts: &[NodeId],
    most: usize,
    enter: impl Fn(NodeId) -> bool,
) -> Vec<NodeId> {
    let (mut queue, mut found, mut place) = (starts.to_vec(), Vec::new(), 0);
    while let Some(&node) = queue.get(place).filter(|_| found.len() < most) {
        place += 1;
        if graph[node].op().is_some() && !found.contains(&node) && enter(node) {
            found.push(node);
            queue.extend(&graph[node].operands);
        }
    }
    found.sort_unstable();
    found
}

/// The trail's domains, with some narrowed by a supposition.
struct View<'a> {
    trail: &'a Trail,
    narrowed: SmallVec<[(NodeId, Domain); 8]>,
}

impl View<'_> {
    fn domain(&self, node: NodeId) -> Domain {
        let latest = self.narrowed.iter().rev().find(|entry| entry.0 == node);
        latest.map_or_else(|| self.trail.domain(node), |entry| entry.1)
    }

    /// `None` if the supposition cannot hold.
    fn project(&mut self, graph: &Graph, node: NodeId, place: usize) -> Option<()> {
        let Some(constraint) = Constraint::of(graph, node, false) else { return Some(()) };
        let domains = constraint.domains(|member| self.domain(member));
        let narrowed = constraint.project(place, &domains).intersect(&domains[place]);
        if narrowed != domains[place] {
            self.narrowed.push((constraint.members[place], narrowed));
        }
        (!narrowed.is_empty()).then_some(())
    }
}
