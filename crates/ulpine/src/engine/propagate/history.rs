//! Tells how the root's bounds came about.
//!
//! It is read off the trail afterwards, so narrowing does no more work for it.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Propagator;
use super::literal::to_domain;
use super::trail::{Cause, Entry, Trail};
use crate::graph::{Domain, Graph, NodeId, Space};
use crate::limits::{Limits, Reason};
use crate::narrow::{self, Constraint, EMPTY};
use crate::{Op, Options};

/// How often one ground is told for one node before the rest is summed up.
const TOLD_SINGLY: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Filter {
    Assertion,
    Direct,
    Inverse,
    MaxUlp,
    Guard,
    Order,
    Affine,
    Linear,
}

/// A filter, and the nodes whose constraints it worked on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ground {
    pub(crate) filter: Filter,
    pub(crate) constraints: SmallVec<[NodeId; 2]>,
}

impl Ground {
    pub(super) fn new(filter: Filter, constraint: NodeId) -> Ground {
        Ground { filter, constraints: smallvec![constraint] }
    }

    /// The comparisons that a proof of order went by or, if there are none, what it is about.
    pub(super) fn order(graph: &Graph, node: NodeId, witnesses: &[NodeId]) -> Ground {
        let is_comparison = |&witness: &NodeId| graph[witness].space == Space::Bool;
        let mut constraints: SmallVec<_> =
            witnesses.iter().copied().filter(is_comparison).collect();
        if constraints.is_empty() {
            constraints.push(node);
        }
        Ground { filter: Filter::Order, constraints }
    }
}

/// One narrowing of a node, or the span of several on the same ground.
pub(crate) struct Event {
    pub(crate) node: NodeId,
    pub(crate) before: Domain,
    pub(crate) after: Domain,
    pub(crate) ground: Ground,
    pub(crate) times: u32,
}

/// What the trail does not record.
#[derive(Default)]
pub(super) struct Journal {
    /// By entry, for those of the order graph and the relaxation.
    pub(super) grounds: Vec<Option<Ground>>,
    pub(super) refutation: Option<Ground>,
}

impl Propagator<'_> {
    /// The root's box, as [`Self::new`] finds it, and the events that led there. They speak only
    /// of nodes that stand for a term. If there is no box, the last one leaves its node nothing.
    pub(crate) fn history(
        graph: &Graph,
        options: &Options,
        limits: &Limits,
    ) -> Result<(Option<Vec<Domain>>, Vec<Event>), Reason> {
        let mut engine = Propagator::idle(graph, options);
        engine.journal = Some(Journal::default());
        let root = engine.narrow_root(limits)?.then(|| engine.root_box());
        let journal = engine.journal.take().unwrap_or_default();

        let mut events = replay(graph, &engine.trail.entries, &journal.grounds);
        events.extend(journal.refutation.map(|ground| {
            let node = ground.constraints[0];
            Event { node, before: engine.trail.domain(node), after: EMPTY, ground, times: 1 }
        }));
        events.retain(|event| event.after.is_empty() || is_telling(graph, event));
        for event in &mut events {
            if graph.terms[event.node].is_none() {
                event.node = owner(graph, event.node);
                event.before = engine.trail.domain(event.node);
            }
            let constraints = &mut event.ground.constraints;
            constraints.iter_mut().for_each(|node| *node = owner(graph, *node));
            constraints.sort_unstable();
            constraints.dedup();
        }
        Ok((root, summarise(events)))
    }
}

fn replay(graph: &Graph, entries: &[Entry], noted: &[Option<Ground>]) -> Vec<Event> {
    let ground = |(index, entry): (usize, &Entry)| {
        noted.get(index).cloned().flatten().unwrap_or_else(|| match entry.cause {
            Cause::Projection { node, place: 0, .. } => Ground::new(Filter::Direct, node as NodeId),
            Cause::Projection { node, .. } => Ground::new(Filter::Inverse, node as NodeId),
            Cause::Premises { .. } => Ground::new(Filter::Guard, entry.literal.node),
            _ => Ground::new(Filter::Assertion, entry.literal.node),
        })
    };
    let entries: Vec<_> = entries.iter().zip(entries.iter().enumerate().map(ground)).collect();

    let start = Trail::new(graph);
    let mut bounds: Vec<_> = (0..graph.len()).map(|node| start.root_bounds(node)).collect();
    let mut events = Vec::new();
    // One narrowing makes an entry for each side that it moves.
    for sides in entries.chunk_by(|(a, first), (b, second)| {
        (a.literal.node, a.cause, first) == (b.literal.node, b.cause, second)
    }) {
        let (Entry { literal, cause, .. }, ground) = &sides[0];
        let (node, mut ground) = (literal.node, ground.clone());
        let mut before = to_domain(bounds[node]);
        let classical = classical_inverse(graph, *cause, |member| to_domain(bounds[member]));
        for (entry, _) in sides {
            bounds[node][entry.literal.side as usize] = entry.literal.strength;
        }
        let after = to_domain(bounds[node]);
        // The maximum-ULP filters get the credit only for what the projection alone would leave.
        if let Some(classical) = classical.filter(|&classical| classical != after) {
            if classical != before {
                events.push(Event {
                    node,
                    before,
                    after: classical,
                    ground: ground.clone(),
                    times: 1,
                });
            }
            (before, ground.filter) = (classical, Filter::MaxUlp);
        }
        if before != after {
            events.push(Event { node, before, after, ground, times: 1 });
        }
    }
    events
}

/// If the cause is an inverse projection, what it gives without the maximum-ULP filters.
fn classical_inverse(
    graph: &Graph,
    cause: Cause,
    domain: impl Fn(NodeId) -> Domain,
) -> Option<Domain> {
    let Cause::Projection { node, place: place @ 1.., .. } = cause else { return None };
    let constraint = Constraint::of(graph, node as NodeId, false)?;
    let (domains, place) = (constraint.domains(domain), usize::from(place));
    Some(constraint.project(place, &domains).intersect(&domains[place]))
}

/// It goes without saying that assertions hold, and the parts of a conjunction that does.
fn is_telling(graph: &Graph, event: &Event) -> bool {
    let is_plain = match (event.ground.filter, graph[event.ground.constraints[0]].op()) {
        (Filter::Assertion, _) | (Filter::Direct | Filter::Inverse, Some(Op::Not)) => true,
        (Filter::Inverse, Some(Op::And)) => narrow::truth(&event.after) == Some(true),
        _ => false,
    };
    !is_plain && graph[event.node].space.is_keyed() && graph.terms[event.node].is_some()
}

/// The node of the term that this one stands for, or is a step on the way to.
fn owner(graph: &Graph, node: NodeId) -> NodeId {
    std::iter::successors(Some(node), |&node| graph.users(node).next())
        .find(|&node| graph.terms[node].is_some())
        .expect("every node serves a term")
}

/// Joins the later events of a creeping run into one, in the place of the last.
fn summarise(events: Vec<Event>) -> Vec<Event> {
    // For each node and ground, the count so far and the place of the latest event.
    let mut runs: FxHashMap<_, (u32, usize)> = FxHashMap::default();
    let mut kept: Vec<Option<Event>> = Vec::new();
    for mut event in events {
        let (count, latest) = runs.entry((event.node, event.ground.clone())).or_default();
        if *count > TOLD_SINGLY
            && let Some(earlier) = kept[*latest].take()
        {
            (event.before, event.times) = (earlier.before, earlier.times + 1);
        }
        (*count, *latest) = (*count + 1, kept.len());
        kept.push(Some(event));
    }
    kept.into_iter().flatten().collect()
}
