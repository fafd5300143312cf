//! What a run with given inputs leaves behind, for a test to check.

use ulpine_ir::types::{Form, Shape};
use ulpine_ir::{Global, Role};

use super::cells::Cells;
use super::input::{Part, Root};
use super::memory::{Contents, Memory, raw};
use super::object::Object;
use super::run::Run;
use super::tuning::MAX_OUTPUTS_PER_OBJECT;

#[derive(Clone)]
pub struct Output {
    pub part: Part,
    /// Its encoding. A NaN stands for any NaN.
    pub bits: u128,
}

pub(super) fn outputs(
    run: &mut Run,
    cells: &mut Cells,
    memory: &Memory,
    result: &Contents,
) -> Vec<Output> {
    let mut all = written(run, cells, Root::Result, Object::Result, result);
    for (object, contents) in memory.objects() {
        let root = match *object {
            Object::Pointee(pointer) => Root::Pointee(pointer),
            Object::Global(id) => match run.program.globals[id.0] {
                Global { role: Role::Variable, written: true, system: false, .. } => {
                    Root::Global(id)
                }
                _ => continue,
            },
            _ => continue,
        };
        all.append(&mut written(run, cells, root, *object, contents));
    }
    all
}

/// The numbers of one object that were written and are known.
fn written(
    run: &mut Run,
    cells: &mut Cells,
    root: Root,
    object: Object,
    contents: &Contents,
) -> Vec<Output> {
    let (mut outputs, mut next, target) = (Vec::new(), 0, &run.program.types.target);
    for offset in contents.cells().flat_map(|(at, cell)| at..at + cell.shape().size(target)) {
        if outputs.len() >= MAX_OUTPUTS_PER_OBJECT {
            break;
        }
        if 8 * (offset + 1) <= next {
            continue;
        }
        run.steps += 1;
        for part in cells.objects.inputs.parts_at(root, offset) {
            let Some(shape) = part.ty.shape().filter(|_| part.position() >= next) else { continue };
            next =
                part.position() + part.bit_field.map_or(8 * run.size(shape), |it| it.width.into());
            let value = match part.bit_field {
                _ if shape == Shape::Pointer => continue,
                Some(field) => {
                    let bytes = cells.read(run, contents, object, part.offset, raw(field.bytes()));
                    run.graph.extract(bytes.expr(), field.shift, field.width)
                }
                None => cells.read(run, contents, object, part.offset, shape).expr(),
            };
            let is_valid = |bits: &u128| *bits < 2 || !matches!(part.ty.form, Form::Bool);
            if let Some(bits) = value.constant().filter(is_valid) {
                outputs.push(Output { part, bits });
            }
        }
    }
    outputs
}
