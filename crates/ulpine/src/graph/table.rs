//! Lays a chain of `ite(index = k, entry, ..)` out as a binary search.
//!
//! That is how a read of a table reaches the solver. In the chain, the value for a miss stays
//! possible until the index has one value. In the search, a range of the index leaves just its
//! entries, and one decision rules out half of them.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Graph, Key, NodeId, Role, Space};
use crate::Op;
use crate::term::{TermId, Terms};

/// A shorter chain is as well decided one test at a time.
const FEWEST_ENTRIES: usize = 8;

pub(super) struct Table {
    index: TermId,
    /// How the index is read.
    space: Space,
    /// Every key of the index, in runs: the first key of each, and what it selects.
    runs: Vec<(Key, TermId)>,
}

/// One `ite` of a chain.
struct Link {
    index: TermId,
    position: TermId,
    entry: TermId,
    rest: TermId,
}

/// The terms that these roots need, in order, and the tables among them.
pub(super) fn find(terms: &Terms, roots: &[TermId]) -> (Vec<TermId>, FxHashMap<TermId, Table>) {
    let (mut cone, mut tables) = (terms.cone(roots), FxHashMap::default());
    if cone.iter().filter(|&&term| Link::of(terms, term).is_some()).count() < FEWEST_ENTRIES {
        return (cone, tables);
    }
    let mut uses = FxHashMap::<TermId, u32>::default();
    for &term in cone.iter().flat_map(|&term| &terms[term].args).chain(roots) {
        *uses.entry(term).or_default() += 1;
    }
    let mut needed: FxHashSet<_> = roots.iter().copied().collect();
    for &term in cone.iter().rev() {
        if !needed.contains(&term) {
            continue;
        }
        match Table::of(terms, term, &uses) {
            Some(table) => {
                needed.extend(table.runs.iter().map(|run| run.1).chain([table.index]));
                tables.insert(term, table);
            }
            None => needed.extend(terms[term].args.iter().copied()),
        }
    }
    cone.retain(|term| needed.contains(term));
    (cone, tables)
}

impl Link {
    fn of(terms: &Terms, term: TermId) -> Option<Link> {
        let (Op::Ite, &[test, entry, rest]) = terms.application(term)? else { return None };
        let (Op::Equal, &[index, position]) = terms.application(test)? else { return None };
        let is_word = matches!(Space::of(terms.sort(index)), Space::Word { .. });
        (is_word && terms.value(position).is_some()).then_some(Link {
            index,
            position,
            entry,
            rest,
        })
    }
}

impl Table {
    /// A chain ends where its rest has another use, so that no link is laid out twice.
    fn of(terms: &Terms, head: TermId, uses: &FxHashMap<TermId, u32>) -> Option<Table> {
        let next = |link: &Link| {
            Link::of(terms, link.rest)
                .filter(|next| next.index == link.index && uses[&link.rest] == 1)
        };
        let links: Vec<_> = std::iter::successors(Link::of(terms, head), next).collect();
        let &Link { index, rest: miss, .. } =
            links.last().filter(|_| links.len() >= FEWEST_ENTRIES)?;

        // Of two links for one position, the outer one counts.
        let entries_in = |space: Space| -> BTreeMap<Key, TermId> {
            let key = |link: &Link| Some((space.key(terms.value(link.position)?), link.entry));
            links.iter().rev().filter_map(key).collect()
        };
        let width = terms.sort(index).width();
        let readings = [false, true].map(|signed| Space::Word { width, signed });
        let extent = |(_, entries): &(Space, BTreeMap<Key, TermId>)| {
            Some(entries.last_key_value()?.0 - entries.first_key_value()?.0)
        };
        let (space, entries) =
            readings.into_iter().map(|space| (space, entries_in(space))).min_by_key(extent)?;

        let (least, most) = space.ends();
        let mut runs = BTreeMap::from([(least, miss)]);
        runs.extend(entries.keys().filter(|&&key| key < most).map(|key| (key + 1, miss)));
        runs.extend(entries);
        let mut runs = Vec::from_iter(runs);
        runs.dedup_by_key(|run| run.1);
        (runs.len() > 1).then_some(Table { index, space, runs })
    }

    /// The search's topmost node, which is a new one.
    pub(super) fn lay_out(&self, graph: &mut Graph, placed: &FxHashMap<TermId, NodeId>) -> NodeId {
        self.search(graph, placed, &self.runs)
    }

    /// It recurses on halves, so no deeper than the index has bits.
    fn search(
        &self,
        graph: &mut Graph,
        placed: &FxHashMap<TermId, NodeId>,
        runs: &[(Key, TermId)],
    ) -> NodeId {
        if let [(_, entry)] = runs {
            return placed[entry];
        }
        let (low, high) = runs.split_at(runs.len() / 2);
        let less = if self.space.ends().0 < 0 { Op::BvSlt } else { Op::BvUlt };
        let bound = graph.add_constant(self.space.value(high[0].0));
        let is_low = graph.add(Role::Apply(less), Space::Bool, None, &[placed[&self.index], bound]);
        let [low, high] = [low, high].map(|half| self.search(graph, placed, half));
        graph.add(Role::Apply(Op::Ite), graph[low].space, None, &[is_low, low, high])
    }
}
