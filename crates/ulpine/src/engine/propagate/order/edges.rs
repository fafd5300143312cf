//! What one node's constraint says about the order of its members.

use super::super::trail::Trail;
use crate::graph::{Graph, NodeId, Space, from_real};
use crate::rewrite::holds;
use crate::{Op, Rounding};

/// Calls `edge(a, b)` for each `a <= b` that follows from the bounds of `z` and its operands.
pub(super) fn of(
    graph: &Graph,
    trail: &Trail,
    z: NodeId,
    mut edge: impl FnMut(NodeId, NodeId),
) -> Option<()> {
    let (op, operands) = (graph[z].op()?, &graph[z].operands);
    let (x, y) = (operands[0], operands[operands.len() - 1]);
    let Space::Float(format) = graph[y].space else { return None };
    let mut relate = |a: NodeId, b: NodeId, (below, above): (bool, bool)| {
        let usable = |node: NodeId| {
            matches!(graph[node].space, Space::Float(_))
                && !graph[node].is_constant()
                && trail.numbers(node).is_some()
        };
        if usable(a) && usable(b) {
            below.then(|| edge(a, b));
            above.then(|| edge(b, a));
        }
    };
    // Whether the node is no less than zero, and whether it is no greater.
    let sign = |node| trail.numbers(node).map_or((false, false), |(lo, hi)| (lo >= -1, hi <= 0));
    let flip = |(below, above)| (above, below);
    // Scaling by at least one moves away from zero; by between zero and one, toward it.
    let scaled = |value, factor| {
        let (one, Some((lo, hi))) =
            (from_real(format, 1.0, Rounding::NearestEven), trail.numbers(factor))
        else {
            return (false, false);
        };
        // Dividing by -0 changes the sign, but a product with it is just zero.
        let zero = if op == Op::FpDiv { 0 } else { -1 };
        let (grows, shrinks, (positive, negative)) =
            (lo >= one, lo >= zero && hi <= one, sign(value));
        (positive && grows || negative && shrinks, positive && shrinks || negative && grows)
    };
    match op {
        Op::FpLt | Op::FpLeq => relate(x, y, trail.truth(z).map(|holds| (holds, !holds))?),
        Op::FpEq | Op::Equal => relate(x, y, trail.truth(z).map(|holds| (holds, holds))?),
        Op::Ite => relate(z, operands[if trail.truth(x)? { 1 } else { 2 }], (true, true)),
        Op::FpConvert(to) if holds(to, format) => relate(x, z, (true, true)),
        Op::FpAbs => relate(x, z, (true, sign(x).0)),
        Op::FpAdd => {
            relate(x, z, sign(y));
            relate(y, z, sign(x));
        }
        Op::FpSub => {
            relate(z, x, sign(y));
            // Underflow is gradual, so a difference is zero only if its operands are equal.
            relate(y, x, sign(z));
        }
        Op::FpMul => {
            relate(x, z, scaled(x, y));
            relate(y, z, scaled(y, x));
        }
        Op::FpDiv => relate(x, z, flip(scaled(x, y))),
        _ => {}
    }
    Some(())
}
