//! Bounds as literals: the facts that are decided, propagated and learnt.

use crate::graph::{Domain, Graph, Key, NodeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// The node is NaN, or at least the bound.
    Lower,
    /// The node is NaN, or at most the bound.
    Upper,
    /// The node is not NaN.
    Number,
}

pub(super) const SIDES: [Side; 3] = [Side::Lower, Side::Upper, Side::Number];

/// How strong a node's bound is on each [`Side`]. An upper bound is kept complemented, so that
/// on every side greater is stronger.
pub(super) type Strengths = [Key; 3];

#[inline]
pub(super) fn to_domain([lo, not_hi, number]: Strengths) -> Domain {
    Domain { range: (lo <= !not_hi).then_some((lo, !not_hi)), nan: number == 0 }
}

/// Holds when the node's strength on this side is at least `strength`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Literal {
    pub(super) node: NodeId,
    pub(super) side: Side,
    pub(super) strength: Key,
}

impl Literal {
    pub(super) fn at_least(node: NodeId, key: Key) -> Literal {
        Literal { node, side: Side::Lower, strength: key }
    }

    pub(super) fn at_most(node: NodeId, key: Key) -> Literal {
        Literal { node, side: Side::Upper, strength: !key }
    }

    pub(super) fn number(node: NodeId) -> Literal {
        Literal { node, side: Side::Number, strength: 1 }
    }

    /// Only NaN passes a bound beyond every key.
    pub(super) fn nan(graph: &Graph, node: NodeId) -> Literal {
        Literal::at_least(node, graph[node].space.ends().1 + 1)
    }

    pub(super) fn boolean(node: NodeId, truth: bool) -> Literal {
        if truth { Literal::at_least(node, 1) } else { Literal::at_most(node, 0) }
    }

    /// Numbers the sides of all nodes.
    pub(super) fn slot(&self) -> usize {
        self.node * SIDES.len() + self.side as usize
    }

    /// Literals that together say that this one is false.
    pub(super) fn negation(self, graph: &Graph) -> [Literal; 2] {
        let opposite = |side| Literal { side, strength: -self.strength, ..self };
        match self.side {
            Side::Lower => [Literal::number(self.node), opposite(Side::Upper)],
            Side::Upper => [Literal::number(self.node), opposite(Side::Lower)],
            Side::Number => [Literal::nan(graph, self.node); 2],
        }
    }

    pub(super) fn holds_in(&self, domain: &Domain) -> bool {
        match self.side {
            Side::Lower => domain.range.is_none_or(|(lo, _)| lo >= self.strength),
            Side::Upper => domain.range.is_none_or(|(_, hi)| !hi >= self.strength),
            Side::Number => !domain.nan,
        }
    }
}
