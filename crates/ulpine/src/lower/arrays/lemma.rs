//! Says why two accesses must agree.

use std::collections::BTreeSet;

use super::family::Index;
use super::{Access, Chains, Equality};
use crate::limits::{Reason, cost};
use crate::lower::build::Builder;
use crate::lower::candidate::Candidate;
use crate::lower::graph::Shape;
use crate::term::TermId;

/// Two accesses, and the equalities that join their cells.
pub(super) struct Meeting {
    pub(super) accesses: [Access; 2],
    pub(super) links: Vec<Equality>,
}

impl Meeting {
    /// If the indices are equal and nothing on the way between the arrays stores there, the
    /// elements are equal. Without an index, the stores are too few to cover the sort.
    pub(super) fn lemma(
        &self,
        at: Option<Index>,
        builder: &mut Builder,
        candidate: &Candidate,
        chains: &Chains,
    ) -> Result<TermId, Reason> {
        let indices = || self.accesses.iter().filter_map(|access| access.index);
        // A constant differs from the other constants on the way without a premise.
        let pivot = (indices().find(|&index| builder.is_constant(index)))
            .or(indices().next())
            .or(at.map(|(_, index)| index));
        let constant = pivot.filter(|&pivot| builder.is_constant(pivot));

        // The way leads down from each end to its cell. A step that is taken twice is a detour.
        let mut steps = BTreeSet::new();
        let sides = self.links.iter().flat_map(|link| link.sides);
        for mut array in sides.chain(self.accesses.map(|access| access.array)) {
            let cell = chains.runs.find(array, at.map(|(number, _)| number));
            while array != cell {
                builder.limits.charge(cost::REWRITE)?;
                if constant.is_some() {
                    array = builder.graph.constant_stores.find(array, constant);
                    if array == cell {
                        break;
                    }
                }
                if !steps.remove(&array) {
                    steps.insert(array);
                }
                array = match builder.graph.shape(array) {
                    Shape::Store { below, .. } => below,
                    Shape::Ite { condition, then, .. } if candidate.holds(condition) => then,
                    Shape::Ite { otherwise, .. } => otherwise,
                    Shape::Free(_) | Shape::Fill(_) => unreachable!("a chain ends in its cell"),
                };
            }
        }

        let mut premises: Vec<_> = self.links.iter().map(|link| link.claim).collect();
        for (index, pivot) in indices().zip(pivot.into_iter().cycle()) {
            premises.push(builder.equal(index, pivot)?);
        }
        for array in steps {
            builder.limits.charge(cost::REWRITE)?;
            premises.push(match (builder.graph.shape(array), pivot) {
                (Shape::Store { index, .. }, Some(pivot)) => builder.differ(index, pivot)?,
                (Shape::Ite { condition, .. }, _) if candidate.holds(condition) => condition,
                (Shape::Ite { condition, .. }, _) => builder.core.not(condition),
                _ => continue,
            });
        }
        let conclusion = builder.equal(self.accesses[0].element, self.accesses[1].element)?;
        Ok(builder.implication(premises, conclusion))
    }
}
