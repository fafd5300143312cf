//! The contents of all objects in one state.

mod contents;
mod pages;

pub(super) use contents::{BackgroundId, Contents};
use pages::{PAGE, Pages};
use ulpine_ir::types::Shape;
use ulpine_term::expr::Sort;

use super::object::Object;

#[derive(Clone, Default)]
pub(super) struct Memory {
    /// The globals, the arrays behind inputs, the heap and the stack.
    regions: [Pages<(Object, Contents)>; 4],
    /// The background of each object that is not listed.
    pub rest: BackgroundId,
}

const STACK: usize = 3;

/// The region of an object, and its index there.
#[inline]
fn address(object: Object) -> (usize, usize) {
    match object {
        Object::Global(id) => (0, id.0),
        Object::Pointee(number) => (1, number),
        Object::Freed => (2, 0),
        Object::Result => (2, 1),
        Object::Allocated(number) => (2, number + 2),
        Object::Local(local) => (STACK, local.slot as usize),
    }
}

/// The slots that a call takes on the stack. No page holds the locals of two calls.
pub(super) fn frame_slots(locals: usize) -> u32 {
    locals.next_multiple_of(PAGE) as u32
}

/// The shape of a run of raw bytes, no longer than a register.
pub(super) fn raw(bytes: u64) -> Shape {
    Shape::Number(Sort::Bits(8 * bytes.min(16) as u32))
}

/// A local that is passed to these methods must be alive, as its slot is otherwise another's.
impl Memory {
    /// The contents, if the run has set the object.
    #[inline]
    pub(super) fn listed(&self, object: Object) -> Option<&Contents> {
        let (region, index) = address(object);
        self.regions[region].get(index).map(|(_, contents)| contents)
    }

    pub(super) fn get(&self, object: Object) -> Contents {
        self.listed(object).cloned().unwrap_or(Contents::blank(self.rest))
    }

    #[inline]
    pub(super) fn get_mut(&mut self, object: Object) -> &mut Contents {
        let (rest, slot) = (self.rest, self.slot(object));
        &mut slot.get_or_insert_with(|| (object, Contents::blank(rest))).1
    }

    pub(super) fn take(&mut self, object: Object) -> Contents {
        self.slot(object).take().map_or(Contents::blank(self.rest), |(_, contents)| contents)
    }

    pub(super) fn set(&mut self, object: Object, contents: Contents) {
        *self.slot(object) = Some((object, contents));
    }

    /// Drops the locals of the latest call, which start at this slot.
    pub(super) fn release(&mut self, first_slot: u32) {
        self.regions[STACK].truncate(first_slot as usize);
    }

    pub(super) fn objects(&self) -> impl Iterator<Item = &(Object, Contents)> {
        self.regions.iter().flat_map(Pages::items)
    }

    /// The objects that the two may hold differently, but for those that neither lists.
    pub(super) fn unshared<'m>(&'m self, other: &'m Memory) -> impl Iterator<Item = Object> {
        let regions = self.regions.iter().zip(&other.regions);
        regions.flat_map(|(a, b)| a.unshared(b)).map(|(object, _)| *object)
    }

    /// What it costs to copy the memory and then write to the copy.
    pub(super) fn page_count(&self) -> usize {
        self.regions.iter().map(Pages::page_count).sum()
    }

    #[inline]
    fn slot(&mut self, object: Object) -> &mut Option<(Object, Contents)> {
        let (region, index) = address(object);
        self.regions[region].slot(index)
    }
}
