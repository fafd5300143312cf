//! What is known of each object besides its contents: its size, its lifetime and who can reach it.

use ulpine_ir::types::Type;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::input::Inputs;
use super::memory::frame_slots;
use super::object::{LocalObject, Object};
use super::tuning::ALLOCATION_WINDOW;

pub(super) struct Objects<'a> {
    program: &'a Program,
    /// Each input pointer has an object behind it.
    pub inputs: Inputs<'a>,
    /// What has been allocated so far, in any state.
    pub allocations: Vec<Allocated>,
    /// The numbers of the calls that have not returned, in rising order.
    stack: Vec<u32>,
    /// How many calls there have been.
    pub calls: u32,
    /// How many slots of the stack are in use.
    slots: u32,
}

pub(super) struct Allocated {
    pub size: Expr,
    /// For `alloca`, the number of the call that it ends with.
    pub call: Option<u32>,
}

impl<'a> Objects<'a> {
    pub(super) fn new(program: &'a Program, inputs: Inputs<'a>) -> Self {
        Objects { program, inputs, allocations: Vec::new(), stack: Vec::new(), calls: 0, slots: 0 }
    }

    /// Begins a call, and gives its first local.
    pub(super) fn enter(&mut self, function: FunctionId) -> LocalObject {
        let slot = self.slots;
        self.slots += frame_slots(self.program.functions[function.0].locals.len());
        self.calls += 1;
        self.stack.push(self.calls);
        LocalObject { call: self.calls, slot, function: function.0 as u32, local: 0 }
    }

    /// Ends the latest call, given its first local.
    pub(super) fn leave(&mut self, first: LocalObject) {
        self.stack.pop();
        self.slots = first.slot;
    }

    pub(super) fn allocate(&mut self, size: Expr, on_stack: bool) -> Object {
        let call = self.stack.last().copied().filter(|_| on_stack);
        self.allocations.push(Allocated { size, call });
        Object::Allocated(self.allocations.len() - 1)
    }

    /// The type of a variable, or of the elements behind an input pointer.
    pub(super) fn type_of(&self, object: Object) -> Option<&Type> {
        match object {
            Object::Global(id) => Some(&self.program.globals[id.0].ty),
            Object::Local(local) => Some(&local.declaration(self.program).ty),
            Object::Pointee(pointer) => self.inputs.window(pointer).map(|(element, ..)| element),
            Object::Allocated(_) | Object::Freed | Object::Result => None,
        }
    }

    /// The bytes that are modelled.
    pub(super) fn size(&self, object: Object) -> u64 {
        match object {
            Object::Pointee(pointer) => {
                self.inputs.window(pointer).map_or(0, |(_, size, count)| size * count)
            }
            Object::Allocated(_) => self.allocated_size(object).unwrap_or(ALLOCATION_WINDOW),
            _ => self.type_of(object).and_then(|ty| self.program.types.size(ty)).unwrap_or(0),
        }
    }

    /// The size, if the object is an allocation and that is a constant.
    pub(super) fn allocated_size(&self, object: Object) -> Option<u64> {
        let Object::Allocated(number) = object else { return None };
        self.allocations[number].size.constant().map(|size| size as u64)
    }

    /// Whether only the start of the object is modelled, since its size depends on the inputs.
    pub(super) fn has_open_size(&self, object: Object) -> bool {
        matches!(object, Object::Allocated(_)) && self.allocated_size(object).is_none()
    }

    pub(super) fn is_alive(&self, object: Object) -> bool {
        let call = match object {
            Object::Local(local) => Some(local.call),
            Object::Allocated(number) => self.allocations[number].call,
            _ => None,
        };
        call.is_none_or(|call| self.stack.binary_search(&call).is_ok())
    }

    pub(super) fn has_role(&self, object: Object, role: Role) -> bool {
        matches!(object, Object::Global(id) if self.program.globals[id.0].role == role)
    }

    /// The local in which the writes to this one are noted.
    #[inline]
    pub(super) fn shadow(&self, object: Object) -> Option<Object> {
        let Object::Local(own) = object else { return None };
        let shadows = &self.program.functions[own.function().0].shadows;
        let local = shadows.iter().find(|(local, _)| *local == own.id())?.1.0 as u32;
        let shadow = LocalObject { slot: own.slot - own.local + local, local, ..own };
        self.is_alive(object).then_some(Object::Local(shadow))
    }

    pub(super) fn is_temporary(&self, object: Object) -> bool {
        matches!(object, Object::Local(local) if local.declaration(self.program).is_temporary())
    }

    /// Whether code that we lack can write to the object.
    pub(super) fn is_exposed(&self, object: Object) -> bool {
        match object {
            Object::Global(id) => match &self.program.globals[id.0] {
                Global { role: Role::Hidden, written, .. } => *written,
                global => global.role == Role::Variable,
            },
            Object::Local(local) => local.declaration(self.program).escapes,
            Object::Pointee(_) | Object::Allocated(_) | Object::Freed | Object::Result => true,
        }
    }

    /// A name such as `_sdata` or `__heap_start`, which no file defines, only marks an address.
    /// Its type says nothing of what lies there.
    pub(super) fn is_linker_symbol(&self, object: Object) -> bool {
        let Object::Global(id) = object else { return false };
        let Global { name, initialiser, role, .. } = &self.program.globals[id.0];
        initialiser.is_none()
            && matches!(role, Role::Variable | Role::Constant)
            && (name.starts_with('_') || matches!(&**name, "end" | "edata" | "etext"))
    }
}
