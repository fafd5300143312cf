//! What a run with given inputs leaves behind, for a test to check.

use ulpine_ir::Role;
use ulpine_ir::types::{Form, Shape};

use super::Machine;
use super::input::{Part, Root};
use super::memory::{Contents, Memory, Object, raw};

/// A test that checks more than this of one object is no longer read.
const MAX_PER_OBJECT: usize = 64;

#[derive(Clone)]
pub struct Output {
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
            if 8 * (offset + 1) <= next || self.trace.outputs.len() >= limit {
                continue;
            }
            for part in self.parts_at(root, offset) {
                let Some(shape @ Shape::Number(sort)) = part.ty.shape() else { continue };
                if part.position() < next {
                    continue;
                }
                let size = shape.size(&self.program.types.target);
                next = part.position() + part.bit_field.map_or(8 * size, |_| sort.width().into());
                let value = match part.bit_field {
                    Some(bits) => {
                        let bytes = self.read(contents, object, part.offset, raw(bits.bytes()));
                        self.cut(bytes.expr(), bits.shift, bits.width)
                    }
                    None => self.read(contents, object, part.offset, shape).expr(),
                };
                let is_valid = |bits: &u128| *bits < 2 || !matches!(part.ty.form, Form::Bool);
                if let Some(bits) = value.constant().filter(is_valid) {
                    self.trace.outputs.push(Output { part, bits });
                }
            }
        }
    }
}
