//! What a run with given inputs leaves behind, for a test to check.

use super::Machine;
use super::input::{Part, Root};
use super::memory::{Contents, Memory, Object};
use crate::ir::{Role, Shape};
use crate::types::Form;

/// A test that checks more than this of one object is no longer read.
const MAX_PER_OBJECT: usize = 64;

#[derive(Clone)]
pub(crate) struct Output {
    pub part: Part,
    /// Its encoding. A NaN stands for any NaN.
    pub bits: u128,
}

impl Machine<'_> {
    pub(super) fn record_outputs(&mut self, memory: &Memory, result: &Contents) {
        self.record(Root::Result, Object::Result, result);
        for (&object, contents) in &memory.objects {
            match object {
                Object::Pointee(pointer) => self.record(Root::Pointee(pointer), object, contents),
                Object::Global(id) if self.program.globals[id.0].role == Role::Variable => {
                    let global = &self.program.globals[id.0];
                    if global.written && !global.system {
                        self.record(Root::Global(id), object, contents);
                    }
                }
                _ => {}
            }
        }
    }

    /// Records the numbers that were written and are known.
    fn record(&mut self, root: Root, object: Object, contents: &Contents) {
        let cells: Vec<_> =
            contents.cells.iter().map(|(at, cell)| *at..at + self.size_of(cell)).collect();
        let (mut next, limit) = (0, self.trace.outputs.len() + MAX_PER_OBJECT);
        for offset in cells.into_iter().flatten() {
            if offset < next || self.trace.outputs.len() == limit {
                continue;
            }
            let Ok(part) = self.part_at(root, offset) else { continue };
            let Some(shape @ Shape::Number(_)) = part.ty.shape() else { continue };
            next = part.offset + shape.size(&self.program.types.target);
            let bits = self.read(contents, object, part.offset, shape).expr().constant();
            let is_valid = |bits: &u128| *bits < 2 || !matches!(part.ty.form, Form::Bool);
            if let Some(bits) = bits.filter(is_valid) {
                self.trace.outputs.push(Output { part, bits });
            }
        }
    }
}
