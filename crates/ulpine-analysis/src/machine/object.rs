//! The things that a pointer can point into.

use ulpine_ir::{FunctionId, GlobalId, Local, LocalId, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Object {
    Global(GlobalId),
    /// The array behind the input pointer of this number.
    Pointee(usize),
    /// What the allocation of this number gave.
    Allocated(usize),
    /// A byte for each object that can be freed, which is zero until it is.
    Freed,
    /// Stands for the owner of contents that are on their way into or out of a call.
    Result,
    Local(LocalObject),
}

/// A local variable of one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct LocalObject {
    /// The number of the call, which no other call of the run has.
    pub call: u32,
    /// Its place on the stack, which a later call may use again.
    pub slot: u32,
    pub function: u32,
    pub local: u32,
}

impl LocalObject {
    pub(super) fn function(self) -> FunctionId {
        FunctionId(self.function as usize)
    }

    pub(super) fn id(self) -> LocalId {
        LocalId(self.local as usize)
    }

    pub(super) fn declaration(self, program: &Program) -> &Local {
        &program.functions[self.function().0].locals[self.id().0]
    }
}
