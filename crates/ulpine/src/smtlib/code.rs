//! Terms as postfix code, with every name resolved.
//!
//! The body of a `define-fun` stays in this form until a call needs it. Expanding bodies into
//! one another at their definitions would make a chain of them quadratic.

use std::fmt;

use super::error::Place;
use super::names::Symbol;
use super::theory::{Builtin, NumberId};
use crate::{Function, Sort, Term};

/// What a term of the script stands for. The solver has no sorts for numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Expr {
    Term(Term),
    Number(NumberId),
}

/// The sort of an [`Expr`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Type {
    Term(Sort),
    Int,
    Real,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Term(sort) => sort.fmt(f),
            Type::Int => f.write_str("Int"),
            Type::Real => f.write_str("Real"),
        }
    }
}

/// Where one run of some code keeps a parameter, a `let` variable or a named term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot(pub(super) u32);

/// An index rather than a pointer, so that dropping a chain of macros does not recurse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct MacroId(pub(super) usize);

/// What is applied to arguments.
#[derive(Clone, Copy, Debug)]
pub(super) enum Head {
    Builtin(Builtin),
    Function(Function),
    Macro(MacroId),
}

#[derive(Clone, Debug)]
pub(super) enum Instruction {
    Push(Expr),
    Load(Slot),
    /// Moves the top of the stack to a slot.
    Store(Slot),
    /// Replaces the top `count` of the stack.
    Apply {
        head: Head,
        name: Symbol,
        count: u32,
        place: Place,
    },
    /// Replaces the top of the stack by the array of this type that holds it everywhere.
    Fill(Type, Place),
    /// Requires this type of the top of the stack.
    Expect(Type, Place),
}

/// Code that leaves one [`Expr`] on the stack.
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
