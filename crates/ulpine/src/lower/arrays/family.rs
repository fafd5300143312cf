//! Checks arrays that are joined by stores and equalities, one index at a time.
//!
//! At an index, an array takes its element from a cell: the topmost store there, or else the
//! bottom of its chain. Equalities join cells, and all accesses to joined cells must agree.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::forest::Forest;
use super::lemma::AccessPair;
use super::{Access, Chains, Equality, Index};
use crate::limits::{Reason, cost};
use crate::lower::abstraction::ArrayTerm;
use crate::lower::build::Builder;
use crate::lower::candidate::Candidate;
use crate::lower::lowered::{ArrayId, Lowered};
use crate::term::TermId;
use crate::{Array, Value};

pub(super) struct Family {
    /// The free and filled arrays.
    bottoms: Vec<ArrayId>,
    /// The equalities that hold.
    pub(super) links: Vec<Equality>,
    /// The index of each store, after the number of its value.
    pub(super) stores: Vec<(usize, Lowered)>,
    pub(super) reads: Vec<(usize, Access)>,
}

impl Family {
    pub(super) fn new(bottoms: Vec<ArrayId>) -> Family {
        Family { bottoms, links: Vec::new(), stores: Vec::new(), reads: Vec::new() }
    }

    /// The lemmas that the candidate breaks. It gets values for the free arrays.
    pub(super) fn check(
        &self,
        builder: &mut Builder,
        candidate: &mut Candidate,
        chains: &mut Chains,
    ) -> Result<Vec<TermId>, Reason> {
        let (index_sort, element_sort) = builder.abstraction.parts(self.bottoms[0]).clone();
        let fills: Vec<_> = self.bottoms.iter().filter_map(|&a| own_access(builder, a)).collect();
        let default = match fills.first() {
            Some(fill) => candidate.value(builder, fill.element)?,
            None => Value::zero(&element_sort),
        };
        for &array in &self.bottoms {
            if let ArrayTerm::Free(_) = builder.abstraction.definition(array) {
                candidate.arrays.insert(array, Array::filled(&index_sort, default.clone()));
            }
        }

        let mut indices: IndexMap<usize, (Lowered, Vec<Access>), FxBuildHasher> =
            IndexMap::default();
        for &(number, read) in &self.reads {
            let index = read.index.expect("a read has an index");
            indices.entry(number).or_insert((index, Vec::new())).1.push(read);
        }
        if !self.links.is_empty() {
            for &(number, index) in &self.stores {
                indices.entry(number).or_insert((index, Vec::new()));
            }
        }
        let mut lemmas = Lemmas::default();
        // Filled arrays meet at any index that the stores miss. If the stores are enough to
        // cover the sort, there may be none, and each index is tried by name.
        match index_sort.cardinality().filter(|&count| count <= self.stores.len() as u64) {
            _ if fills.len() < 2 => {}
            None => self.check_at(None, &[], builder, candidate, chains, &mut lemmas)?,
            Some(count) => {
                for value in (0..count).map(|n| index_sort.nth_value(n)) {
                    builder.limits.charge(cost::REWRITE)?;
                    let index = builder.constant(&value)?;
                    indices
                        .entry(chains.indices.insert_full(value).0)
                        .or_insert((index, Vec::new()));
                }
            }
        }
        for (number, (index, reads)) in indices {
            self.check_at(Some((number, index)), &reads, builder, candidate, chains, &mut lemmas)?;
        }
        if !lemmas.broken.is_empty() {
            for (access_pair, at) in lemmas.likely {
                lemmas.broken.push(access_pair.lemma(at, builder, candidate, chains)?);
            }
        }
        Ok(lemmas.broken)
    }

    /// Checks one index or, with `None`, all those at which nothing is stored or read.
    fn check_at(
        &self,
        at: Option<Index>,
        reads: &[Access],
        builder: &mut Builder,
        candidate: &mut Candidate,
        chains: &Chains,
        lemmas: &mut Lemmas,
    ) -> Result<(), Reason> {
        let cell = |array| chains.runs.find(array, at.map(|(number, _)| number));
        let mut reads_of: FxHashMap<ArrayId, Vec<Access>> = FxHashMap::default();
        let mut cells = Vec::new();
        for read in reads {
            builder.limits.charge(cost::REWRITE)?;
            cells.push(cell(read.array));
            reads_of.entry(cells[cells.len() - 1]).or_default().push(*read);
        }
        let forest =
            Forest::new(self.links.iter().map(|link| link.sides.map(cell)), cells.into_iter());

        for group in &forest.groups {
            builder.limits.charge(cost::REWRITE)?;
            let mut accesses: Vec<_> =
                group.iter().filter_map(|&c| own_access(builder, c)).collect();
            let written = !accesses.is_empty();
            accesses.extend(group.iter().filter_map(|cell| reads_of.get(cell)).flatten());
            let Some(&first) = accesses.first() else { continue };

            for pair in accesses.windows(2) {
                // A read is best tied to what was written. Among reads alone, tying each to
                // the last lets one round separate many equal indices.
                let accesses = [if written { first } else { pair[0] }, pair[1]];
                let values = candidate.values(builder, &accesses.map(|access| access.element))?;
                let access_pair = || {
                    let path = forest.path(cell(accesses[0].array), cell(accesses[1].array));
                    AccessPair {
                        accesses,
                        links: path.into_iter().map(|l| self.links[l]).collect(),
                    }
                };
                if values[0] != values[1] {
                    lemmas.broken.push(access_pair().lemma(at, builder, candidate, chains)?);
                } else if accesses[0].index == accesses[1].index && first.element.is_scalar() {
                    lemmas.likely.push((access_pair(), at));
                }
            }

            let Some((number, _)) = at else { continue };
            let element = candidate.value(builder, first.element)?;
            for cell in group
                .iter()
                .filter(|&&c| matches!(builder.abstraction.definition(c), ArrayTerm::Free(_)))
            {
                let array = candidate.arrays.get_mut(cell).expect("free arrays start as defaults");
                if *array.default_element() != element {
                    array.set(chains.indices[number].clone(), element.clone());
                }
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Lemmas {
    broken: Vec<TermId>,
    /// Accesses that agree by chance, at the very same term: worth stating if a round is due anyway.
    likely: Vec<(AccessPair, Option<Index>)>,
}

/// What a store or a filled array says about itself.
fn own_access(builder: &Builder, array: ArrayId) -> Option<Access> {
    match builder.abstraction.definition(array) {
        ArrayTerm::Fill(element) => Some(Access { array, index: None, element }),
        ArrayTerm::Store { index, element, .. } => {
            Some(Access { array, index: Some(index), element })
        }
        ArrayTerm::Free(_) | ArrayTerm::Ite { .. } => None,
    }
}
