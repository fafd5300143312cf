//! Constructive disjunction: cuts one node's domain into slices, narrows the box in each, and
//! keeps the hull of those that survive.
//!
//! Decisions split the inputs, but the dependency that intervals lose often passes through one
//! intermediate result. Each slice of `s = x*x + y*y` bounds both `x` and `1/sqrt(s)`, so their
//! product is bounded in every slice, and hence at the root. The index of a table does the same
//! for the entries that it selects.

use super::fixpoint::{is_large_gain, loses_special_value};
use super::literal::Literal;
use super::trail::{Cause, Conflict, Trail};
use super::{Propagator, Stop, tuning};
use crate::graph::{Domain, Graph, Key, NodeId, Space, from_real, to_real};
use crate::limits::{Limits, Reason, Work};
use crate::{Op, Rounding};

/// The nodes to slice, and how far that has got.
pub(super) struct Disjunctions {
    queues: [Queue; 2],
    /// The work that it has taken, which the engine's slices do not count.
    pub(super) spent: Work,
    /// How many nodes it has narrowed at the root.
    pub(super) gains: u64,
}

/// Goes through its nodes again and again, with finer slices each time.
#[derive(Default)]
struct Queue {
    nodes: Vec<NodeId>,
    turns: usize,
    spent: Work,
}

/// How one node is to be sliced.
#[derive(Clone, Copy)]
struct Slicing {
    node: NodeId,
    /// How often the range is halved.
    depth: u32,
    /// Whether a float's slices are of equal length. Otherwise they hold equally many floats.
    by_length: bool,
    /// The engine's work at which it is given up.
    until: Work,
}

/// Which of the slices that survive are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Least,
    Greatest,
    All,
}

/// For the slices so far, the nodes that are markedly narrower than at the root in all of them.
/// `None` until one survives.
struct Hull(Option<Vec<(NodeId, Domain)>>);

impl Disjunctions {
    pub(super) fn new(graph: &Graph) -> Disjunctions {
        let mut queues = [Queue::default(), Queue::default()];
        // The last results of a program are most often the ones in question.
        for node in (0..graph.len()).rev() {
            let is_number = matches!(graph[node].space, Space::Float(_) | Space::Word { .. });
            if !is_number || graph[node].is_constant() {
                continue;
            }
            let arithmetic = graph.users(node).filter(|&user| graph[user].space != Space::Bool);
            if is_scale_or_index(graph, node) {
                queues[0].nodes.push(node);
            } else if arithmetic.count() > 1 {
                queues[1].nodes.push(node);
            }
        }
        Disjunctions { queues, spent: 0, gains: 0 }
    }

    /// The queue that has had the least work.
    fn next_queue(&self) -> Option<usize> {
        let open = (0..self.queues.len()).filter(|&place| {
            let Queue { nodes, turns, .. } = &self.queues[place];
            *turns < nodes.len() * tuning::SLICINGS.len()
        });
        open.min_by_key(|&place| self.queues[place].spent)
    }
}

/// Whether the node divides, has its root or its bits taken, is an integer part, or selects.
fn is_scale_or_index(graph: &Graph, node: NodeId) -> bool {
    let is_scale = |user: NodeId| match graph[user].op() {
        Some(Op::FpDiv) => graph[user].operands[1] == node,
        op => matches!(op, Some(Op::FpSqrt | Op::FpToBits)),
    };
    let selects = |&test: &NodeId| {
        matches!(graph[test].op(), Some(Op::Equal | Op::BvSlt | Op::BvUlt))
            && graph.users(test).any(|user| graph[user].op() == Some(Op::Ite))
    };
    graph.users(node).any(is_scale)
        || matches!(graph[node].op(), Some(Op::FpToSigned(_) | Op::FpToUnsigned(_)))
        || graph.users(node).filter(selects).count() >= tuning::TESTS_OF_AN_INDEX
}

impl Propagator<'_> {
    /// Slices one node after another at the root, for about this much work.
    pub(super) fn use_disjunctions(
        &mut self,
        disjunctions: &mut Disjunctions,
        work: Work,
        limits: &Limits,
    ) -> Result<(), Stop> {
        let until = self.spent.saturating_add(work);
        while self.spent < until
            && let Some(place) = disjunctions.next_queue()
        {
            self.backtrack(0);
            let (queue, start) = (&mut disjunctions.queues[place], self.spent);
            let (pass, node) =
                (queue.turns / queue.nodes.len(), queue.nodes[queue.turns % queue.nodes.len()]);
            let (depth, by_length) = tuning::SLICINGS[pass];
            let slicing = Slicing { node, depth, by_length, until: start.saturating_add(work) };
            let hull = self.hull_of(slicing, limits).map_err(Stop::Limit)?;
            // A node that ran out of work comes up again, when there is more.
            queue.turns += usize::from(hull.is_some());
            queue.spent += self.spent - start;
            disjunctions.spent += self.spent - start;
            match hull {
                None => {}
                Some(Hull(None)) => return Err(Conflict(Vec::new()).into()),
                Some(Hull(Some(findings))) if findings.is_empty() => {}
                Some(Hull(Some(findings))) => {
                    disjunctions.gains += findings.len() as u64;
                    for (node, domain) in findings {
                        self.trail.restrict(self.graph, node, &domain, Cause::Everything)?;
                    }
                    self.narrow(limits)?;
                }
            }
        }
        Ok(())
    }

    /// `None` if the work ran out.
    fn hull_of(&mut self, slicing: Slicing, limits: &Limits) -> Result<Option<Hull>, Reason> {
        let (space, domain) = (self.graph[slicing.node].space, self.trail.domain(slicing.node));
        let is_word = matches!(space, Space::Word { .. });
        if slicing.by_length && !is_word && middle_by_length(space, &domain).is_none() {
            return Ok(Some(Hull(Some(Vec::new()))));
        }
        // The two ends differ most, so they soonest show that there is nothing to gain.
        let mut hull = Hull(None);
        for extent in [Extent::Least, Extent::Greatest, Extent::All] {
            self.cover(slicing, extent, &mut hull, limits)?;
            if self.spent >= slicing.until {
                return Ok(None);
            }
            if hull.0.is_none() {
                break;
            }
        }
        Ok(Some(hull))
    }

    /// Adds slices of the present box to the hull, and says whether any survived. It recurses
    /// once for each halving, and for each of NaN, the infinities and the zeros.
    fn cover(
        &mut self,
        slicing: Slicing,
        extent: Extent,
        hull: &mut Hull,
        limits: &Limits,
    ) -> Result<bool, Reason> {
        self.spent += 20 + 4 * hull.0.as_ref().map_or(0, Vec::len) as Work;
        if self.spent >= slicing.until || hull.holds(&self.trail) {
            return Ok(true);
        }
        let Some((mut halves, depth)) = slicing.split(self.graph, &self.trail) else {
            self.spent += 10 * self.trail.entries.len() as Work;
            hull.add(self.graph, &self.trail);
            return Ok(true);
        };
        if extent == Extent::Greatest {
            halves.reverse();
        }
        let (level, mut survived) = (self.trail.level(), false);
        for half in halves {
            self.fixpoint.resume_from(&self.trail);
            let decided = self.trail.decide(half).map_err(Stop::from);
            let narrowed = decided.and_then(|()| match slicing.by_length {
                true => self.narrow(limits),
                false => self.run_projections(limits),
            });
            survived |= match narrowed {
                Ok(()) => self.cover(Slicing { depth, ..slicing }, extent, hull, limits)?,
                Err(Stop::Conflict(_)) => false,
                Err(Stop::Limit(reason)) => return Err(reason),
            };
            self.trail.backtrack(level);
            self.fixpoint.resume_from(&self.trail);
            if survived && extent != Extent::All {
                break;
            }
        }
        Ok(survived)
    }
}

impl Slicing {
    /// Two literals of which one holds in every model, and the depth that is left under them.
    fn split(&self, graph: &Graph, trail: &Trail) -> Option<([Literal; 2], u32)> {
        let (node, space, domain) = (self.node, graph[self.node].space, trail.domain(self.node));
        let (lo, hi) = domain.range?;
        if domain.nan {
            return Some(([Literal::number(node), Literal::nan(graph, node)], self.depth));
        }
        // Signs, zeros and infinities behave unlike their neighbours, so they get slices for free.
        let (least, most) = space.ends();
        let special_cuts: &[_] = match space {
            Space::Float(_) if !self.by_length => &[-1, least, most - 1, -2, 0],
            _ => &[],
        };
        let (cut, depth) = match special_cuts.iter().find(|cut| (lo..hi).contains(cut)) {
            _ if lo == hi => return None,
            Some(&cut) => (cut, self.depth),
            None => {
                let middle = middle_by_length(space, &domain).filter(|_| self.by_length);
                (middle.unwrap_or(lo.midpoint(hi)).clamp(lo, hi - 1), self.depth.checked_sub(1)?)
            }
        };
        Some(([Literal::at_most(node, cut), Literal::at_least(node, cut + 1)], depth))
    }
}

/// `None` unless it is a range of floats that is short enough to be cut by its length.
fn middle_by_length(space: Space, domain: &Domain) -> Option<Key> {
    let (Space::Float(format), Some((lo, hi))) = (space, domain.range) else { return None };
    let (low, high) = (to_real(format, lo), to_real(format, hi));
    (high - low < tuning::LONGEST_RANGE_CUT_BY_LENGTH)
        .then(|| from_real(format, low.midpoint(high), Rounding::NearestEven))
}

impl Hull {
    /// Whether no slice of the present box can widen it.
    fn holds(&self, trail: &Trail) -> bool {
        let has = |(node, domain): &(NodeId, Domain)| domain.hull(&trail.domain(*node)) == *domain;
        self.0.as_ref().is_some_and(|narrower| narrower.iter().all(has))
    }

    fn add(&mut self, graph: &Graph, trail: &Trail) {
        let narrower = self.0.get_or_insert_with(|| {
            let mut nodes: Vec<_> = trail.entries.iter().map(|entry| entry.literal.node).collect();
            nodes.sort_unstable();
            nodes.dedup();
            nodes.into_iter().map(|node| (node, trail.domain(node))).collect()
        });
        narrower.retain_mut(|(node, domain)| {
            *domain = domain.hull(&trail.domain(*node));
            let (space, root) = (graph[*node].space, trail.root_domain(*node));
            match (root.range, domain.range) {
                (Some(old), Some(new)) if root.nan == domain.nan => {
                    loses_special_value(space, old, new) || is_large_gain(space, old, new)
                }
                _ => root != *domain,
            }
        });
    }
}
