//! Projections for each operation of a graph: what one of its terms can be, given the others.
//!
//! They are pure functions of the domains, so a conflict is explained by running them again.

mod boolean;
mod carrier;
mod cast;
mod float;
mod modular;
#[cfg(test)]
mod tests;
mod wide;
mod word;

use smallvec::SmallVec;

use crate::graph::{Domain, Graph, Key, Node, NodeId, Space};
use crate::{Op, Value};

/// The domains of a node's result, then of its operands.
pub(crate) type Domains = [Domain; 4];

pub(crate) const EMPTY: Domain = Domain { range: None, nan: false };

/// One node as a constraint between its result, at place 0, and its operands.
pub(crate) struct Constraint<'a> {
    node: &'a Node,
    op: Op,
    spaces: [Space; 4],
    /// The node at each place.
    pub(crate) members: SmallVec<[NodeId; 4]>,
    max_ulp: bool,
    has_wide_words: bool,
}

impl<'a> Constraint<'a> {
    /// `None` for leaves, and for operations on floats where some member is too wide to key.
    #[inline]
    pub(crate) fn of(graph: &'a Graph, id: NodeId, max_ulp: bool) -> Option<Self> {
        let node = &graph[id];
        let op = node.op()?;
        let (mut members, mut spaces) = ([id; 4], [node.space; 4]);
        for (place, &operand) in node.operands.iter().enumerate() {
            (members[place + 1], spaces[place + 1]) = (operand, graph[operand].space);
        }
        let members = SmallVec::from_buf_and_len(members, node.operands.len() + 1);
        let has_wide_words = !spaces.iter().all(|space| space.is_keyed());
        let is_float = |space: &Space| matches!(space, Space::Float(_) | Space::WideFloat(_));
        if has_wide_words && spaces.iter().any(is_float) {
            return None;
        }
        Some(Constraint { node, op, spaces, members, max_ulp, has_wide_words })
    }

    #[inline]
    pub(crate) fn domains(&self, domain: impl Fn(NodeId) -> Domain) -> Domains {
        let mut domains = [EMPTY; 4];
        for (slot, &member) in domains.iter_mut().zip(&self.members) {
            *slot = domain(member);
        }
        domains
    }

    /// Holds every value at `place` that is part of a solution within the domains, none of
    /// which may be empty. It may reach beyond `domains[place]`.
    ///
    /// For the result it is exact once each operand is a single value, unless a word is wide.
    #[inline]
    pub(crate) fn project(&self, place: usize, domains: &Domains) -> Domain {
        use Op::*;
        match (self.op, self.spaces[1]) {
            _ if self.has_wide_words => wide::project(self, place, domains),
            (Not | And, _) => boolean::connective(self.op, place, domains),
            (Ite, _) => boolean::choice(self, place, domains),
            (FpFromBits(_) | FpToBits, _) => cast::encoding(self, place, domains),
            (FpFromSigned(_) | FpFromUnsigned(_) | FpToSigned(_) | FpToUnsigned(_), _) => {
                cast::integer(self, place, domains)
            }
            (_, Space::Float(_)) => float::project(self, place, domains),
            (Equal, _) => boolean::equality(self, place, domains),
            _ => word::project(self, place, domains),
        }
    }

    /// Whether a result that holds the whole of `project(0)` leaves the operands free. A word's
    /// projection is cut to the result's domain, so for words it does not.
    pub(crate) fn image_is_whole(&self) -> bool {
        !matches!(self.spaces[0], Space::Word { .. } | Space::WideWord(_))
    }

    fn result_at(&self, keys: &[Key]) -> Key {
        let values = keys.iter().zip(&self.spaces[1..]).map(|(&key, space)| space.value(key));
        self.spaces[0].key(&self.node.evaluate(&values.collect::<SmallVec<[Value; 3]>>()))
    }
}

pub(crate) fn range(lo: Key, hi: Key) -> Domain {
    Domain { range: (lo <= hi).then_some((lo, hi)), nan: false }
}

/// The value of a Boolean domain, if it is decided.
#[inline]
pub(crate) fn truth(domain: &Domain) -> Option<bool> {
    Space::single(domain).map(|key| key != 0)
}

fn decided(truth: Option<bool>) -> Domain {
    truth.map_or(range(0, 1), |truth| Space::only(truth.into()))
}
