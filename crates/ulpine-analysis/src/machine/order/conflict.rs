//! The accesses of operands whose order is open.
//!
//! If no operand writes what another reads or writes, every order gives the same result
//! (Bernstein's conditions). A read that conflicts gives any value, and bytes that two operands
//! write end up unknown.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use indexmap::IndexSet;
use ulpine_ir::gap::Gap;
use ulpine_ir::source::Span;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::{Expression, OperandId};
use crate::machine::Machine;
use crate::machine::access::{Location, Locations};
use crate::machine::extent::{Extent, overlap};
use crate::machine::memory::Object;

/// A read in the source, as part of one operand. It is the same in every run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Read {
    operand: OperandId,
    at: Span,
    global: Option<GlobalId>,
}

#[derive(Clone, Default)]
pub(super) struct Accesses {
    reads: BTreeMap<Object, IndexSet<(Extent, Read)>>,
    writes: BTreeMap<Object, IndexSet<Extent>>,
    /// The blocks of the heap that are used, and by which operand.
    uses: BTreeSet<(Object, OperandId)>,
    frees: BTreeSet<Object>,
    /// Unknown code has run.
    clobbers: bool,
}

impl Accesses {
    fn writes_to(&self, object: Object, bits: &Extent) -> bool {
        self.writes.get(&object).is_some_and(|all| all.iter().any(|other| overlap(bits, other)))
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

impl Expression {
    fn can_share(&self, object: Object) -> bool {
        !matches!(object, Object::Local { call, .. } if call > self.calls)
    }
}

impl Machine<'_> {
    /// Whether a proof, or a witness that must hold for any compiler, has to allow for another order.
    pub(in crate::machine) fn reordering(&mut self) -> Expr {
        if self.is_concrete() { Expr::TRUE } else { self.interference() }
    }

    /// A path's progress is read and written by each line, and a witness passes them in our order.
    fn is_watched(&self, object: Object) -> bool {
        let is_ghost =
            matches!(object, Object::Global(id) if self.program.globals[id.0].role == Role::Ghost);
        !(self.order.open.is_empty()
            || self.is_temporary(object)
            || self.is_constant(object)
            || (is_ghost && self.is_concrete()))
    }

    /// Gives the gap if another operand writes to these bits.
    pub(in crate::machine) fn note_read(&mut self, object: Object, bits: &Extent) -> Option<Gap> {
        if !self.is_watched(object) {
            return None;
        }
        let global = if let Object::Global(id) = object { Some(id) } else { None };
        let (is_exposed, mut conflict) = (self.is_exposed(object), None);
        for expression in self.order.open.iter_mut().filter(|it| it.can_share(object)) {
            let Expression { gap, operand, earlier, current, .. } = expression;
            let read = Read { operand: *operand, at: self.at, global };
            current.reads.entry(object).or_default().insert((bits.clone(), read));
            // What unknown code has left is unknown already, unless this operand has replaced it.
            if self.order.learnt.racing.contains(&read)
                || earlier.writes_to(object, bits)
                || (earlier.clobbers && is_exposed && current.writes_to(object, bits))
            {
                conflict = Some(gap.clone());
            }
        }
        conflict
    }

    pub(in crate::machine) fn note_writes(&mut self, to: &Locations, bits: Extent) {
        for (_, location) in to {
            match location.extent(&bits) {
                Some((object, bits)) => self.note_write(object, bits),
                None if matches!(location, Location::Anywhere(_)) => self.note_clobber(),
                None => {}
            }
        }
    }

    pub(in crate::machine) fn note_write(&mut self, object: Object, bits: Extent) {
        if !self.is_watched(object) {
            return;
        }
        let is_exposed = self.is_exposed(object);
        for expression in self.order.open.iter_mut().filter(|it| it.can_share(object)) {
            let Expression { earlier, current, contested, .. } = expression;
            if !current.writes.entry(object).or_default().insert(bits.clone()) {
                continue;
            }
            let reads = earlier.reads.get(&object).into_iter().flatten();
            self.order
                .learnt
                .racing
                .extend(reads.filter(|(its, _)| overlap(its, &bits)).map(|(_, read)| *read));
            if earlier.writes_to(object, &bits) || (earlier.clobbers && is_exposed) {
                contested.insert((object, bits.clone()));
            }
        }
    }

    pub(in crate::machine) fn note_clobber(&mut self) {
        let mut open = mem::take(&mut self.order.open);
        for Expression { earlier, current, .. } in open.iter_mut().filter(|it| !it.current.clobbers)
        {
            current.clobbers = true;
            let exposed = earlier.reads.iter().filter(|(object, _)| self.is_exposed(**object));
            let reads: Vec<_> =
                exposed.flat_map(|(_, reads)| reads).map(|(_, read)| *read).collect();
            self.order.learnt.racing.extend(reads);
        }
        self.order.open = open;
    }

    pub(in crate::machine) fn note_free(&mut self, block: Object) {
        for Expression { earlier, current, .. } in &mut self.order.open {
            current.frees.insert(block);
            let users = earlier.uses.iter().filter(|(used, _)| *used == block);
            self.order.learnt.dangling.extend(users.map(|(_, operand)| *operand));
        }
    }

    /// When a block that is used may have been freed, given when it has been in our order.
    pub(in crate::machine) fn note_use(&mut self, block: Object, is_freed: Expr) -> Expr {
        let (mut too_early, mut too_late) = (None, None);
        for Expression { gap, operand, earlier, current, .. } in &mut self.order.open {
            current.uses.insert((block, *operand));
            if self.order.learnt.dangling.contains(operand) {
                too_early = Some(gap.clone());
            } else if earlier.frees.contains(&block) {
                too_late = Some(gap.clone());
            }
        }
        match (too_early, too_late) {
            (Some(gap), _) => self.perhaps(Expr::TRUE, gap),
            (_, Some(gap)) => self.perhaps(is_freed, gap),
            _ => is_freed,
        }
    }
}
