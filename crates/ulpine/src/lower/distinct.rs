//! `distinct`, whose pairs are too many to write out when its arguments are many.

use rustc_hash::{FxHashMap, FxHashSet};

use super::abstraction::Head;
use super::build::Builder;
use super::candidate::Candidate;
use super::lowered::Lowered;
use super::relevant::Relevant;
use super::tuning::MOST_PAIRED;
use crate::limits::{Reason, cost};
use crate::term::TermId;
use crate::{Op, Sort};

impl Builder<'_> {
    pub(super) fn distinct(&mut self, args: &[Lowered]) -> Result<TermId, Reason> {
        let too_many = self.sort(args[0]).cardinality().is_some_and(|n| n < args.len() as u64);
        if too_many || args.iter().collect::<FxHashSet<_>>().len() < args.len() {
            return Ok(self.core.constant(false));
        }
        if args.iter().all(|&arg| self.is_constant(arg)) {
            return Ok(self.core.constant(true));
        }
        if args.len() > MOST_PAIRED {
            return Ok(self.application(Head::Distinct, args, Sort::Bool).scalar());
        }
        let mut differences = Vec::new();
        for (place, &a) in args.iter().enumerate() {
            self.limits.charge(cost::REWRITE)?;
            for &b in &args[..place] {
                differences.push(self.differ(b, a)?);
            }
        }
        Ok(self.core.make(Op::And, &differences))
    }

    /// That two of the terms equal a new unknown, in linear size.
    fn two_alike(&mut self, terms: &[Lowered]) -> Result<TermId, Reason> {
        let witness = self.unknown(self.sort(terms[0]).clone());
        let (mut earlier, mut seconds) = (self.core.constant(false), Vec::new());
        for &term in terms {
            self.limits.charge(cost::REWRITE)?;
            let here = self.equal(term, witness)?;
            seconds.push(self.core.make(Op::And, &[earlier, here]));
            // Not `or`, which would be flattened into ever longer lists.
            earlier = self.core.make(Op::Xor, &[earlier, here]);
        }
        Ok(self.core.make(Op::Or, &seconds))
    }
}

/// The lemmas about `distinct` that the candidate breaks. Those with arrays in them wait until
/// the arrays are `settled`.
pub(super) fn check(
    builder: &mut Builder,
    relevant: &Relevant,
    candidate: &mut Candidate,
    settled: bool,
) -> Result<Vec<TermId>, Reason> {
    let mut lemmas = Vec::new();
    for (application, claim) in &relevant.applications {
        let args = &application.args;
        if application.head != Head::Distinct || !(settled || args[0].is_scalar()) {
            continue;
        }
        let (mut last, mut alike) = (FxHashMap::default(), Vec::new());
        for &arg in args {
            builder.limits.charge(cost::REWRITE)?;
            alike
                .extend(last.insert(candidate.value(builder, arg)?, arg).map(|other| (other, arg)));
        }
        let claim = claim.scalar();
        if candidate.holds(claim) {
            for (a, b) in alike {
                builder.limits.charge(cost::REWRITE)?;
                let differ = builder.differ(a, b)?;
                lemmas.push(builder.implication(vec![claim], differ));
            }
        } else if alike.is_empty() {
            let (denied, alike) = (builder.core.not(claim), builder.two_alike(args)?);
            lemmas.push(builder.implication(vec![denied], alike));
        }
    }
    Ok(lemmas)
}
