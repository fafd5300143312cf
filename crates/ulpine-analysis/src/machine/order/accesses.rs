//! What some operands have read, written and freed.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use ulpine_ir::source::Span;
use ulpine_ir::*;

use crate::machine::extent::{Extent, overlap};
use crate::machine::object::Object;

/// The function, and the operand's first block.
pub(in crate::machine) type OperandId = (FunctionId, usize);

pub(in crate::machine) type Set<T> = IndexSet<T, FxBuildHasher>;

/// A read in the source, as part of one operand. It is the same in every run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Read {
    pub operand: OperandId,
    pub at: Span,
    pub global: Option<GlobalId>,
}

#[derive(Clone, Default)]
pub(super) struct Accesses {
    pub reads: BTreeMap<Object, Set<(Extent, Read)>>,
    pub writes: BTreeMap<Object, Set<Extent>>,
    /// The blocks of the heap that are used, and by which operand.
    pub uses: BTreeSet<(Object, OperandId)>,
    pub frees: BTreeSet<Object>,
    /// Unknown code has run.
    pub clobbers: bool,
}

impl Accesses {
    pub(super) fn writes_to(&self, object: Object, bits: &Extent) -> bool {
        self.writes.get(&object).is_some_and(|all| all.iter().any(|other| overlap(bits, other)))
    }

    /// How many objects it lists.
    pub(super) fn count(&self) -> usize {
        self.reads.len() + self.writes.len() + self.uses.len()
    }

    pub(super) fn absorb(&mut self, other: Accesses) {
        other
            .reads
            .into_iter()
            .for_each(|(object, all)| self.reads.entry(object).or_default().extend(all));
        other
            .writes
            .into_iter()
            .for_each(|(object, all)| self.writes.entry(object).or_default().extend(all));
        self.uses.extend(other.uses);
        self.frees.extend(other.frees);
        self.clobbers |= other.clobbers;
    }
}
