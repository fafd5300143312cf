//! Runs projections and nogoods until they have nothing worthwhile to add.

use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::guards::Guard;
use super::nogoods::Nogoods;
use super::trail::{Cause, Conflict, Trail};
use super::tuning;
use crate::graph::{Domain, Graph, Key, NodeId, Space, to_real};
use crate::limits::Work;
use crate::narrow::{self, Constraint};
use crate::{Format, Op};

pub(super) struct Fixpoint {
    agenda: Agenda,
    /// The entries before this one have been passed on.
    passed: usize,
    /// For each node, its count of gains and the epoch that the count is for.
    gains: Vec<(u32, u8)>,
    epoch: u32,
    guards: FxHashMap<NodeId, Option<Guard>>,
    /// No later node is revised.
    pub(super) ceiling: NodeId,
    pub(super) max_ulp: bool,
    pub(super) revisions: u64,
}

impl Fixpoint {
    pub(super) fn new(graph: &Graph, max_ulp: bool) -> Fixpoint {
        let mut agenda = Agenda::new(graph.len());
        (0..graph.len()).for_each(|node| agenda.add(node));
        Fixpoint {
            agenda,
            passed: 0,
            gains: vec![(0, 0); graph.len()],
            epoch: 0,
            guards: FxHashMap::default(),
            ceiling: NodeId::MAX,
            max_ulp,
            revisions: 0,
        }
    }

    /// To be called when the trail has been cut back to a state that was propagated.
    pub(super) fn resume_from(&mut self, trail: &Trail) {
        self.agenda.clear();
        self.passed = trail.entries.len();
        self.epoch += 1;
    }

    /// Whether the fixed point was reached before `spent` passed `until`.
    pub(super) fn run(
        &mut self,
        graph: &Graph,
        trail: &mut Trail,
        nogoods: &mut Nogoods,
        spent: &mut Work,
        until: Work,
    ) -> Result<bool, Conflict> {
        while *spent < until {
            while let Some(entry) = trail.entries.get(self.passed) {
                let (literal, old) = (entry.literal, entry.old);
                // A constraint has seen what it wrote. The root looks again all the same, as
                // its bounds are published.
                let author = match entry.cause {
                    Cause::Projection { node, .. } if entry.level > 0 => Some(node as NodeId),
                    _ => None,
                };
                for node in graph.users(literal.node).chain([literal.node]) {
                    if Some(node) != author && node <= self.ceiling {
                        self.agenda.add(node);
                    }
                }
                self.passed += 1;
                *spent += 15 + 2 * graph.users(literal.node).len() as Work;
                nogoods.notice(graph, trail, literal, old, spent)?;
            }
            let Some(node) = self.agenda.pop() else { return Ok(true) };
            if let Some(constraint) = Constraint::of(graph, node, self.max_ulp) {
                self.revise(graph, trail, &constraint, spent)?;
                self.revise_guarded(graph, trail, node, spent)?;
            }
        }
        Ok(false)
    }

    fn revise(
        &mut self,
        graph: &Graph,
        trail: &mut Trail,
        constraint: &Constraint,
        spent: &mut Work,
    ) -> Result<(), Conflict> {
        self.revisions += 1;
        let mut domains = constraint.domains(|node| trail.domain(node));
        for (place, &member) in constraint.members.iter().enumerate() {
            if place > 0 && graph[member].is_constant() {
                continue;
            }
            *spent += projection_cost(graph, constraint);
            let projected = constraint.project(place, &domains);
            let narrowed = projected.intersect(&domains[place]);
            if narrowed != domains[place] && self.is_worth(graph, trail, member, &narrowed) {
                let cause = Cause::Projection {
                    node: constraint.members[0] as u32,
                    place: place as u8,
                    time: trail.entries.len() as u32,
                };
                trail.restrict(graph, member, &narrowed, cause)?;
                domains = constraint.domains(|node| trail.domain(node));
            }
            if place == 0
                && (narrowed == projected && constraint.image_is_whole()
                    || is_open(graph, member, &narrowed))
            {
                break;
            }
        }
        Ok(())
    }

    fn revise_guarded(
        &mut self,
        graph: &Graph,
        trail: &mut Trail,
        ite: NodeId,
        spent: &mut Work,
    ) -> Result<(), Conflict> {
        if graph[ite].op() != Some(Op::Ite) || trail.truth(graph[ite].operands[0]).is_some() {
            return Ok(());
        }
        let Some(guard) = self.guards.entry(ite).or_insert_with(|| Guard::new(graph, ite)) else {
            return Ok(());
        };
        let image = guard.image(graph, trail, ite);
        *spent += 150 * (guard.operations().count() as Work + 1);
        if image == trail.domain(ite) {
            return Ok(());
        }
        let operations = guard.operations().chain([ite]);
        let read: Vec<_> = operations.flat_map(|node| graph.members(node)).collect();
        if self.is_worth(graph, trail, ite, &image) {
            let cause = trail.cause_from(&read);
            trail.restrict(graph, ite, &image, cause)?;
        }
        Ok(())
    }

    fn is_worth(&mut self, graph: &Graph, trail: &Trail, node: NodeId, new: &Domain) -> bool {
        let old = trail.domain(node);
        let (Some(before), Some(after), true) = (old.range, new.range, old.nan == new.nan) else {
            return true;
        };
        let (epoch, count) = &mut self.gains[node];
        *count = if *epoch == self.epoch { count.saturating_add(1) } else { 1 };
        *epoch = self.epoch;
        *count <= if trail.level() == 0 { tuning::ANY_GAINS_AT_ROOT } else { tuning::ANY_GAINS }
            || after.1.abs_diff(after.0) <= before.1.abs_diff(before.0) / 2
            || loses_special_value(graph[node].space, before, after)
            || *count <= tuning::LARGE_GAINS && is_large_gain(graph[node].space, before, after)
    }
}

/// An undecided Boolean says nothing about its operands.
fn is_open(graph: &Graph, node: NodeId, domain: &Domain) -> bool {
    graph[node].space == Space::Bool && narrow::truth(domain).is_none()
}

pub(super) fn projection_cost(graph: &Graph, constraint: &Constraint) -> Work {
    let spaces = [0, 1].map(|place| graph[constraint.members[place]].space);
    match spaces {
        [Space::Float(_), Space::Word { .. }] | [Space::Word { .. }, Space::Float(_)] => 600,
        [_, Space::Float(Format::BINARY32 | Format::BINARY64)] => 55,
        [_, Space::Float(_)] => 1200,
        _ => 35,
    }
}

/// Whether a range lost an infinity or a zero.
pub(super) fn loses_special_value(
    space: Space,
    (old_lo, old_hi): (Key, Key),
    (lo, hi): (Key, Key),
) -> bool {
    let (least, most) = space.ends();
    let passes = |key: Key| (old_lo..lo).contains(&key) || (hi + 1..=old_hi).contains(&key);
    [least, -1, 0, most].into_iter().any(passes)
}

/// Whether a range lost a fair part of its values or of its length.
pub(super) fn is_large_gain(space: Space, old: (Key, Key), new: (Key, Key)) -> bool {
    let shrinks =
        |size: &dyn Fn((Key, Key)) -> f64| size(new) < size(old) * (1.0 - tuning::LARGE_GAIN);
    shrinks(&|(lo, hi)| hi.abs_diff(lo) as f64)
        || matches!(space, Space::Float(f) if shrinks(&|(lo, hi)| to_real(f, hi) - to_real(f, lo)))
}
