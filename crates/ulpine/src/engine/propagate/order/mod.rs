//! Proves one float no greater than another, where their intervals overlap.
//!
//! Comparisons give edges, and so do operations: `x <= x + y` if `y >= 0`. Rounding is
//! monotone, so `a <= b` also gives `a + c <= b + c`. The order is that of the numbers, in which
//! the zeros are equal, and only nodes that cannot be NaN take part.

mod edges;
mod prover;

use prover::Prover;

use super::literal::Literal;
use super::trail::Trail;
use crate::engine::Work;
use crate::graph::{Graph, NodeId, Space, from_real};
use crate::{Op, Rounding};

/// New literals, each with the nodes whose present bounds it follows from; and the work done.
pub(super) fn consequences(graph: &Graph, trail: &Trail) -> (Work, Vec<(Literal, Vec<NodeId>)>) {
    let mut prover = Prover::new(graph, trail);
    let mut findings = Vec::new();
    // Comparisons come first, in case the prover's allowance runs out.
    let (tests, arithmetic): (Vec<_>, Vec<_>) =
        (0..graph.len()).partition(|&node| graph[node].space == Space::Bool);
    for node in tests.into_iter().chain(arithmetic) {
        let (Some(op), &[x, y]) = (graph[node].op(), &graph[node].operands[..]) else { continue };
        let is_related = |operand: NodeId| {
            matches!(graph[operand].space, Space::Float(_))
                && !graph[operand].is_constant()
                && trail.numbers(operand).is_some()
        };
        if is_related(x)
            && is_related(y)
            && let Some(literal) = conclude(&mut prover, node, op, [x, y])
        {
            findings.push((literal, prover.take_witnesses(&[x, y])));
        }
    }
    (prover.cost(), findings)
}

fn conclude(prover: &mut Prover, node: NodeId, op: Op, [x, y]: [NodeId; 2]) -> Option<Literal> {
    let (graph, trail) = (prover.graph, prover.trail);
    let mut unless_known = |literal: Literal, a, b| {
        (!trail.holds(&literal) && prover.at_most(a, b)).then_some(literal)
    };
    match op {
        Op::FpLt => unless_known(Literal::boolean(node, false), y, x),
        Op::FpLeq => unless_known(Literal::boolean(node, true), x, y),
        Op::Equal if [-1, 0].iter().any(|zero| trail.domain(x).contains(zero)) => None,
        Op::FpEq | Op::Equal => {
            let equal = Literal::boolean(node, true);
            (!trail.holds(&equal) && prover.both([(x, y), (y, x)])).then_some(equal)
        }
        Op::FpSub => unless_known(Literal::at_least(node, -1), y, x)
            .or_else(|| unless_known(Literal::at_most(node, 0), x, y)),
        Op::FpDiv if trail.numbers(y)?.0 > 0 => {
            let one = from_real(graph[node].space.format(), 1.0, Rounding::NearestEven);
            unless_known(Literal::at_least(node, one), y, x)
                .or_else(|| unless_known(Literal::at_most(node, one), x, y))
        }
        _ => None,
    }
}
