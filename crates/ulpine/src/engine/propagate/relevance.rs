//! Which nodes the assertions still depend on, given the conditions that are decided.
//!
//! A program's formula holds both sides of each branch. A decision within the side that is not
//! taken prunes nothing, and may have to be refuted again under each decision that matters.

use super::trail::Trail;
use crate::Op;
use crate::graph::Graph;

/// Sets one flag for each node.
pub(super) fn mark(graph: &Graph, trail: &Trail, relevant: &mut Vec<bool>) {
    relevant.clear();
    relevant.resize(graph.len(), false);
    graph.roots.iter().for_each(|&root| relevant[root] = true);
    for node in (0..graph.len()).rev() {
        // A node that nothing uses is there because its bounds are wanted.
        relevant[node] |= graph.users(node).len() == 0;
        if !relevant[node] {
            continue;
        }
        let operands = &graph[node].operands;
        let untaken = match graph[node].op() {
            Some(Op::Ite) => trail.truth(operands[0]).map(|holds| if holds { 2 } else { 1 }),
            _ => None,
        };
        for (place, &operand) in operands.iter().enumerate() {
            relevant[operand] |= Some(place) != untaken;
        }
    }
}
