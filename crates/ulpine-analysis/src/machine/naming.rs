//! What the user calls the cells that a loop changes, and which objects a step is only lent.

use ulpine_ir::Program;
use ulpine_ir::types::{Shape, Type};

use super::input::{Input, Root};
use super::object::Object;
use super::objects::Objects;

/// A scalar in a variable, or behind an input pointer.
pub struct Member {
    /// The variable's name, or else the number of the input and the index behind it.
    owner: Result<String, (usize, u64)>,
    designator: String,
    pub ty: Type,
}

impl Member {
    /// As C would write it.
    pub fn name(&self, inputs: &[Input]) -> String {
        let designator = &self.designator;
        match (&self.owner, designator.strip_prefix('.')) {
            (Ok(variable), _) => format!("{variable}{designator}"),
            (&Err((pointer, 0)), Some(member)) => format!("{}->{member}", inputs[pointer].name),
            (&Err((pointer, index)), _) => format!("{}[{index}]{designator}", inputs[pointer].name),
        }
    }
}

impl Objects<'_> {
    /// `None` on the heap, for a part of a scalar, and in what lasts only for one call.
    pub(super) fn member(
        &self,
        program: &Program,
        object: Object,
        (offset, shape): (u64, Shape),
    ) -> Option<Member> {
        let ty = self.type_of(object).filter(|_| self.lender(object).is_none())?;
        let size = program.types.size(ty).filter(|size| *size > 0)?;
        let owner = match object {
            Object::Global(id) => Ok(program.globals[id.0].name.clone()),
            Object::Local(local) => Ok(local.declaration(program).name.clone()),
            Object::Pointee(pointer) => Err((pointer, offset / size)),
            _ => return None,
        };
        let leaf = program.types.leaves_at(ty, offset % size).into_iter().next()?;
        let is_whole = (leaf.offset, leaf.ty.shape()) == (offset % size, Some(shape));
        let member = Member { owner, designator: leaf.designator, ty: leaf.ty };
        let is_named = !member.owner.as_ref().is_ok_and(String::is_empty);
        (is_whole && is_named && leaf.bit_field.is_none()).then_some(member)
    }

    /// The number of the pointer that was drawn for a step, if it leads to this object.
    pub(super) fn lender(&self, object: Object) -> Option<usize> {
        let Object::Pointee(mut pointer) = object else { return None };
        for root in self.inputs.ancestry(Root::Pointee(pointer)) {
            match root {
                Root::Pointee(outer) => pointer = outer,
                Root::Draw(_) => return Some(pointer),
                _ => break,
            }
        }
        None
    }
}
