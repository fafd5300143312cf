//! Says why two accesses must agree.

use std::collections::BTreeSet;

use super::{Access, Chains, Equality, Index};
use crate::limits::{Reason, cost};
use crate::lower::abstraction::ArrayTerm;
use crate::lower::build::Builder;
use crate::lower::candidate::Candidate;
use crate::term::TermId;

/// Two accesses, and the equalities that join their cells.
pub(super) struct AccessPair {
    pub(super) accesses: [Access; 2],
    pub(super) links: Vec<Equality>,
}

impl AccessPair {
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
                    array = builder.abstraction.constant_stores.find(array, constant);
                    if array == cell {
                        break;
                    }
                }
                if !steps.remove(&array) {
                    steps.insert(array);
                }
                array = match builder.abstraction.definition(array) {
                    ArrayTerm::Store { below, .. } => below,
                    ArrayTerm::Ite { condition, then, .. } if candidate.holds(condition) => then,
                    ArrayTerm::Ite { otherwise, .. } => otherwise,
                    ArrayTerm::Free(_) | ArrayTerm::Fill(_) => {
                        unreachable!("a chain ends in its cell")
                    }
                };
            }
        }

        let mut premises: Vec<_> = self.links.iter().map(|link| link.claim).collect();
        for (index, pivot) in indices().zip(pivot.into_iter().cycle()) {
            premises.push(builder.equal(index, pivot)?);
        }
        for array in steps {
            builder.limits.charge(cost::REWRITE)?;
            premises.push(match (builder.abstraction.definition(array), pivot) {
                (ArrayTerm::Store { index, .. }, Some(pivot)) => builder.differ(index, pivot)?,
                (ArrayTerm::Ite { condition, .. }, _) if candidate.holds(condition) => condition,
                (ArrayTerm::Ite { condition, .. }, _) => builder.core.not(condition),
                _ => continue,
            });
        }
        let conclusion = builder.equal(self.accesses[0].element, self.accesses[1].element)?;
        Ok(builder.implication(premises, conclusion))
    }
}
