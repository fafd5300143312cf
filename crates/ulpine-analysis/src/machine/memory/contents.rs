//! What one object holds: typed cells, which turn into bytes only where the program puns them.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::machine::scalar::Scalar;

/// The cells that have been written, and what the other bytes hold.
#[derive(Clone)]
pub(in crate::machine) struct Contents {
    cells: CellMap,
    pub background: BackgroundId,
}

#[derive(Clone)]
enum CellMap {
    Empty,
    /// One cell at the start, as a scalar variable has. It needs no allocation.
    First(Scalar),
    ByOffset(Rc<BTreeMap<u64, Scalar>>),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::machine) struct BackgroundId(pub usize);

impl BackgroundId {
    /// What each object holds when the run starts.
    pub(in crate::machine) const INITIAL: BackgroundId = BackgroundId(0);
    pub(in crate::machine) const ZERO: BackgroundId = BackgroundId(1);
}

impl Contents {
    pub(in crate::machine) fn blank(background: BackgroundId) -> Contents {
        Contents { cells: CellMap::Empty, background }
    }

    pub(in crate::machine) fn zero() -> Contents {
        Contents::blank(BackgroundId::ZERO)
    }

    pub(in crate::machine) fn cell_count(&self) -> usize {
        match &self.cells {
            CellMap::Empty => 0,
            CellMap::First(_) => 1,
            CellMap::ByOffset(cells) => cells.len(),
        }
    }

    /// The cell that starts at this offset.
    #[inline]
    pub(in crate::machine) fn cell(&self, offset: u64) -> Option<&Scalar> {
        match &self.cells {
            CellMap::First(cell) if offset == 0 => Some(cell),
            CellMap::ByOffset(cells) => cells.get(&offset),
            _ => None,
        }
    }

    /// The last cell that starts before this offset.
    pub(in crate::machine) fn before(&self, end: u64) -> Option<(u64, &Scalar)> {
        match &self.cells {
            CellMap::First(cell) if end > 0 => Some((0, cell)),
            CellMap::ByOffset(cells) => cells.range(..end).next_back().map(|(at, it)| (*at, it)),
            _ => None,
        }
    }

    /// In the order of their offsets.
    pub(in crate::machine) fn cells(&self) -> impl Iterator<Item = (u64, &Scalar)> {
        let (first, others) = match &self.cells {
            CellMap::Empty => (None, None),
            CellMap::First(cell) => (Some((0, cell)), None),
            CellMap::ByOffset(cells) => (None, Some(cells.iter())),
        };
        first.into_iter().chain(others.into_iter().flatten().map(|(at, cell)| (*at, cell)))
    }

    /// Whether the two plainly have the same cells.
    pub(in crate::machine) fn shares_cells(&self, other: &Contents) -> bool {
        match (&self.cells, &other.cells) {
            (CellMap::Empty, CellMap::Empty) => true,
            (CellMap::First(a), CellMap::First(b)) => a == b,
            (CellMap::ByOffset(a), CellMap::ByOffset(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// The cells of either that the other does not have just so.
    pub(in crate::machine) fn differences<'c>(
        &'c self,
        other: &'c Contents,
    ) -> impl Iterator<Item = (u64, &'c Scalar)> {
        let sides = [(self, other), (other, self)].into_iter();
        sides.flat_map(|(a, b)| a.cells().filter(|(at, cell)| b.cell(*at) != Some(cell)))
    }

    /// Puts a cell in place of the one at this offset. It must overlap no other.
    #[inline]
    pub(in crate::machine) fn insert(&mut self, offset: u64, value: Scalar) {
        match &mut self.cells {
            CellMap::ByOffset(cells) => drop(Rc::make_mut(cells).insert(offset, value)),
            cells if offset == 0 => *cells = CellMap::First(value),
            _ => {
                let mut cells = BTreeMap::new();
                cells.extend(self.remove(0).map(|first| (0, first)));
                cells.insert(offset, value);
                self.cells = CellMap::ByOffset(Rc::new(cells));
            }
        }
    }

    pub(in crate::machine) fn remove(&mut self, offset: u64) -> Option<Scalar> {
        match &mut self.cells {
            CellMap::ByOffset(cells) => Rc::make_mut(cells).remove(&offset),
            cells if offset == 0 => match std::mem::replace(cells, CellMap::Empty) {
                CellMap::First(cell) => Some(cell),
                _ => None,
            },
            _ => None,
        }
    }
}
