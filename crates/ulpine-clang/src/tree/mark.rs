//! What we note on a declaration because of an attribute, a pragma or a node that we do not know.

use std::sync::Arc;

use ulpine_ir::Contract;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;

#[derive(Clone, PartialEq)]
pub struct Mark {
    pub effect: Effect,
    /// The cause as a noun phrase, and its name for `--ignore`.
    pub what: Arc<str>,
    pub name: Arc<str>,
    /// Empty until the mark is on a node, if its own place is not known.
    pub at: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    /// The function may do anything, or the variable or type has no model.
    Unknown,
    /// The structs and unions that are defined here have no known layout.
    Layout,
    /// No member of them is aligned to more bytes than this.
    Packs(u64),
    /// Start-up code may leave the variable as it finds it.
    Unset,
    /// The compiler is free of IEEE 754.
    Loose,
    /// The compiler may fuse, if the processor can.
    Contracts(Contract),
    /// Clang is not to fuse, from the start of the function.
    Separates,
    /// The function is built for a processor that may have a fused multiply-add.
    Fuses(Contract),
    /// It means what the tree's attribute of this kind does, whether or not clang has kept it.
    Implies(&'static str),
    /// It is understood if clang has kept it, as an attribute of this kind.
    Needs(&'static str),
}

impl Mark {
    pub fn gap(&self) -> Gap {
        let Mark { what, name, at, .. } = self.clone();
        match self.effect {
            Effect::Unknown => Gap { cause: Cause::Unfamiliar { what, name }, at },
            _ => Gap::unmodelled(what, at),
        }
    }
}
