//! The parts of memory that a loop changes, found by comparing its states.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use indexmap::IndexSet;
use ulpine_ir::gap::Gap;
use ulpine_ir::types::Shape;
use ulpine_term::expr::{Expr, Sort};

use super::cells::{self, Cells};
use super::memory::Memory;
use super::naming::Member;
use super::object::Object;
use super::pointer::{Pointer, Target};
use super::run::Run;
use super::scalar::Scalar;
use super::tuning::{MAX_BASES, WIDENING_DELAY};
use super::value;

#[derive(Default)]
pub(super) struct Changes {
    /// The offset and shape of each cell that changes, or `None` if any byte may.
    objects: BTreeMap<Object, Option<IndexSet<(u64, Shape)>>>,
    /// The objects that memory does not list may change too.
    unlisted: bool,
    /// The cells that have held a product, which a later pass may fuse.
    products: BTreeSet<(Object, u64)>,
    /// What each pointer that changes has been made from, or `None` if that may be anything.
    pointers: BTreeMap<(Object, u64), Option<IndexSet<Base>>>,
    growths: u32,
    /// How many blocks there were at the cut. Only pointers that change lead to the later ones.
    allocations: usize,
    /// How many inputs there were. The same holds of the buffers that later steps are lent.
    inputs: usize,
}

/// What is kept of a pointer's target at a cut.
#[derive(PartialEq, Eq, Hash)]
enum Base {
    Object(Object),
    Null(Target),
}

impl Changes {
    pub(super) fn new(allocations: usize, inputs: usize) -> Changes {
        Changes { allocations, inputs, ..Changes::default() }
    }

    /// Adds where two states differ, and says whether any of that is new.
    pub(super) fn note(
        &mut self,
        run: &mut Run,
        cells: &mut Cells,
        a: &Memory,
        b: &Memory,
    ) -> bool {
        let mut grew = a.rest != b.rest && !std::mem::replace(&mut self.unlisted, true);
        run.charge(a.page_count());
        for object in a.unshared(b) {
            if cells.objects.is_temporary(object) || self.is_later(cells, object) {
                continue;
            }
            let (a, b) = (a.get(object), b.get(object));
            if a.background != b.background {
                grew |= self.add(object, None);
            }
            if a.shares_cells(&b) {
                continue;
            }
            run.charge(a.cell_count() + b.cell_count());
            for (offset, cell) in a.differences(&b) {
                run.steps += 1;
                grew |= cell.is_product() && self.products.insert((object, offset));
                grew |= self.add(object, Some((offset, cell.shape())));
                if cell.shape() == Shape::Pointer {
                    for side in [&a, &b] {
                        let held = cells.read(run, side, object, offset, Shape::Pointer);
                        grew |= self.add_bases(cells, (object, offset), held.pointer());
                    }
                }
            }
        }
        self.growths += u32::from(grew);
        grew
    }

    /// Makes all that changes unknown.
    pub(super) fn forget(&self, run: &mut Run, cells: &mut Cells, memory: &mut Memory, gap: &Gap) {
        let is_whole = |(object, _): &(Object, u64)| self.objects[object].is_none();
        if self.products.iter().any(|product| self.unlisted || is_whole(product)) {
            run.optimiser.cuts_with_products.insert(gap.clone());
        }
        if self.unlisted {
            cells.clobber(run, memory, gap.clone());
        }
        for (&object, changing) in &self.objects {
            let Some(changing) = changing else {
                memory.set(object, cells.unknown(gap.clone()));
                continue;
            };
            run.steps += changing.len() as u64;
            for &(offset, shape) in changing {
                let mut any = match self.pointers.get(&(object, offset)) {
                    Some(Some(bases)) if shape == Shape::Pointer => any_pointer(run, bases, gap),
                    _ => value::unknown(run, shape, gap.clone()),
                };
                if self.products.contains(&(object, offset)) {
                    any = any.with_factors(None, run.at);
                }
                cells::write(run, memory.get_mut(object), offset, any);
            }
        }
    }

    /// The cells that change, but for pointers and numbers of more than 64 bits.
    fn number_cells(&self) -> impl Iterator<Item = (Object, (u64, Shape))> {
        let all = self
            .objects
            .iter()
            .flat_map(|(object, changing)| changing.iter().flatten().map(|cell| (*object, *cell)));
        all.filter(|(_, (_, shape))| matches!(shape, Shape::Number(sort) if sort.width() <= 64))
    }

    /// What those cells hold.
    pub(super) fn numbers(&self, run: &mut Run, cells: &mut Cells, memory: &Memory) -> Vec<Expr> {
        let load =
            |(object, (offset, shape))| cells.load(run, memory, object, offset, shape).expr();
        let values: Vec<_> = self.number_cells().map(load).collect();
        run.steps += values.len() as u64;
        values
    }

    /// Sets those of them that a value is given for.
    pub(super) fn assign(
        &self,
        run: &mut Run,
        memory: &mut Memory,
        values: impl Iterator<Item = Option<Expr>>,
    ) {
        for ((object, (offset, _)), value) in self.number_cells().zip(values) {
            if let Some(value) = value.map(|value| value::computed(run, value)) {
                cells::write(run, memory.get_mut(object), offset, value);
            }
        }
    }

    /// What the user calls them.
    pub(super) fn members(&self, run: &Run, cells: &Cells) -> Vec<Option<Member>> {
        let member = |(object, cell)| cells.objects.member(run.program, object, cell);
        self.number_cells().map(member).collect()
    }

    fn is_later(&self, cells: &Cells, object: Object) -> bool {
        matches!(object, Object::Allocated(number) if number >= self.allocations)
            || cells.objects.lender(object).is_some_and(|input| input >= self.inputs)
    }

    /// Notes what the pointer in a cell is made from, and says whether any of that is new.
    fn add_bases(&mut self, cells: &Cells, cell: (Object, u64), pointer: &Pointer) -> bool {
        let base = |(_, target): &(Expr, Target)| match *target {
            Target::At(object, _)
            | Target::Within(object, _)
            | Target::Outside(object)
            | Target::Derived(object, _) => {
                // Each pass would make another such object.
                let is_lasting = cells.objects.is_alive(object) && !self.is_later(cells, object);
                is_lasting.then_some(Base::Object(object))
            }
            _ => target.is_null().then(|| Base::Null(target.clone())),
        };
        let new: Option<IndexSet<_>> = pointer.cases().iter().map(base).collect();
        let known = self.pointers.entry(cell).or_insert_with(|| Some(IndexSet::new()));
        let before = known.as_ref().map(IndexSet::len);
        let both = known.take().zip(new).map(|(old, new)| old.into_iter().chain(new).collect());
        *known = both.filter(|all: &IndexSet<_>| all.len() <= MAX_BASES);
        known.as_ref().map(IndexSet::len) != before
    }

    /// Says whether that is new.
    fn add(&mut self, object: Object, cell: Option<(u64, Shape)>) -> bool {
        let known = self.objects.entry(object).or_insert_with(|| Some(IndexSet::new()));
        let is_new = match (known.as_mut(), cell) {
            (Some(cells), Some(cell)) => cells.insert(cell),
            (cells, _) => cells.is_some(),
        };
        if is_new && (cell.is_none() || self.growths > WIDENING_DELAY) {
            *known = None;
        }
        is_new
    }
}

/// Any pointer that is made from one of these. A store through it leaves the other objects alone.
fn any_pointer(run: &mut Run, bases: &IndexSet<Base>, gap: &Gap) -> Scalar {
    let each = bases.iter().map(|base| match base {
        Base::Object(object) => Pointer::to(Target::Derived(*object, Rc::new(gap.clone()))),
        Base::Null(null) => Pointer::to(null.clone()),
    });
    let any = each.reduce(|others, one| {
        let is_this = run.graph.unknown(Sort::Bool, gap.clone());
        Pointer::choose(&mut run.graph, is_this, &one, &others)
    });
    Scalar::Pointer(any.unwrap_or_else(|| Pointer::to(Target::unknown(gap.clone()))))
}
