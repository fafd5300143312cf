//! What belongs to one check alone.

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::build::Builder;
use super::candidate::Candidate;
use super::congruence::{self, Eager};
use super::relevant::Relevant;
use super::scatter::scatter;
use super::tuning::LEAST_TO_SCATTER;
use super::{arrays, distinct};
use crate::Model;
use crate::limits::Reason;
use crate::preprocess::conjuncts;
use crate::term::TermId;

#[derive(Default)]
pub(super) struct Check {
    /// The roots and the lemmas.
    pub(super) stated: IndexSet<TermId, FxBuildHasher>,
    pub(super) relevant: Relevant,
    pub(super) eager: Eager,
}

impl Check {
    /// Adds these terms, and gives the lemmas that are worth stating beside them.
    pub(super) fn add(
        &mut self,
        builder: &mut Builder,
        terms: &[TermId],
    ) -> Result<Vec<TermId>, Reason> {
        self.stated.extend(terms);
        self.relevant.extend(builder, terms)?;
        let mut lemmas = self.eager.lemmas(builder, &self.relevant)?;
        lemmas.retain(|&lemma| self.stated.insert(lemma));
        Ok(lemmas)
    }

    /// The candidate that a model gives, and the lemmas that it breaks.
    fn validate(
        &self,
        builder: &mut Builder,
        found: &Model,
    ) -> Result<(Candidate, Vec<TermId>), Reason> {
        let mut candidate = Candidate::new(builder, &self.relevant, found)?;
        let mut lemmas = arrays::check(builder, &self.relevant, &mut candidate)?;
        // Arrays have values only once they are consistent.
        let settled = lemmas.is_empty();
        lemmas.extend(congruence::check(builder, &self.relevant, &mut candidate, settled)?);
        lemmas.extend(distinct::check(builder, &self.relevant, &mut candidate, settled)?);
        Ok((candidate, lemmas))
    }

    /// As [`Self::validate`], on a model near this one if that breaks far fewer lemmas.
    pub(super) fn validate_with_scattering(
        &self,
        builder: &mut Builder,
        found: &Model,
    ) -> Result<(Candidate, Vec<TermId>), Reason> {
        let (mut candidate, mut broken) = self.validate(builder, found)?;
        if broken.len() < LEAST_TO_SCATTER {
            return Ok((candidate, broken));
        }
        let goal: Vec<_> = self.stated.iter().copied().collect();
        let goal = conjuncts(builder.core, &goal);
        let (mut found, mut rng) = (found.clone(), Rng::with_seed(goal.len() as u64));
        // Enough bits that no two values collide, and then fewer, for variables that are bounded.
        let size = broken.len().ilog2();
        for bits in [2 * size + 2, size + 2] {
            while !broken.is_empty()
                && let Some(moved) =
                    scatter(builder.core, &goal, &found, &broken, bits, &mut rng, builder.limits)?
                && let (next, fewer) = self.validate(builder, &moved)?
                && 4 * fewer.len() <= 3 * broken.len()
            {
                (found, candidate, broken) = (moved, next, fewer);
            }
        }
        Ok((candidate, broken))
    }
}
