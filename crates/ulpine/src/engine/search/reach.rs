//! Which inputs an assertion depends on, and what depends on an input.

use std::sync::Arc;

use super::tuning;
use crate::graph::{Graph, NodeId};

/// All that must be run again when an input changes.
pub(super) struct Cone {
    /// In order.
    pub(super) operations: Vec<u32>,
    /// By their place among the graph's roots.
    pub(super) assertions: Vec<usize>,
}

pub(super) struct Reach<'g> {
    graph: &'g Graph,
    /// Each node's place among the roots.
    assertion_at: Vec<Option<usize>>,
    cones: Vec<Option<Arc<Cone>>>,
    supports: Vec<Option<Arc<[usize]>>>,
    kept: usize,
    seen: Vec<bool>,
}

impl<'g> Reach<'g> {
    pub(super) fn new(graph: &'g Graph) -> Self {
        let mut assertion_at = vec![None; graph.len()];
        graph.roots.iter().enumerate().for_each(|(place, &root)| assertion_at[root] = Some(place));
        let (cones, supports) = (vec![None; graph.inputs.len()], vec![None; graph.roots.len()]);
        Reach { graph, assertion_at, cones, supports, kept: 0, seen: vec![false; graph.len()] }
    }

    /// Takes the input's place among the inputs.
    pub(super) fn cone(&mut self, input: usize) -> Arc<Cone> {
        if let Some(cone) = &self.cones[input] {
            return cone.clone();
        }
        let graph = self.graph;
        let nodes = self.explore(graph.inputs[input], |node| graph.users(node));
        let assertions = nodes.iter().filter_map(|&node| self.assertion_at[node]).collect();
        let operations = nodes[1..].iter().map(|&node| node as u32).collect();
        self.cones[input].insert(Arc::new(Cone { operations, assertions })).clone()
    }

    /// The places of the inputs below an assertion.
    pub(super) fn support(&mut self, assertion: usize) -> Arc<[usize]> {
        if let Some(support) = &self.supports[assertion] {
            return support.clone();
        }
        let graph = self.graph;
        let nodes =
            self.explore(graph.roots[assertion], |node| graph[node].operands.iter().copied());
        let inputs = nodes.iter().filter(|&&node| graph[node].is_input());
        let support = inputs.filter_map(|node| graph.inputs.binary_search(node).ok()).collect();
        self.supports[assertion].insert(support).clone()
    }

    /// All that can be reached from `start`, itself included, in order.
    fn explore<I: Iterator<Item = NodeId>>(
        &mut self,
        start: NodeId,
        next: impl Fn(NodeId) -> I,
    ) -> Vec<NodeId> {
        let (mut nodes, mut place) = (vec![start], 0);
        while let Some(&node) = nodes.get(place) {
            nodes.extend(
                next(node).filter(|&neighbour| !std::mem::replace(&mut self.seen[neighbour], true)),
            );
            place += 1;
        }
        nodes.iter().for_each(|&node| self.seen[node] = false);
        nodes.sort_unstable();
        self.kept += nodes.len();
        if self.kept > tuning::KEPT_NODES {
            self.cones.fill(None);
            self.supports.fill(None);
            self.kept = 0;
        }
        nodes
    }
}
