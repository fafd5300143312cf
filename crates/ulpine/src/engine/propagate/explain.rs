//! Finds, after the fact, which bounds a projection needed.

use super::fixpoint::projection_cost;
use super::literal::{Literal, SIDES, Strengths, to_domain};
use super::trail::Trail;
use crate::graph::Graph;
use crate::limits::Work;
use crate::narrow::{Constraint, EMPTY};

/// A projection that was made when the trail had `time` entries.
pub(super) struct Projection<'a> {
    pub(super) constraint: Constraint<'a>,
    pub(super) place: usize,
    pub(super) time: u32,
}

impl Projection<'_> {
    /// Literals from which `wanted` follows. Each bound of the time is loosened to the root's,
    /// and stays so if the projection still gives `wanted`; so what is returned has been
    /// checked by running it.
    pub(super) fn explain(
        &self,
        graph: &Graph,
        trail: &Trail,
        wanted: Literal,
        spent: &mut Work,
    ) -> Vec<Literal> {
        let members = &self.constraint.members;
        let mut bounds = [[0; 3]; 4];
        for (slot, &member) in bounds.iter_mut().zip(members) {
            *slot = trail.bounds_at(member, self.time);
        }
        debug_assert!(self.gives(&bounds, wanted), "{wanted:?} does not follow from {bounds:?}");

        let mut needed = Vec::new();
        for (place, &node) in members.iter().enumerate().rev() {
            let root = trail.root_bounds(node);
            for side in SIDES {
                let strength =
                    std::mem::replace(&mut bounds[place][side as usize], root[side as usize]);
                if strength == root[side as usize] {
                    continue;
                }
                *spent += projection_cost(graph, &self.constraint);
                if !self.gives(&bounds, wanted) {
                    bounds[place][side as usize] = strength;
                    needed.push(Literal { node, side, strength });
                }
            }
        }
        needed
    }

    fn gives(&self, bounds: &[Strengths; 4], wanted: Literal) -> bool {
        let count = self.constraint.members.len();
        let domains =
            std::array::from_fn(
                |place| if place < count { to_domain(bounds[place]) } else { EMPTY },
            );
        wanted.holds_in(
            &self.constraint.project(self.place, &domains).intersect(&domains[self.place]),
        )
    }
}
