//! Decides which bit-vectors to read as signed.
//!
//! Either reading is sound. But from -5 to 5 is an interval only when signed, so words that
//! flow into one another follow the majority of the operations on them.

use super::{Graph, NodeId, Space};
use crate::Op;
use crate::partition::Partition;

pub(super) fn choose(graph: &mut Graph) {
    let mut partition = Partition::new(graph.len());
    let mut ballots = Vec::new();
    for (id, node) in graph.nodes.iter().enumerate() {
        let Some(op) = node.op() else { continue };
        let is_word =
            |&n: &usize| matches!(graph[n].space, Space::Word { .. }) && !graph[n].is_constant();
        let words: Vec<_> = graph.members(id).filter(is_word).collect();
        for pair in words.windows(2).filter(|pair| graph[pair[0]].space == graph[pair[1]].space) {
            partition.join(pair[0], pair[1]);
        }
        // The tests of a table's search read its index as suits the table alone.
        let counts = graph.terms[id].is_some() || node.space != Space::Bool;
        ballots.extend(words.into_iter().filter(|_| counts).map(|word| (word, vote(op))));
    }
    let mut tally = vec![0; graph.len()];
    for (word, vote) in ballots {
        tally[partition.class(word)] += vote;
    }
    // What a left shift keeps of a word is read as the word is, unless it has votes of its own.
    for (id, node) in graph.nodes.iter().enumerate() {
        if let Some(Op::Extract { .. }) = node.op()
            && tally[partition.class(id)] == 0
            && graph.users(id).any(|user| is_upper_part(graph, id, user))
        {
            tally[partition.class(id)] = tally[partition.class(node.operands[0])].signum();
        }
    }
    for (id, node) in graph.nodes.iter_mut().enumerate() {
        if let Space::Word { signed, .. } = &mut node.space {
            *signed = tally[partition.class(id)] > 0;
        }
    }
}

fn is_upper_part(graph: &Graph, part: NodeId, whole: NodeId) -> bool {
    graph[whole].op() == Some(Op::Concat) && graph[whole].operands[0] == part
}

fn vote(op: Op) -> i64 {
    use Op::*;
    match op {
        BvSlt | BvSdiv | BvSrem | BvAshr | SignExtend(_) | FpFromSigned(_) | FpToSigned(_) => 1,
        BvUlt | BvUdiv | BvUrem | BvLshr | FpFromUnsigned(_) | FpToUnsigned(_) => -1,
        _ => 0,
    }
}
