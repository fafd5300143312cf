//! Equal arguments give equal results.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::abstraction::{Application, Head};
use super::build::Builder;
use super::candidate::{Candidate, overflowed};
use super::lowered::Lowered;
use super::open;
use super::relevant::Relevant;
use super::tuning::{EAGER_PAIRS, OVERFLOW_WEIGHT};
use crate::limits::{Reason, cost};
use crate::term::TermId;

type Applied = (Application, Lowered);

/// States every pair of a head's applications at once, where that is affordable.
///
/// A round of lemmas restarts the engines, so each round earns an allowance in proportion to
/// the goal. Then neither the rounds nor the pairs cost far more than the other would have.
#[derive(Default)]
pub(super) struct Eager {
    earned: usize,
    spent: usize,
    /// How many applications of each head have all their pairs stated.
    paired: FxHashMap<Head, usize>,
}

impl Eager {
    pub(super) fn earn(&mut self, relevant: &Relevant) {
        self.earned += relevant.len();
    }

    pub(super) fn lemmas(
        &mut self,
        builder: &mut Builder,
        relevant: &Relevant,
    ) -> Result<Vec<TermId>, Reason> {
        let mut groups: IndexMap<Head, Vec<&Applied>, FxBuildHasher> = IndexMap::default();
        for applied in relevant.applications.iter().filter(|applied| is_scalar(applied)) {
            if applied.0.head != Head::Distinct {
                groups.entry(applied.0.head).or_default().push(applied);
            }
        }
        groups.sort_by_cached_key(|_, group| group.len());

        let mut lemmas = Vec::new();
        for (head, group) in groups {
            builder.limits.charge(cost::REWRITE)?;
            // Two applications to constants have different arguments, and need no lemma.
            let constant: Vec<_> = (group.iter())
                .map(|(application, _)| application.args.iter().all(|&a| builder.is_constant(a)))
                .collect();
            let symbolic: Vec<_> = (0..group.len()).filter(|&place| !constant[place]).collect();
            let all: Vec<_> = (0..group.len()).collect();
            let partners = |place: usize| {
                let among = if constant[place] { &symbolic } else { &all };
                &among[..among.partition_point(|&other| other < place)]
            };

            let new = self.paired.get(&head).copied().unwrap_or(0)..group.len();
            let weight = if matches!(head, Head::Overflow(..)) { OVERFLOW_WEIGHT } else { 1 };
            let cost = new.clone().map(|place| partners(place).len()).sum::<usize>() * weight;
            if self.spent + cost > EAGER_PAIRS + self.earned {
                continue;
            }
            self.spent += cost;
            self.paired.insert(head, group.len());
            for place in new {
                for &partner in partners(place) {
                    builder.limits.charge(cost::REWRITE)?;
                    lemmas.push(lemma(builder, group[partner], group[place])?);
                }
            }
        }
        Ok(lemmas)
    }
}

/// The lemmas about functions that the candidate breaks. Those with arrays in them wait until
/// the arrays are `settled`.
pub(super) fn check(
    builder: &mut Builder,
    relevant: &Relevant,
    candidate: &mut Candidate,
    settled: bool,
) -> Result<Vec<TermId>, Reason> {
    let (mut last, mut lemmas) = (FxHashMap::default(), Vec::new());
    for applied in relevant.applications.iter().filter(|applied| settled || is_scalar(applied)) {
        let (Application { head, args }, result) = applied;
        if !matches!(head, Head::Function(_) | Head::Overflow(..)) {
            continue;
        }
        let args = candidate.values(builder, args)?;
        if matches!(head, Head::Overflow(op, _) if !overflowed(*op, &args)) {
            continue;
        }
        // Against the last rather than the first: one round then separates many equal arguments.
        if let Some(other) = last.insert((*head, args), applied)
            && candidate.value(builder, other.1)? != candidate.value(builder, *result)?
        {
            lemmas.push(lemma(builder, other, applied)?);
        }
    }
    Ok(lemmas)
}

fn is_scalar((application, result): &Applied) -> bool {
    result.is_scalar() && application.args.iter().all(|arg| arg.is_scalar())
}

fn lemma(
    builder: &mut Builder,
    (a, a_result): &Applied,
    (b, b_result): &Applied,
) -> Result<TermId, Reason> {
    let mut premises: Vec<_> =
        a.args.iter().zip(&b.args).map(|(&a, &b)| builder.equal(a, b)).collect::<Result<_, _>>()?;
    if let Head::Overflow(op, _) = a.head {
        // Bounds on the float then settle the lemma without a decision on the equality.
        premises.push(open::overflows(builder.core, op, a.args[0].scalar(), a.args[1].scalar()));
    }
    let conclusion = builder.equal(*a_result, *b_result)?;
    Ok(builder.implication(premises, conclusion))
}
