//! The current bounds, and the record of how each came about.

use super::literal::{Literal, SIDES, Side, Strengths, to_domain};
use crate::graph::{Domain, Graph, Key, NodeId};
use crate::narrow;

/// Literals that all hold, though they cannot in any model.
pub(super) struct Conflict(pub(super) Vec<Literal>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Decision,
    /// A projection of `node`'s constraint, from the bounds of the first `time` entries.
    Projection {
        node: u32,
        place: u8,
        time: u32,
    },
    /// This nogood, whose first literal was the only one that did not hold.
    Nogood(u32),
    /// A run of [`Trail::premises`].
    Premises {
        start: u32,
        end: u32,
    },
    /// Reasoning over the whole box, for which every decision so far is a premise.
    Everything,
}

pub(super) struct Entry {
    pub(super) literal: Literal,
    pub(super) cause: Cause,
    pub(super) level: u32,
    /// The strength before, and the entry that had set it.
    pub(super) old: Key,
    previous: Option<u32>,
}

pub(super) struct Trail {
    bounds: Vec<Strengths>,
    /// The bounds that hold with no decision made.
    root: Vec<Strengths>,
    latest: Vec<Option<u32>>,
    pub(super) entries: Vec<Entry>,
    pub(super) premises: Vec<Literal>,
    /// For each decision, how many entries and premises it found.
    levels: Vec<(usize, usize)>,
}

impl Trail {
    pub(super) fn new(graph: &Graph) -> Trail {
        let initial = |node: &crate::graph::Node| {
            let (Domain { range, nan }, (_, most)) = (node.initial_domain(), node.space.ends());
            let (lo, hi) = range.unwrap_or((most + 1, most));
            [lo, !hi, (!nan).into()]
        };
        let bounds: Vec<_> = graph.nodes.iter().map(initial).collect();
        let latest = vec![None; bounds.len() * SIDES.len()];
        Trail {
            root: bounds.clone(),
            bounds,
            latest,
            entries: Vec::new(),
            premises: Vec::new(),
            levels: Vec::new(),
        }
    }

    pub(super) fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub(super) fn domain(&self, node: NodeId) -> Domain {
        to_domain(self.bounds[node])
    }

    pub(super) fn truth(&self, boolean: NodeId) -> Option<bool> {
        narrow::truth(&self.domain(boolean))
    }

    /// The ends of a node that cannot be NaN.
    pub(super) fn numbers(&self, node: NodeId) -> Option<(Key, Key)> {
        let domain = self.domain(node);
        domain.range.filter(|_| !domain.nan)
    }

    pub(super) fn holds(&self, literal: &Literal) -> bool {
        self.bounds[literal.node][literal.side as usize] >= literal.strength
    }

    pub(super) fn root_bounds(&self, node: NodeId) -> Strengths {
        self.root[node]
    }

    pub(super) fn root_domain(&self, node: NodeId) -> Domain {
        to_domain(self.root[node])
    }

    /// A node's bounds when the trail had `time` entries.
    pub(super) fn bounds_at(&self, node: NodeId, time: u32) -> Strengths {
        SIDES.map(|side| {
            let mut strength = self.bounds[node][side as usize];
            let mut next = self.latest[Literal { node, side, strength }.slot()];
            while let Some(entry) =
                next.filter(|&index| index >= time).map(|i| &self.entries[i as usize])
            {
                (strength, next) = (entry.old, entry.previous);
            }
            strength
        })
    }

    /// The entry at which a literal came to hold, unless it needs no decision.
    pub(super) fn origin(&self, literal: &Literal) -> Option<usize> {
        debug_assert!(self.holds(literal));
        if self.root[literal.node][literal.side as usize] >= literal.strength {
            return None;
        }
        let mut index = self.latest[literal.slot()]? as usize;
        while self.entries[index].old >= literal.strength {
            index = self.entries[index].previous? as usize;
        }
        Some(index)
    }

    /// The first `count` decisions.
    pub(super) fn decisions(&self, count: usize) -> impl Iterator<Item = Literal> {
        self.levels[..count].iter().map(|&(first, _)| self.entries[first].literal)
    }

    /// Makes a literal hold.
    #[inline]
    pub(super) fn tighten(&mut self, literal: Literal, cause: Cause) -> Result<(), Conflict> {
        if self.holds(&literal) {
            return Ok(());
        }
        let (node, side) = (literal.node, literal.side as usize);
        let old = std::mem::replace(&mut self.bounds[node][side], literal.strength);
        let previous = self.latest[literal.slot()].replace(self.entries.len() as u32);
        self.entries.push(Entry { literal, cause, level: self.levels.len() as u32, old, previous });
        if self.levels.is_empty() {
            self.root[node][side] = literal.strength;
        }
        let [lo, not_hi, number] = self.bounds[node];
        if lo <= !not_hi || number == 0 {
            return Ok(());
        }
        // The newer bound is needed only as far as it crosses the older.
        let cut = if literal.side == Side::Upper { lo } else { !not_hi + 1 };
        Err(Conflict(vec![
            Literal::at_least(node, cut),
            Literal::at_most(node, cut - 1),
            Literal::number(node),
        ]))
    }

    /// Cuts a node's domain down to `domain`.
    #[inline]
    pub(super) fn restrict(
        &mut self,
        graph: &Graph,
        node: NodeId,
        domain: &Domain,
        cause: Cause,
    ) -> Result<(), Conflict> {
        match domain.range {
            Some((lo, hi)) => {
                self.tighten(Literal::at_least(node, lo), cause)?;
                self.tighten(Literal::at_most(node, hi), cause)?;
            }
            None => self.tighten(Literal::nan(graph, node), cause)?,
        }
        if domain.nan { Ok(()) } else { self.tighten(Literal::number(node), cause) }
    }

    /// A cause whose premises are the present bounds of these nodes.
    pub(super) fn cause_from(&mut self, nodes: &[NodeId]) -> Cause {
        let start = self.premises.len() as u32;
        for &node in nodes {
            let bounds = SIDES.map(|side| Literal {
                node,
                side,
                strength: self.bounds[node][side as usize],
            });
            self.premises.extend(
                bounds.iter().filter(|bound| bound.strength > self.root[node][bound.side as usize]),
            );
        }
        Cause::Premises { start, end: self.premises.len() as u32 }
    }

    /// `literal` must not hold yet.
    pub(super) fn decide(&mut self, literal: Literal) -> Result<(), Conflict> {
        debug_assert!(!self.holds(&literal));
        self.levels.push((self.entries.len(), self.premises.len()));
        self.tighten(literal, Cause::Decision)
    }

    /// Undoes every decision after the first `level`.
    pub(super) fn backtrack(&mut self, level: usize) {
        let Some(&(entries, premises)) = self.levels.get(level) else { return };
        for Entry { literal, old, previous, .. } in self.entries.drain(entries..).rev() {
            self.bounds[literal.node][literal.side as usize] = old;
            self.latest[literal.slot()] = previous;
        }
        self.premises.truncate(premises);
        self.levels.truncate(level);
    }

    /// Drops the record of the root's bounds, which no explanation asks about.
    pub(super) fn forget_root_entries(&mut self) {
        debug_assert!(self.levels.is_empty());
        for entry in self.entries.drain(..) {
            self.latest[entry.literal.slot()] = None;
        }
        self.premises.clear();
    }
}
