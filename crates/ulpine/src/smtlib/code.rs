//! Terms as postfix code, with every name resolved.
//!
//! The body of a `define-fun` stays in this form until a call needs it. Expanding bodies into
//! one another at their definitions would make a chain of them quadratic.

use super::error::Place;
use super::operand::{Operand, Type};
use super::symbol::Symbol;
use super::theory::Builtin;
use crate::Function;

/// Where one run of some code keeps a parameter, a `let` variable or a named term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot(pub(super) u32);

/// An index rather than a pointer, so that dropping a chain of macros does not recurse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct MacroId(pub(super) usize);

/// What is applied to arguments.
#[derive(Clone, Copy, Debug)]
pub(super) enum Callee {
    Builtin(Builtin),
    Function(Function),
    Macro(MacroId),
}

#[derive(Clone, Debug)]
pub(super) enum Instruction {
    Push(Operand),
    Load(Slot),
    /// Moves the top of the stack to a slot.
    Store(Slot),
    /// Replaces the top `count` of the stack.
    Apply {
        head: Callee,
        name: Symbol,
        count: u32,
        place: Place,
    },
    /// Replaces the top of the stack by the array of this type that holds it everywhere.
    Fill(Type, Place),
    /// Requires this type of the top of the stack.
    Expect(Type, Place),
}

/// Code that leaves one [`Operand`] on the stack.
#[derive(Clone, Debug, Default)]
pub(super) struct Code {
    pub(super) instructions: Vec<Instruction>,
    pub(super) slots: u32,
}

impl Code {
    pub(super) fn new_slot(&mut self) -> Slot {
        self.slots += 1;
        Slot(self.slots - 1)
    }
}

/// A `define-fun` with parameters, which take the first slots.
#[derive(Debug)]
pub(super) struct Macro {
    pub(super) parameters: Vec<Type>,
    pub(super) result: Type,
    pub(super) body: Code,
}
