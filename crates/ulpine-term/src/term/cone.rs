//! The cone of some terms: they and all that they depend on.
//!
//! Arguments are older than their users, so a walk from the newest term down meets each term after
//! all of its users, and needs neither a set of the terms seen nor a sort.

use std::collections::BinaryHeap;

use super::{TermId, Terms};

/// A bit set has a bit for each term of the store, so a cone that is smaller than the store by
/// this factor is cheaper to walk with a heap.
const SPARSE: usize = 1024;

impl Terms {
    /// The roots and all that they depend on, each once, arguments first.
    pub fn cone(&self, roots: &[TermId]) -> Vec<TermId> {
        self.cone_until(roots, |_| false)
    }

    /// As [`Self::cone`], but it neither lists nor enters the terms that are `done`.
    pub fn cone_until(&self, roots: &[TermId], done: impl Fn(TermId) -> bool) -> Vec<TermId> {
        let (mut pending, mut cone) = (BinaryHeap::from(roots.to_vec()), Vec::new());
        while let Some(&term) = pending.peek() {
            if (cone.len() + pending.len()) * SPARSE > term.index() {
                self.sweep(&pending.into_vec(), done, &mut cone);
                break;
            }
            while pending.peek() == Some(&term) {
                pending.pop();
            }
            if !done(term) {
                cone.push(term);
                pending.extend(&self[term].args);
            }
        }
        cone.reverse();
        cone
    }

    /// Appends the cone of the roots, newest first, by a pass over a bit set.
    fn sweep(&self, roots: &[TermId], done: impl Fn(TermId) -> bool, cone: &mut Vec<TermId>) {
        let mark = |pending: &mut [u64], terms: &[TermId]| {
            terms.iter().for_each(|term| pending[term.index() / 64] |= 1 << (term.index() % 64));
        };
        let mut pending = vec![0; roots.iter().max().map_or(0, |newest| newest.index() / 64 + 1)];
        mark(&mut pending, roots);
        for word in (0..pending.len()).rev() {
            while let Some(bit) = pending[word].checked_ilog2() {
                pending[word] ^= 1 << bit;
                let term = TermId::at(word * 64 + bit as usize);
                if !done(term) {
                    cone.push(term);
                    mark(&mut pending, &self[term].args);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use crate::term::{TermId, Terms};
    use crate::{Op, Sort};

    #[test]
    fn small_and_large_cones_are_what_a_plain_search_finds() {
        let (mut terms, mut rng) = (Terms::default(), fastrand::Rng::with_seed(1));
        terms.variable(Sort::Bool);
        while terms.len() < 40_000 {
            let oldest = if rng.bool() { 0 } else { terms.len().saturating_sub(20) };
            let args = [(); 2].map(|()| TermId::at(rng.usize(oldest..terms.len())));
            match rng.u8(..5) {
                0 | 1 => terms.variable(Sort::Bool),
                _ => terms.apply(Op::And, &args).unwrap(),
            };
        }
        for count in [0, 1, 2, 3, 500].repeat(50) {
            let roots: Vec<_> = (0..count).map(|_| TermId::at(rng.usize(..terms.len()))).collect();
            let done = |term: TermId| term.index().is_multiple_of(17);
            let (mut pending, mut expected) = (roots.clone(), BTreeSet::new());
            while let Some(term) = pending.pop() {
                if !done(term) && expected.insert(term) {
                    pending.extend(&terms[term].args);
                }
            }
            assert_eq!(terms.cone_until(&roots, done), Vec::from_iter(expected));
        }
    }
}
