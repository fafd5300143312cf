//! Turns a conflict into a nogood, and goes back to where that nogood has something to say.

use std::collections::BTreeMap;

use super::Propagator;
use super::explain::Projection;
use super::literal::{Literal, Side};
use super::trail::{Cause, Conflict, Trail};
use crate::graph::{Key, Space};
use crate::narrow::Constraint;

/// Trail entries that together lead to the conflict, each with the strength that is needed of
/// it, which may be less than it has.
#[derive(Default)]
struct Cut(BTreeMap<usize, Key>);

impl Cut {
    fn add(&mut self, trail: &Trail, literals: impl IntoIterator<Item = Literal>) {
        for literal in literals {
            if let Some(index) = trail.origin(&literal) {
                let needed = self.0.entry(index).or_insert(literal.strength);
                *needed = literal.strength.max(*needed);
            }
        }
    }
}

impl Propagator<'_> {
    /// The nogood, latest literal first, or `None` if the conflict needs no decision.
    pub(super) fn analyse(&mut self, conflict: Conflict) -> Option<Vec<Literal>> {
        let (graph, trail) = (self.graph, &self.trail);
        let mut cut = Cut::default();
        cut.add(trail, conflict.0);
        // A bound that crossed another cannot end the analysis: its opposite is known already,
        // so nothing would be learnt and the same decision would be made again.
        let crossing = cut.0.last_key_value().map(|(&index, _)| index);
        let last = loop {
            let (index, strength) = cut.0.pop_last()?;
            let entry = &trail.entries[index];
            let wanted = Literal { strength, ..entry.literal };
            self.brancher.bump(wanted.node);
            self.spent += 120;

            // The opposite of a bound on an intermediate result seldom finds its way back to
            // the inputs, so only a yes-or-no literal may stand in for the decision.
            let alone =
                cut.0.last_key_value().is_none_or(|(&i, _)| trail.entries[i].level < entry.level);
            let two_valued = wanted.side == Side::Number || graph[wanted.node].space == Space::Bool;
            match entry.cause {
                Cause::Decision => break wanted,
                _ if alone && two_valued && Some(index) != crossing => break wanted,
                Cause::Projection { node, place, time } => {
                    let constraint = Constraint::of(graph, node as usize, self.fixpoint.max_ulp)
                        .expect("it has projected");
                    let projection = Projection { constraint, place: place.into(), time };
                    cut.add(trail, projection.explain(graph, trail, wanted, &mut self.spent));
                }
                Cause::Nogood(id) => cut.add(trail, self.nogoods.premises(id).iter().copied()),
                Cause::Premises { start, end } => {
                    cut.add(trail, trail.premises[start as usize..end as usize].iter().copied());
                }
                Cause::Everything => cut.add(trail, trail.decisions(entry.level as usize)),
            }
        };

        // Of two literals on one side of a node, the later implies the earlier.
        let mut slots = rustc_hash::FxHashSet::default();
        let earlier = cut
            .0
            .iter()
            .rev()
            .map(|(&i, &strength)| Literal { strength, ..trail.entries[i].literal });
        let nogood: Vec<_> =
            [last].into_iter().chain(earlier).filter(|l| slots.insert(l.slot())).collect();
        nogood[1..].iter().for_each(|literal| self.brancher.bump(literal.node));
        self.spent += 40 * nogood.len() as u64;
        Some(nogood)
    }

    pub(super) fn learn(&mut self, nogood: Vec<Literal>) -> Result<(), Conflict> {
        let origin = nogood.get(1).and_then(|literal| self.trail.origin(literal));
        self.backtrack(origin.map_or(0, |index| self.trail.entries[index].level as usize));
        self.nogoods.learn(self.graph, &mut self.trail, nogood)
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        self.brancher.save_phases(self.graph, &self.trail, level);
        self.trail.backtrack(level);
        self.fixpoint.resume_from(&self.trail);
    }
}
