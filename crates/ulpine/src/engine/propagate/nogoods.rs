//! Learnt sets of literals that cannot all hold, each watched at two that do not.

use super::literal::{Literal, SIDES};
use super::trail::{Cause, Conflict, Trail};
use super::tuning;
use crate::graph::{Graph, Key};
use crate::limits::Work;

#[derive(Default)]
struct Nogood {
    /// Empty once forgotten.
    literals: Vec<Literal>,
    last_used: u64,
    permanent: bool,
}

pub(super) struct Nogoods {
    store: Vec<Nogood>,
    vacant: Vec<u32>,
    /// For each slot, the strength at which each nogood wants to hear of it.
    watches: Vec<Vec<(Key, u32)>>,
    clock: u64,
    /// How many more can be learnt before some are forgotten.
    room: usize,
}

impl Nogoods {
    pub(super) fn new(graph: &Graph) -> Nogoods {
        let watches = vec![Vec::new(); graph.len() * SIDES.len()];
        Nogoods {
            store: Vec::new(),
            vacant: Vec::new(),
            watches,
            clock: 0,
            room: tuning::FIRST_NOGOODS,
        }
    }

    /// Every literal but the first must hold, the second being the last that came to.
    pub(super) fn learn(
        &mut self,
        graph: &Graph,
        trail: &mut Trail,
        literals: Vec<Literal>,
    ) -> Result<(), Conflict> {
        if literals.len() == 1 {
            return falsify(graph, trail, literals[0], Cause::Everything);
        }
        if self.room == 0 {
            self.forget_half(trail);
        }
        (self.room, self.clock) = (self.room - 1, self.clock + 1);
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.store.push(Nogood::default());
            self.store.len() as u32 - 1
        });
        for literal in &literals[..2] {
            self.watches[literal.slot()].push((literal.strength, id));
        }
        let first = literals[0];
        self.store[id as usize] = Nogood { literals, last_used: self.clock, permanent: false };
        falsify(graph, trail, first, Cause::Nogood(id))
    }

    /// The literals that made a nogood falsify its first one.
    pub(super) fn premises(&mut self, id: u32) -> &[Literal] {
        let nogood = &mut self.store[id as usize];
        nogood.last_used = self.clock;
        &nogood.literals[1..]
    }

    /// Acts on a bound that has grown from `old` to `new`.
    #[inline]
    pub(super) fn notice(
        &mut self,
        graph: &Graph,
        trail: &mut Trail,
        new: Literal,
        old: Key,
        spent: &mut Work,
    ) -> Result<(), Conflict> {
        let (slot, mut place) = (new.slot(), 0);
        *spent += self.watches[slot].len() as Work;
        while let Some(&(strength, id)) = self.watches[slot].get(place) {
            place += 1;
            if strength <= old || strength > new.strength {
                continue;
            }
            let literals = &mut self.store[id as usize].literals;
            *spent += 20 + 2 * literals.len() as Work;
            if literals[0].slot() == slot {
                literals.swap(0, 1);
            }
            if let Some(free) = (2..literals.len()).find(|&k| !trail.holds(&literals[k])) {
                literals.swap(1, free);
                place -= 1;
                self.watches[slot].swap_remove(place);
                self.watches[literals[1].slot()].push((literals[1].strength, id));
            } else if trail.holds(&literals[0]) {
                return Err(Conflict(literals.clone()));
            } else {
                falsify(graph, trail, literals[0], Cause::Nogood(id))?;
            }
        }
        Ok(())
    }

    /// The nogoods behind the present bounds sum up all that was refuted on the way here.
    /// Keeping them for good lets a restart lose no ground.
    pub(super) fn keep_those_in_use(&mut self, trail: &Trail) {
        in_use(trail).for_each(|id| self.store[id].permanent = true);
    }

    fn forget_half(&mut self, trail: &Trail) {
        let mut needed = vec![false; self.store.len()];
        in_use(trail).for_each(|id| needed[id] = true);
        let spare = |&id: &usize| {
            !(needed[id] || self.store[id].permanent || self.store[id].literals.is_empty())
        };
        let mut spare: Vec<_> = (0..self.store.len()).filter(spare).collect();
        spare.sort_by_key(|&id| self.store[id].last_used);
        for &id in &spare[..spare.len() / 2] {
            self.store[id] = Nogood::default();
            self.vacant.push(id as u32);
        }
        for watches in &mut self.watches {
            watches.retain(|&(_, id)| !self.store[id as usize].literals.is_empty());
        }
        self.room = tuning::FIRST_NOGOODS + self.clock.isqrt() as usize;
    }
}

fn in_use(trail: &Trail) -> impl Iterator<Item = usize> {
    trail.entries.iter().filter_map(|entry| match entry.cause {
        Cause::Nogood(id) if entry.level > 0 => Some(id as usize),
        _ => None,
    })
}

fn falsify(
    graph: &Graph,
    trail: &mut Trail,
    literal: Literal,
    cause: Cause,
) -> Result<(), Conflict> {
    literal.negation(graph).into_iter().try_for_each(|part| trail.tighten(part, cause))
}
