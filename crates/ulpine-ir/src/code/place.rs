//! What instructions work on: values in registers, and places in memory.

use ulpine_term::expr::Expr;

use crate::id::{AccessId, GlobalId, LocalId, ProbeId, Register};

#[derive(Clone, Copy)]
pub enum Operand {
    Register(Register),
    Constant(Expr),
    Null,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Local(LocalId),
    Global(GlobalId),
}

/// An address: a base, moved by each index in turn and then by a constant.
#[derive(Clone)]
pub struct Place {
    pub base: Base,
    pub indices: Vec<Index>,
    pub offset: u64,
    /// The [`Event::Access`](super::event::Event::Access) that it belongs to.
    pub access: Option<AccessId>,
    /// What an access outside the object reaches. The analysis sets it.
    pub probe: Option<ProbeId>,
}

#[derive(Clone, Copy)]
pub enum Base {
    Variable(Variable),
    Pointer(Operand),
}

#[derive(Clone, Copy)]
pub struct Index {
    /// A signed 64-bit number of elements.
    pub value: Operand,
    pub stride: u64,
    /// The length of the array, where a check has seen to it that the index lies inside.
    pub length: Option<u64>,
}

impl From<Variable> for Place {
    fn from(variable: Variable) -> Place {
        Place {
            base: Base::Variable(variable),
            indices: Vec::new(),
            offset: 0,
            access: None,
            probe: None,
        }
    }
}

impl From<LocalId> for Place {
    fn from(local: LocalId) -> Place {
        Variable::Local(local).into()
    }
}

impl Place {
    pub fn behind(pointer: Operand) -> Place {
        Place {
            base: Base::Pointer(pointer),
            indices: Vec::new(),
            offset: 0,
            access: None,
            probe: None,
        }
    }

    /// The same, as a part of an access.
    pub fn accessed(pointer: Operand, access: AccessId) -> Place {
        Place { access: Some(access), ..Place::behind(pointer) }
    }

    /// The global that it names.
    pub fn global(&self) -> Option<GlobalId> {
        if let Base::Variable(Variable::Global(global)) = self.base { Some(global) } else { None }
    }

    pub fn moved(&self, bytes: u64) -> Place {
        Place { offset: self.offset + bytes, ..self.clone() }
    }
}

impl Operand {
    pub fn constant(self) -> Option<Expr> {
        if let Operand::Constant(constant) = self { Some(constant) } else { None }
    }
}

impl From<Expr> for Operand {
    fn from(constant: Expr) -> Operand {
        Operand::Constant(constant)
    }
}
