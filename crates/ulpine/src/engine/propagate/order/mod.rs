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
use crate::engine::propagate::tuning;
use crate::graph::{Graph, NodeId, Space, from_real};
use crate::limits::Work;
use crate::{Op, Rounding};

/// New literals, each with the nodes whose present bounds it follows from; and the work done.
pub(super) fn consequences(graph: &Graph, trail: &Trail) -> (Work, Vec<(Literal, Vec<NodeId>)>) {
    let mut prover = Prover::new(graph, trail);
    let mut findings = Vec::new();
    // Comparisons come first, in case the prover's budget runs out.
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
    for node in 0..graph.len() {
        compare_siblings(&mut prover, node, &mut findings);
    }
    (prover.cost(), findings)
}

/// What is asserted of `x + a` bounds `x + b` too, if `a` and `b` are ordered.
fn compare_siblings(
    prover: &mut Prover,
    node: NodeId,
    findings: &mut Vec<(Literal, Vec<NodeId>)>,
) -> Option<()> {
    let (graph, trail) = (prover.graph, prover.trail);
    let is_tested = |node| graph.users(node).any(|user| graph[user].space == Space::Bool);
    let (lo, hi) = trail
        .numbers(node)
        .filter(|_| matches!(graph[node].space, Space::Float(_)) && is_tested(node))?;
    let operands = graph[node].operands.iter().filter(|&&operand| !graph[operand].is_constant());
    let siblings =
        operands.flat_map(|&operand| graph.users(operand).take(4 * tuning::ORDER_SIBLINGS));
    let alike = |&other: &NodeId| {
        other != node && graph[other].op() == graph[node].op() && is_tested(other)
    };
    for sibling in siblings.filter(alike).take(tuning::ORDER_SIBLINGS) {
        // A bound at either zero admits both.
        let at_least = Literal::at_least(sibling, if lo == 0 { -1 } else { lo });
        let at_most = Literal::at_most(sibling, if hi == -1 { 0 } else { hi });
        for (literal, low, high) in [(at_least, node, sibling), (at_most, sibling, node)] {
            if !trail.holds(&literal) && prover.at_most(low, high) {
                findings.push((literal, prover.take_witnesses(&[node, sibling])));
            }
        }
    }
    Some(())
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
        Op::FpSub => {
            // Underflow is gradual, so distinct floats have a difference that is not zero.
            let signs = [
                (y, x, [-1, 1].map(|key| Literal::at_least(node, key))),
                (x, y, [0, -2].map(|key| Literal::at_most(node, key))),
            ];
            signs.into_iter().find_map(|(low, high, [weak, strict])| {
                let proved = !trail.holds(&strict) && prover.at_most(low, high);
                Some(if prover.was_strict() { strict } else { weak })
                    .filter(|literal| proved && !trail.holds(literal))
            })
        }
        Op::FpDiv if trail.numbers(y)?.0 > 0 => {
            let one = from_real(graph[node].space.format(), 1.0, Rounding::NearestEven);
            unless_known(Literal::at_least(node, one), y, x)
                .or_else(|| unless_known(Literal::at_most(node, one), x, y))
        }
        _ => None,
    }
}
