//! Reads and writes the cells of objects, and works out what their other bytes hold.

mod background;
mod freed;
mod merge;
mod table;

pub(super) use background::Background;
use rustc_hash::FxHashMap;
use ulpine_ir::gap::Gap;
use ulpine_ir::types::Shape;

use super::memory::{BackgroundId, Contents, Memory, raw};
use super::object::Object;
use super::objects::Objects;
use super::run::Run;
use super::scalar::Scalar;
use super::value;

pub(super) struct Cells<'a> {
    pub objects: Objects<'a>,
    /// Unknown code has had the chance to read behind the input pointers.
    pub exposed: bool,
    /// The globals start from their initialisers, rather than being inputs.
    is_main: bool,
    /// Some code of the run frees memory.
    may_free: bool,
    backgrounds: Vec<Background<'a>>,
    /// So that reading the same unknown bytes twice gives the same value.
    seen: FxHashMap<(BackgroundId, Object, u64, Shape), Scalar>,
    ranges: table::Ranges,
}

impl<'a> Cells<'a> {
    pub(super) fn new(objects: Objects<'a>, is_main: bool, may_free: bool) -> Self {
        let backgrounds = vec![Background::Initial, Background::Image(&[])];
        Cells {
            objects,
            exposed: false,
            is_main,
            may_free,
            backgrounds,
            seen: FxHashMap::default(),
            ranges: FxHashMap::default(),
        }
    }

    /// Contents with no cell.
    pub(super) fn blank(&mut self, background: Background<'a>) -> Contents {
        self.backgrounds.push(background);
        Contents::blank(BackgroundId(self.backgrounds.len() - 1))
    }

    pub(super) fn unknown(&mut self, gap: Gap) -> Contents {
        self.blank(Background::Unknown(gap))
    }

    #[inline]
    pub(super) fn load(
        &mut self,
        run: &mut Run,
        memory: &Memory,
        object: Object,
        offset: u64,
        shape: Shape,
    ) -> Scalar {
        match memory.listed(object) {
            Some(contents) => self.read(run, contents, object, offset, shape),
            None => self.read(run, &Contents::blank(memory.rest), object, offset, shape),
        }
    }

    pub(super) fn read(
        &mut self,
        run: &mut Run,
        contents: &Contents,
        object: Object,
        offset: u64,
        shape: Shape,
    ) -> Scalar {
        if let Some(cell) = contents.cell(offset).filter(|cell| cell.shape() == shape) {
            return cell.clone();
        }
        let size = run.size(shape);
        let mut whole = self.piece(run, contents, object, offset, shape);
        while let have = run.size(whole.shape())
            && have < size
        {
            let next = self.piece(run, contents, object, offset + have, raw(size - have));
            let (high, low) = (value::bytes_of(run, &next), value::bytes_of(run, &whole));
            whole = Scalar::Word(run.graph.concat(high, low));
        }
        value::reinterpret(run, whole, shape)
    }

    /// The longest value at this offset that is all in one cell and no larger than `shape`.
    pub(super) fn piece(
        &mut self,
        run: &mut Run,
        contents: &Contents,
        object: Object,
        offset: u64,
        mut shape: Shape,
    ) -> Scalar {
        let size = run.size(shape);
        let mut end = offset + size;
        while let Some((start, cell)) = contents.before(end)
            && start + run.size(cell.shape()) > offset
        {
            if start <= offset {
                return value::slice(run, cell, offset - start, size);
            }
            (end, shape) = (start, raw(start - offset));
        }
        self.background(run, contents.background, object, offset, shape)
    }

    /// Makes unknown all that code outside this file could reach.
    pub(super) fn clobber(&mut self, run: &mut Run, memory: &mut Memory, gap: Gap) {
        self.exposed = true;
        memory.rest = self.unknown(gap).background;
        let listed: Vec<_> = memory.objects().map(|(object, _)| *object).collect();
        run.charge(listed.len() + memory.page_count());
        for object in listed.into_iter().filter(|object| self.objects.is_exposed(*object)) {
            memory.take(object);
        }
    }
}

#[inline]
pub(super) fn write(run: &mut Run, contents: &mut Contents, offset: u64, new: Scalar) {
    let end = offset + run.size(new.shape());
    while let Some((start, old)) = contents.before(end)
        && let old_end = start + run.size(old.shape())
        && old_end > offset
        && (start, old_end) != (offset, end)
        && let Some(old) = contents.remove(start)
    {
        if start < offset {
            contents.insert(start, value::slice(run, &old, 0, offset - start));
        }
        if old_end > end {
            contents.insert(end, value::slice(run, &old, end - start, u64::MAX));
        }
    }
    contents.insert(offset, new);
}
