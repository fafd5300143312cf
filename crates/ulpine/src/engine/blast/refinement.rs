//! Tracks how much has been said of each deferred function, and decides what to say next.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::circuit::{Bit, Circuit, Deferred};
use super::hard::{Hard, Stage};
use super::tuning;
use super::word::{self, Word};
use crate::Op;
use crate::limits::{Limits, Reason};
use crate::term::{TermId, Terms};

/// Something to say of deferred functions, which are known by their place in [`Circuit::deferred`].
#[derive(Clone, Copy)]
enum Lemma {
    Stage(usize, Stage),
    Pair(usize, usize),
}

#[derive(Default)]
pub(super) struct Refinement {
    /// Each function's last stage that is planned or done.
    stages: FxHashMap<usize, Stage>,
    inexact: usize,
    of_term: FxHashMap<TermId, SmallVec<[usize; 1]>>,
    planned: Vec<Lemma>,
}

impl Refinement {
    /// Notes that the term's circuit takes these results on trust.
    pub(super) fn add(&mut self, term: TermId, deferred: &[usize]) {
        for &place in deferred {
            self.of_term.entry(term).or_default().push(place);
            self.stages.entry(place).or_insert_with(|| {
                self.inexact += 1;
                self.planned.push(Lemma::Stage(place, Stage::Order));
                Stage::Order
            });
        }
    }

    /// Whether every model of the clauses is one of the terms.
    pub(super) fn is_complete(&self) -> bool {
        self.inexact == 0
    }

    pub(super) fn planned(&self) -> usize {
        self.planned.len()
    }

    /// Builds the next planned lemma, and gives the bits that it requires.
    pub(super) fn build(&mut self, g: &mut Circuit) -> Result<Vec<Bit>, Reason> {
        let deferred = g.deferred();
        match self.planned.last().copied() {
            Some(Lemma::Stage(place, stage)) => {
                let (function, result) = entry(&deferred, place);
                function.constrain(g, result, stage);
            }
            Some(Lemma::Pair(first, second)) => {
                let [(first, a), (second, b)] =
                    [first, second].map(|place| entry(&deferred, place));
                first.relate(g, second, [a, b]);
            }
            None => {}
        }
        drop(deferred);
        let required = g.finish()?.required;
        self.planned.pop();
        Ok(required)
    }

    /// Plans lemmas for the functions of these terms that are wrong under `value`.
    pub(super) fn plan(
        &mut self,
        g: &Circuit,
        terms: &[TermId],
        value: impl Fn(Bit) -> bool,
        limits: &Limits,
    ) -> Result<(), Reason> {
        let deferred = g.deferred();
        let mut places: Vec<_> =
            terms.iter().filter_map(|t| self.of_term.get(t)).flatten().collect();
        places.sort_unstable();
        places.dedup();
        let mut by_operand = FxHashMap::<_, Vec<usize>>::default();
        for &place in places {
            limits.check()?;
            let (function, result) = entry(&deferred, place);
            if function.value(&value) != word::read(result, &value) {
                let stage = function.next_stage(self.stages[&place]).expect("it is not exact");
                self.inexact -= usize::from(stage == Stage::Exact);
                self.stages.insert(place, stage);
                self.planned.push(Lemma::Stage(place, stage));
            }

            // Functions that differ in one operand are likely to be steps of one argument. With
            // only one distinct operand, as a root or a square has, any two do.
            let mut operands: Vec<_> =
                function.operands().iter().map(|a| Some(word::read(a, &value))).collect();
            operands.dedup();
            if operands.len() == 1 {
                operands.push(None);
            }
            for operand in operands {
                let earlier = by_operand.entry((function.shape(), operand)).or_default();
                let partner = earlier.iter().rev().take(tuning::MOST_PARTNERS).find(|&&other| {
                    let (other, other_result) = entry(&deferred, other);
                    function.clashes(other, [result, other_result], &value)
                });
                self.planned.extend(partner.map(|&partner| Lemma::Pair(partner, place)));
                earlier.push(place);
            }
        }
        Ok(())
    }
}

fn entry(deferred: &Deferred, place: usize) -> (&Hard, &Word) {
    deferred.get_index(place).expect("deferred functions are never removed")
}

/// The terms that make the goal true under `truth`. They leave out the branch that a choice does
/// not take, and all but one reason why a conjunction is false.
pub(super) fn relevant(
    terms: &Terms,
    goal: &[TermId],
    truth: impl Fn(TermId) -> bool,
) -> Vec<TermId> {
    let (mut seen, mut pending) = (FxHashSet::default(), goal.to_vec());
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        match terms.application(term) {
            Some((Op::Ite, &[condition, then, otherwise])) => {
                pending.extend([condition, if truth(condition) { then } else { otherwise }]);
            }
            Some((Op::And, args)) if !truth(term) => {
                pending.extend(args.iter().filter(|&&arg| !truth(arg)).min());
            }
            _ => pending.extend(&terms[term].args),
        }
    }
    seen.into_iter().collect()
}
