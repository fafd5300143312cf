//! Splits a goal into parts that share no variable.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::partition::Partition;
use crate::term::{TermId, Terms};

pub(crate) fn independent_parts(terms: &Terms, goal: &[TermId]) -> Vec<Vec<TermId>> {
    let cone = terms.cone(goal);
    let place: FxHashMap<_, _> = cone.iter().copied().zip(0..).collect();
    let mut partition = Partition::new(cone.len());
    for (index, &term) in cone.iter().enumerate() {
        for arg in terms[term].args.iter().filter(|&&arg| terms.value(arg).is_none()) {
            partition.join(index, place[arg]);
        }
    }
    let mut parts: IndexMap<_, Vec<_>, FxBuildHasher> = IndexMap::default();
    for asserted in goal {
        parts.entry(partition.class(place[asserted])).or_default().push(*asserted);
    }
    parts.into_values().collect()
}
