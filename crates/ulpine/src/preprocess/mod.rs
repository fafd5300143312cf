//! Simplifies a goal as a whole: variables that are defined go, and so do facts that are known.

mod casts;
mod definitions;
mod parts;
mod substitute;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use parts::independent_parts;

use crate::limits::{Limits, Reason};
use crate::rewrite::Rewriter;
use crate::term::TermId;
use crate::{Model, Op, eval};

/// A round may open the way for another. Real goals settle in two or three.
const ROUNDS: usize = 8;

/// Terms to be replaced, each with what replaces it.
type Replacements = FxHashMap<TermId, TermId>;

/// A goal that has a model exactly when the original has.
pub(crate) struct Simplified {
    pub(crate) goal: Vec<TermId>,
    /// For each round, the variables that it removed, as terms over those that it left.
    removed: Vec<Vec<(TermId, TermId)>>,
}

impl Simplified {
    pub(crate) fn new(rw: &mut Rewriter, goal: &[TermId], limits: &Limits) -> Result<Self, Reason> {
        let mut goal = conjuncts(rw, goal);
        let mut removed = Vec::new();
        for _ in 0..ROUNDS {
            let mut replacements = definitions::find(rw, &goal);
            casts::find(rw, &goal, &mut replacements);
            let round = substitute::apply(rw, &goal, replacements, limits)?;
            let next = conjuncts(rw, &round.goal);
            removed.push(round.removed);
            if next == goal {
                break;
            }
            goal = next;
        }
        Ok(Simplified { goal, removed })
    }

    /// Extends a model of the simplified goal to one of the original.
    pub(crate) fn restore(
        &self,
        rw: &Rewriter,
        mut model: Model,
        limits: &Limits,
    ) -> Result<Model, Reason> {
        for round in self.removed.iter().rev() {
            let (variables, terms): (Vec<_>, Vec<_>) = round.iter().copied().unzip();
            let values = eval::evaluate(rw, &model, &terms, limits)?;
            model.variables.extend(variables.into_iter().zip(values));
        }
        Ok(model)
    }
}

/// The goal with each conjunction opened up, sorted. If it is plainly false, only `false`.
pub(crate) fn conjuncts(rw: &mut Rewriter, goal: &[TermId]) -> Vec<TermId> {
    let (mut pending, mut seen, mut found) = (goal.to_vec(), FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        match (rw.application(term), rw.value(term)) {
            _ if !seen.insert(term) => {}
            (Some((Op::And, parts)), _) => pending.extend(parts),
            (_, Some(value)) if *value.boolean() => {}
            (_, Some(_)) => return vec![term],
            _ => found.push(term),
        }
    }
    if found.iter().any(|&term| rw.operands(Op::Not, term).is_some_and(|[a]| seen.contains(&a))) {
        return vec![rw.constant(false)];
    }
    found.sort_unstable();
    found
}

/// An asserted term as an atom, and the truth value that the assertion gives it.
fn literal(rw: &Rewriter, asserted: TermId) -> (TermId, bool) {
    rw.operands(Op::Not, asserted).map_or((asserted, true), |[atom]| (atom, false))
}
