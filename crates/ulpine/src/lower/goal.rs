//! What belongs to one check alone.

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::build::Builder;
use super::candidate::Candidate;
use super::congruence::{self, Eager};
use super::reach::Reach;
use super::scatter::scatter;
use super::{arrays, distinct};
use crate::Model;
use crate::limits::Reason;
use crate::preprocess::conjuncts;
use crate::term::TermId;

/// With fewer broken lemmas than this, a round costs less than it takes to look for a crowd.
const CROWD: usize = 4;

#[derive(Default)]
pub(super) struct Goal {
    /// The roots and the lemmas.
    pub(super) stated: IndexSet<TermId, FxBuildHasher>,
    pub(super) reach: Reach,
    pub(super) eager: Eager,
}

impl Goal {
    /// Adds these terms, and gives the lemmas that are worth stating beside them.
    pub(super) fn add(
        &mut self,
        builder: &mut Builder,
        terms: &[TermId],
    ) -> Result<Vec<TermId>, Reason> {
        self.stated.extend(terms);
        self.reach.extend(builder, terms)?;
        let mut lemmas = self.eager.lemmas(builder, &self.reach)?;
        lemmas.retain(|&lemma| self.stated.insert(lemma));
        Ok(lemmas)
    }

    /// The candidate that a model gives, and the lemmas that it breaks.
    fn judge(
        &self,
        builder: &mut Builder,
        found: &Model,
    ) -> Result<(Candidate, Vec<TermId>), Reason> {
        let mut candidate = Candidate::new(builder, &self.reach, found)?;
        let mut lemmas = arrays::check(builder, &self.reach, &mut candidate)?;
        // Arrays have values only once they are consistent.
        let settled = lemmas.is_empty();
        lemmas.extend(congruence::check(builder, &self.reach, &mut candidate, settled)?);
        lemmas.extend(distinct::check(builder, &self.reach, &mut candidate, settled)?);
        Ok((candidate, lemmas))
    }

    /// As [`Self::judge`], on a model near this one if that breaks far fewer lemmas.
    pub(super) fn judge_with_scattering(
        &self,
        builder: &mut Builder,
        found: &Model,
    ) -> Result<(Candidate, Vec<TermId>), Reason> {
        let (mut candidate, mut broken) = self.judge(builder, found)?;
        if broken.len() < CROWD {
            return Ok((candidate, broken));
        }
        let goal: Vec<_> = self.stated.iter().copied().collect();
        let goal = conjuncts(builder.core, &goal);
        let (mut found, mut rng) = (found.clone(), Rng::with_seed(goal.len() as u64));
        // Room enough that no two meet, and then less, for variables that are bounded.
        let size = broken.len().ilog2();
        for bits in [2 * size + 2, size + 2] {
            while !broken.is_empty()
                && let Some(moved) =
                    scatter(builder.core, &goal, &found, &broken, bits, &mut rng, builder.limits)?
                && let (next, fewer) = self.judge(builder, &moved)?
                && 4 * fewer.len() <= 3 * broken.len()
            {
                (found, candidate, broken) = (moved, next, fewer);
            }
        }
        Ok((candidate, broken))
    }
}
