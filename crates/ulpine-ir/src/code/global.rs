//! Variables with static storage.

use std::sync::Arc;

use crate::id::FunctionId;
use crate::source::Span;
use crate::types::Type;

pub struct Global {
    pub name: String,
    pub ty: Type,
    pub span: Span,
    pub role: Role,
    /// The file that defines it or, if none does, first declares it.
    pub unit: u32,
    /// It is static, or there are others of its name.
    pub needs_file: bool,
    /// The function that sets it, or `None` if another file defines it.
    pub initialiser: Option<FunctionId>,
    /// Its bytes before the initialiser runs, in little-endian order. Any further ones are zero.
    /// With these, the initialiser stores only what is not a plain number, and clears nothing.
    pub image: Option<Arc<[u8]>>,
    /// No other file can name it.
    pub is_internal: bool,
    /// It is internal, and its file neither writes to it nor lets its address out.
    pub is_only_read: bool,
    /// Some code may change it.
    pub written: bool,
    /// Its address is taken.
    pub shared: bool,
    /// Its first value depends on a `--param` macro.
    pub configured: bool,
    /// A system header declares it.
    pub system: bool,
}

impl Global {
    pub fn new(name: &str, ty: Type, span: Span, role: Role, unit: u32) -> Global {
        let is_internal = role != Role::Variable;
        let role = if ty.is_constant() && role != Role::Param { Role::Constant } else { role };
        Global {
            name: name.to_owned(),
            ty,
            span,
            role,
            unit,
            needs_file: false,
            initialiser: None,
            image: None,
            is_internal,
            is_only_read: false,
            written: false,
            shared: false,
            configured: role == Role::Param,
            system: false,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A variable at file scope: an input, except of `main`.
    Variable,
    /// A static variable that no caller can set: one in a function, or one that nothing writes.
    Hidden,
    /// Nothing changes it after its initialiser.
    Constant,
    /// A `--param` macro.
    Param,
    /// Our own bookkeeping. It starts at zero.
    Ghost,
}
