//! Copies and fills of many bytes.

use std::ops::Range;

use ulpine_ir::gap::Gap;
use ulpine_term::expr::Expr;

use super::{Access, Location, Locations};
use crate::machine::extent::first_bytes;
use crate::machine::memory::{Memory, raw};
use crate::machine::object::Object;
use crate::machine::scalar::Scalar;
use crate::machine::tuning::{MAX_BLOCK, MAX_BYTEWISE};
use crate::machine::{cells, value};

impl Access<'_, '_> {
    /// A copy that the program makes.
    pub(in crate::machine) fn copy(
        &mut self,
        memory: &mut Memory,
        to: &Locations,
        from: &Locations,
        size: Option<u64>,
    ) {
        self.move_cells(memory, to, from, size);
        self.disturb_copy(memory, to, from, size);
        self.note_writes(memory, to, first_bytes(size));
    }

    pub(in crate::machine) fn fill(
        &mut self,
        memory: &mut Memory,
        to: &Locations,
        byte: Expr,
        size: Option<u64>,
    ) {
        self.note_writes(memory, to, first_bytes(size));
        let size = self.block_size(memory, to, size);
        self.run.steps += size * to.len() as u64 / 2;
        for skip in (0..size).step_by(8) {
            let bytes = 1..(size - skip).min(8);
            let word = bytes.fold(byte, |word, _| self.run.graph.concat(byte, word));
            self.store(memory, to, skip, &Scalar::Word(word));
        }
    }

    /// Moving whole cells keeps floats and pointers from turning into bytes.
    pub(super) fn move_cells(
        &mut self,
        memory: &mut Memory,
        to: &Locations,
        from: &Locations,
        size: Option<u64>,
    ) {
        let size = self.block_size(memory, to, size);
        let model = from.iter().find_map(|(_, location)| match *location {
            Location::At(object, at) => Some((memory.get(object), object, at)),
            _ => None,
        });
        let (mut done, mut cells) = (0, Vec::new());
        while done < size {
            let most = raw(size - done);
            let piece = model.as_ref().map(|(contents, object, at)| {
                self.cells.piece(self.run, contents, *object, at + done, most)
            });
            let cell = match piece {
                Some(piece) if from.len() == 1 => piece,
                piece => self.load(memory, from, done, piece.map_or(most, |it| it.shape())),
            };
            let length = self.run.size(cell.shape());
            cells.push((done, cell));
            done += length;
        }
        self.run.steps += (cells.len() * (to.len() + from.len())) as u64;
        cells.iter().for_each(|(skip, cell)| self.store(memory, to, *skip, cell));
    }

    /// The size of a copy or fill that can be done exactly. Any other spoils what it writes to.
    fn block_size(&mut self, memory: &mut Memory, to: &Locations, size: Option<u64>) -> u64 {
        // A null input has no location at all.
        let cases = to.len().max(1) as u64;
        size.filter(|size| size.saturating_mul(cases) <= MAX_BLOCK).unwrap_or_else(|| {
            to.iter().for_each(|(when, location)| self.spoil(memory, *when, location));
            0
        })
    }

    /// Makes unknown the bytes of a copy whose source a handler or another operand may write to.
    /// That is the whole object, if the copy is long or may be to several places.
    fn disturb_copy(
        &mut self,
        memory: &mut Memory,
        to: &Locations,
        from: &Locations,
        size: Option<u64>,
    ) {
        let Some((when, gap)) = self.disturbance(from, first_bytes(size)) else { return };
        let (Some(size @ ..=MAX_BYTEWISE), &[(_, Location::At(object, at))]) = (size, &to[..])
        else {
            return self.spoil_objects(memory, when, to, &gap);
        };
        let is_disturbed = |byte: &u64| self.disturbance(from, 8 * byte..8 * byte + 8).is_some();
        let disturbed: Vec<_> = (0..size).filter(is_disturbed).collect();
        for row in disturbed.chunk_by(|a, b| a + 1 == *b) {
            self.spoil_bytes(
                memory,
                object,
                at + row[0]..at + row[0] + row.len() as u64,
                when,
                &gap,
            );
        }
    }

    /// Makes unknown each object that these locations lie in, in the runs where `when` holds.
    pub(super) fn spoil_objects(
        &mut self,
        memory: &mut Memory,
        when: Expr,
        of: &Locations,
        gap: &Gap,
    ) {
        for object in of.iter().filter_map(|(_, location)| location.object()) {
            self.spoil(memory, when, &Location::In(object, gap.clone()));
        }
    }

    /// Makes some bytes unknown, in the runs where `when` holds.
    pub(in crate::machine) fn spoil_bytes(
        &mut self,
        memory: &mut Memory,
        object: Object,
        bytes: Range<u64>,
        when: Expr,
        gap: &Gap,
    ) {
        if bytes.end - bytes.start > MAX_BYTEWISE {
            return self.spoil(memory, when, &Location::In(object, gap.clone()));
        }
        let (contents, mut at) = (memory.get_mut(object), bytes.start);
        while at < bytes.end {
            // Cell by cell, so that a pointer does not turn into bytes.
            let held = self.cells.piece(self.run, contents, object, at, raw(bytes.end - at));
            let other = value::unknown(self.run, held.shape(), gap.clone());
            let either = value::choose(self.run, when, &other, &held);
            cells::write(self.run, contents, at, either);
            at += self.run.size(held.shape());
            self.run.steps += 1;
        }
    }
}
