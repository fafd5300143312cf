//! Finds the assertions that define a variable.

use super::{Replacements, literal};
use crate::rewrite::Rewriter;
use crate::term::TermId;
use crate::{Class, Op, Sort};

/// For some variables, a term that can stand for it in every model. They may form cycles.
pub(super) fn find(rw: &mut Rewriter, goal: &[TermId]) -> Replacements {
    let mut found = Replacements::default();
    for &asserted in goal {
        if let Some((variable, term)) = definition(rw, asserted, &found) {
            found.insert(variable, term);
        }
    }
    found
}

fn definition(
    rw: &mut Rewriter,
    asserted: TermId,
    found: &Replacements,
) -> Option<(TermId, TermId)> {
    let (atom, holds) = literal(rw, asserted);
    let free = |term| rw.is_variable(term) && !found.contains_key(&term);
    if free(atom) {
        return Some((atom, rw.constant(holds)));
    }
    let (op @ (Op::Equal | Op::FpEq), &[a, b]) = rw.application(atom)? else { return None };
    let (variable, term) = [(b, a), (a, b)].into_iter().find(|&(variable, _)| free(variable))?;
    match (op, holds) {
        (Op::Equal, true) => Some((variable, term)),
        (Op::Equal, false) if *rw.sort(term) == Sort::Bool => Some((variable, rw.not(term))),
        (Op::FpEq, true) => Some((variable, up_to_zero_sign(rw, term))),
        _ => None,
    }
}

/// Stands for any float that is `== term`: `term`, or `-term` by a free choice if it is zero.
fn up_to_zero_sign(rw: &mut Rewriter, term: TermId) -> TermId {
    let flip = [rw.is(Class::Zero, term), rw.variable(Sort::Bool)];
    let choice = [rw.make(Op::And, &flip), rw.make(Op::FpNeg, &[term]), term];
    rw.make(Op::Ite, &choice)
}
