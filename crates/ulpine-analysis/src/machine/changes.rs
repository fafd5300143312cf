//! The parts of memory that a loop changes, found by comparing its states.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use indexmap::IndexSet;
use ulpine_ir::gap::Gap;
use ulpine_ir::types::Shape;
use ulpine_term::expr::Expr;

use super::Machine;
use super::memory::{Memory, Object};

/// After this many comparisons that found more, an object with more is given up whole.
const PATIENCE: u32 = 6;

#[derive(Default)]
pub(super) struct Changes {
    /// The offset and shape of each cell that changes, or `None` if any byte may.
    objects: BTreeMap<Object, Option<IndexSet<(u64, Shape)>>>,
    /// The objects that memory does not list may change too.
    unlisted: bool,
    /// The cells that have held a product, which a later pass may fuse.
    products: BTreeSet<(Object, u64)>,
    growths: u32,
    /// How many blocks there were at the cut. Only pointers that change lead to the later ones.
    allocations: usize,
}

impl Changes {
    pub(super) fn new(allocations: usize) -> Changes {
        Changes { allocations, ..Changes::default() }
    }

    /// Says whether that is new.
    fn add(&mut self, object: Object, cell: Option<(u64, Shape)>) -> bool {
        let known = self.objects.entry(object).or_insert_with(|| Some(IndexSet::new()));
        let is_new = match (known.as_mut(), cell) {
            (Some(cells), Some(cell)) => cells.insert(cell),
            (cells, _) => cells.is_some(),
        };
        if is_new && (cell.is_none() || self.growths > PATIENCE) {
            *known = None;
        }
        is_new
    }
}

impl Machine<'_> {
    /// Adds where two states differ, and says whether any of that is new.
    pub(super) fn note_changes(&self, changes: &mut Changes, a: &Memory, b: &Memory) -> bool {
        let mut grew = a.rest != b.rest && !std::mem::replace(&mut changes.unlisted, true);
        let objects = a.objects.keys().chain(b.objects.keys()).copied();
        let known = changes.allocations;
        let is_later = |object| matches!(object, Object::Allocated(number) if number >= known);
        for object in objects.filter(|object| !self.is_temporary(*object) && !is_later(*object)) {
            let (a, b) = (a.get(object), b.get(object));
            if !Rc::ptr_eq(&a.cells, &b.cells) {
                let cells = a.cells.iter().chain(&*b.cells);
                let products = cells
                    .filter(|(at, cell)| cell.is_product() && a.cells.get(at) != b.cells.get(at));
                products.for_each(|(at, _)| grew |= changes.products.insert((object, *at)));
            }
            if a.background != b.background {
                grew |= changes.add(object, None);
            } else if !Rc::ptr_eq(&a.cells, &b.cells) {
                for (one, other) in [(&a, &b), (&b, &a)] {
                    let differing =
                        one.cells.iter().filter(|(at, cell)| other.cells.get(at) != Some(cell));
                    differing.for_each(|(at, cell)| {
                        grew |= changes.add(object, Some((*at, cell.shape())))
                    });
                }
            }
        }
        changes.growths += u32::from(grew);
        grew
    }

    pub(super) fn forget(&mut self, memory: &mut Memory, changes: &Changes, gap: &Gap) {
        if changes.unlisted {
            if !changes.products.is_empty() {
                self.allow_products(gap);
            }
            self.clobber(memory, gap.clone());
        }
        for (&object, cells) in &changes.objects {
            if cells.is_none()
                && changes.products.range((object, 0)..=(object, u64::MAX)).next().is_some()
            {
                self.allow_products(gap);
            }
            let mut contents = match cells {
                Some(_) => memory.take(object),
                None => self.unknown_contents(gap.clone()),
            };
            for &(offset, shape) in cells.iter().flatten() {
                let mut value = self.unknown(shape, gap.clone());
                if changes.products.contains(&(object, offset)) {
                    value = self.as_any_product(value);
                }
                self.write(&mut contents, offset, value);
            }
            memory.set(object, contents);
        }
    }

    /// What the cells that change hold, but for pointers and numbers of more than 64 bits.
    pub(super) fn changing_numbers(&mut self, memory: &Memory, changes: &Changes) -> Vec<Expr> {
        let mut values = Vec::new();
        for (&object, cells) in &changes.objects {
            for &(offset, shape) in cells.iter().flatten() {
                if matches!(shape, Shape::Number(sort) if sort.width() <= 64) {
                    values.push(self.load_at(memory, object, offset, shape).expr());
                }
            }
        }
        values
    }
}
