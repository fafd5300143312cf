//! Checks a candidate against the theory of arrays, and gives the free arrays their values.
//!
//! A candidate decides each condition and index. Every array then rests on one free or filled
//! array through a chain of stores, and the equalities that hold join such chains into
//! families. Families share nothing, so each is checked alone.

mod family;
mod forest;
mod lemma;

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::abstraction::{ArrayTerm, Head};
use super::build::Builder;
use super::candidate::Candidate;
use super::lowered::{ArrayId, Lowered};
use super::relevant::Relevant;
use super::runs::Runs;
use crate::limits::{Reason, cost};
use crate::term::TermId;
use crate::{Sort, Value};
use family::Family;
use forest::Forest;

/// The value of an index, by its number, and a term that has this value.
type Index = (usize, Lowered);

/// An element that an array is said to hold: at an index or, if it is filled, everywhere.
#[derive(Clone, Copy)]
struct Access {
    array: ArrayId,
    index: Option<Lowered>,
    element: Lowered,
}

#[derive(Clone, Copy)]
struct Equality {
    claim: TermId,
    sides: [ArrayId; 2],
}

/// The arrays whose sorts are nested equally deep, and what is said about them.
#[derive(Default)]
struct Level {
    arrays: Vec<ArrayId>,
    reads: Vec<Access>,
    equalities: Vec<Equality>,
}

/// The chains of stores under a candidate. The values of indices are numbered.
#[derive(Default)]
struct Chains {
    indices: IndexSet<Value, FxBuildHasher>,
    runs: Runs<usize>,
}

/// The lemmas that the candidate breaks. If there are none, every array has its value.
pub(super) fn check(
    builder: &mut Builder,
    relevant: &Relevant,
    candidate: &mut Candidate,
) -> Result<Vec<TermId>, Reason> {
    let mut levels: BTreeMap<usize, Level> = BTreeMap::new();
    let depth = |array| nesting(builder.abstraction.sort(array));
    for &array in &relevant.arrays {
        levels.entry(depth(array)).or_default().arrays.push(array);
    }
    for &(ref application, result) in &relevant.applications {
        match (application.head, &application.args[..]) {
            (Head::Read(array), &[index]) => {
                let read = Access { array, index: Some(index), element: result };
                levels.entry(depth(array)).or_default().reads.push(read);
            }
            (Head::Equal, &[Lowered::Array(a), Lowered::Array(b)]) => {
                let equality = Equality { claim: result.scalar(), sides: [a, b] };
                levels.entry(depth(a)).or_default().equalities.push(equality);
            }
            _ => {}
        }
    }
    // From the inside out, so that the indices and elements of each level have values.
    for level in levels.into_values() {
        let lemmas = level.check(builder, candidate)?;
        if !lemmas.is_empty() {
            return Ok(lemmas);
        }
    }
    Ok(Vec::new())
}

fn nesting(sort: &Sort) -> usize {
    match sort {
        Sort::Array(parts) => 1 + nesting(&parts.0).max(nesting(&parts.1)),
        _ => 0,
    }
}

impl Level {
    fn check(
        mut self,
        builder: &mut Builder,
        candidate: &mut Candidate,
    ) -> Result<Vec<TermId>, Reason> {
        self.arrays.sort_unstable();
        let (mut chains, families) = self.families(builder, candidate)?;
        let mut lemmas = Vec::new();
        for family in families {
            lemmas.extend(family.check(builder, candidate, &mut chains)?);
        }
        if !lemmas.is_empty() {
            return Ok(lemmas);
        }
        for &Equality { claim, sides: [a, b] } in &self.equalities {
            builder.limits.charge(cost::REWRITE)?;
            if !candidate.holds(claim)
                && candidate.value(builder, Lowered::Array(a))?
                    == candidate.value(builder, Lowered::Array(b))?
            {
                let witness = builder.unknown(builder.abstraction.parts(a).0.clone());
                let agree = builder.agree_at(a, b, witness)?;
                lemmas.push(builder.implication(vec![agree], claim));
            }
        }
        Ok(lemmas)
    }

    fn families(
        &self,
        builder: &Builder,
        candidate: &mut Candidate,
    ) -> Result<(Chains, Vec<Family>), Reason> {
        let (mut chains, mut bottoms, mut stores) = (Chains::default(), Vec::new(), Vec::new());
        let mut bottom: FxHashMap<ArrayId, ArrayId> = FxHashMap::default();
        for &array in &self.arrays {
            builder.limits.charge(cost::REWRITE)?;
            let (below, number) = match builder.abstraction.definition(array) {
                ArrayTerm::Free(_) | ArrayTerm::Fill(_) => {
                    bottoms.push(array);
                    bottom.insert(array, array);
                    continue;
                }
                ArrayTerm::Store { below, index, .. } => {
                    let number = chains.indices.insert_full(candidate.value(builder, index)?).0;
                    stores.push((array, number, index));
                    (below, Some(number))
                }
                ArrayTerm::Ite { condition, then, .. } if candidate.holds(condition) => {
                    (then, None)
                }
                ArrayTerm::Ite { otherwise, .. } => (otherwise, None),
            };
            chains.runs.push(array, below, number);
            bottom.insert(array, bottom[&below]);
        }

        let links = || self.equalities.iter().filter(|equality| candidate.holds(equality.claim));
        let ends = links().map(|link| link.sides.map(|side| bottom[&side]));
        let groups = Forest::new(ends, bottoms.into_iter()).groups;
        let family_of: FxHashMap<_, _> = (groups.iter().enumerate())
            .flat_map(|(family, group)| group.iter().map(move |&array| (array, family)))
            .collect();
        let family = |array: ArrayId| family_of[&bottom[&array]];
        let mut families: Vec<_> = groups.into_iter().map(Family::new).collect();
        for link in links() {
            families[family(link.sides[0])].links.push(*link);
        }
        for (array, number, index) in stores {
            families[family(array)].stores.push((number, index));
        }
        for read in &self.reads {
            builder.limits.charge(cost::REWRITE)?;
            let index = read.index.expect("a read has an index");
            let number = chains.indices.insert_full(candidate.value(builder, index)?).0;
            families[family(read.array)].reads.push((number, *read));
        }
        Ok((chains, families))
    }
}
