//! From the user's terms to the core terms that the engines read, and models back again.
//!
//! Whatever the engines do not know (a call, a read, an equality of arrays) becomes an unknown
//! that remembers its origin. That only adds models, so `unsat` carries over. A model carries
//! over once each unknown agrees with its origin; until then, the disagreements become lemmas.
//!
//! This ends: a lemma relates terms that exist, or gives an equality or a `distinct` its one
//! witness, and the arrays that it makes are less deeply nested than those it speaks of.

mod abstraction;
mod arrays;
mod build;
mod candidate;
mod check;
mod congruence;
mod distinct;
mod lowered;
mod open;
mod read;
mod relevant;
mod runs;
mod scatter;
mod tuning;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::limits::{Limits, Reason, cost};
use crate::rewrite::Rewriter;
use crate::term::{TermId, Terms};
use crate::{Model, Sort};
use abstraction::Abstraction;
use build::Builder;
use check::Check;
use lowered::Lowered;

/// What became of a model of the core terms.
pub(crate) enum Lifted {
    Model(Model),
    /// It broke these facts, which hold in every real model.
    Lemmas(Vec<TermId>),
}

/// Kept between checks, so that each term is lowered once.
#[derive(Default)]
pub(crate) struct Lowering {
    lowered: FxHashMap<TermId, Lowered>,
    abstraction: Abstraction,
    check: Check,
}

impl Lowering {
    /// The core term for each root, in order, and after them any facts that those rely on.
    pub(crate) fn lower(
        &mut self,
        source: &Terms,
        core: &mut Rewriter,
        roots: &[TermId],
        limits: &Limits,
    ) -> Result<Vec<TermId>, Reason> {
        self.check = Check::default();
        let mut builder = Builder::new(&mut self.abstraction, core, limits);
        for term in source.cone_until(roots, |term| self.lowered.contains_key(&term)) {
            limits.charge(cost::REWRITE)?;
            let args: SmallVec<[_; 4]> =
                source[term].args.iter().map(|a| self.lowered[a]).collect();
            self.lowered.insert(term, builder.lower(term, &source[term], &args)?);
        }
        let mut goal: Vec<_> = roots.iter().map(|root| self.lowered[root].scalar()).collect();
        goal.extend(self.check.add(&mut builder, &goal)?);
        Ok(goal)
    }

    /// The core term that a term of the user's has become, unless it is an array or was not met.
    pub(crate) fn image(&self, term: TermId) -> Option<TermId> {
        self.lowered
            .get(&term)
            .filter(|lowered| lowered.is_scalar())
            .map(|lowered| lowered.scalar())
    }

    /// Carries over a model of what [`Self::lower`] last gave, and of the lemmas since.
    pub(crate) fn lift(
        &mut self,
        source: &Terms,
        core: &mut Rewriter,
        found: &Model,
        limits: &Limits,
    ) -> Result<Lifted, Reason> {
        let mut builder = Builder::new(&mut self.abstraction, core, limits);
        let (candidate, mut lemmas) = self.check.validate_with_scattering(&mut builder, found)?;
        if lemmas.is_empty() {
            return candidate.into_model(&builder, &self.check.relevant, source).map(Lifted::Model);
        }
        lemmas.retain(|lemma| !self.check.stated.contains(lemma));
        if lemmas.is_empty() {
            debug_assert!(false, "a model broke a lemma that it was to satisfy: {found:?}");
            let fault = "a model broke a lemma, which is a fault in Ulpine: please report it";
            return Err(Reason::Incomplete(fault.into()));
        }
        self.check.eager.earn(&self.check.relevant);
        lemmas.extend(self.check.add(&mut builder, &lemmas)?);
        Ok(Lifted::Lemmas(lemmas))
    }
}

/// The elements of a declared sort are numbered. No query has terms enough to run out of
/// numbers, so the sort behaves as an infinite one.
const ELEMENT_BITS: u32 = u32::BITS;

fn lower_sort(sort: &Sort) -> Sort {
    match sort {
        Sort::Declared(_) => Sort::BitVec(ELEMENT_BITS),
        Sort::Array(parts) => Sort::array(lower_sort(&parts.0), lower_sort(&parts.1)),
        _ => sort.clone(),
    }
}
