//! Applies replacements throughout a goal, and uses each assertion inside the others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Replacements, literal};
use crate::limits::{Limits, Reason, cost};
use crate::rewrite::Rewriter;
use crate::term::{Args, TermId};

pub(super) struct Round {
    pub(super) goal: Vec<TermId>,
    pub(super) removed: Vec<(TermId, TermId)>,
}

struct Substitution {
    replacements: Replacements,
    /// The asserted atoms, each with its truth value as a constant.
    known: FxHashMap<TermId, TermId>,
    done: FxHashMap<TermId, TermId>,
}

/// A replacement that would close a cycle is left out.
pub(super) fn apply(
    rw: &mut Rewriter,
    goal: &[TermId],
    replacements: Replacements,
    limits: &Limits,
) -> Result<Round, Reason> {
    let literals: Vec<_> = goal.iter().map(|&asserted| literal(rw, asserted)).collect();
    let known = literals.iter().map(|&(atom, holds)| (atom, rw.constant(holds))).collect();
    let mut variables: Vec<_> =
        replacements.keys().copied().filter(|&t| rw.is_variable(t)).collect();
    variables.sort_unstable();
    let mut substitution = Substitution { replacements, known, done: FxHashMap::default() };

    let mut round = Round { goal: Vec::new(), removed: Vec::new() };
    for (atom, holds) in literals {
        let atom = substitution.rebuild(rw, atom, limits)?;
        round.goal.push(if holds { atom } else { rw.not(atom) });
    }
    for variable in variables {
        let term = substitution.rebuild(rw, variable, limits)?;
        if term != variable {
            round.removed.push((variable, term));
        }
    }
    Ok(round)
}

impl Substitution {
    /// What `term` becomes as a part of another, if that is settled.
    fn inside(&self, term: TermId) -> Option<TermId> {
        self.known.get(&term).or_else(|| self.done.get(&term)).copied()
    }

    fn rebuild(
        &mut self,
        rw: &mut Rewriter,
        root: TermId,
        limits: &Limits,
    ) -> Result<TermId, Reason> {
        if let Some(&done) = self.done.get(&root) {
            return Ok(done);
        }
        // Each term on the way down from the root, with how many of its parts are settled.
        let mut path = vec![(root, 0)];
        let mut on_path = FxHashSet::from_iter([root]);
        while let Some(&(term, settled)) = path.last() {
            let replacement = self.replacements.get(&term).map(std::slice::from_ref);
            match replacement.unwrap_or(&rw[term].args).get(settled).copied() {
                Some(part) if self.inside(part).is_some() => path.last_mut().expect("seen").1 += 1,
                Some(part) if on_path.insert(part) => path.push((part, 0)),
                Some(_) => {
                    // Terms alone form no cycle, so the last replacement on the path is in it.
                    while let Some((last, _)) = path.pop() {
                        if self.replacements.remove(&last).is_some() {
                            path.push((last, 0));
                            break;
                        }
                        on_path.remove(&last);
                    }
                }
                None => {
                    limits.charge(cost::REWRITE)?;
                    let rebuilt = self.assemble(rw, term);
                    self.done.insert(term, rebuilt);
                    on_path.remove(&term);
                    path.pop();
                }
            }
        }
        Ok(self.done[&root])
    }

    fn assemble(&self, rw: &mut Rewriter, term: TermId) -> TermId {
        let settled = |&part| self.inside(part).expect("parts are settled first");
        if let Some(replacement) = self.replacements.get(&term) {
            return settled(replacement);
        }
        let Some((op, old)) = rw.application(term) else { return term };
        let args: Args = old.iter().map(settled).collect();
        if args[..] == *old { term } else { rw.make(op, &args) }
    }
}
