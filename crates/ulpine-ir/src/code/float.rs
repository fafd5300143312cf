//! The steps at which a build's arithmetic may depart from IEEE 754.

use std::sync::Arc;

use ulpine_term::Op;

pub enum FloatStep {
    /// An operation, with its rounding mode first, whose products may be fused with sums.
    Contracted {
        op: Op,
        own: Option<Contraction>,
        /// How `float` is contracted, for a wider operation that the compiler may do in it.
        narrowed: Option<Contraction>,
    },
    /// The first operand, which is the product of the other two.
    Product,
    /// Whether the run starts with flushing on: for this side, or for both alike.
    StartsFlushing(Option<Side>),
    /// Zero where the first operand holds, and otherwise the second. The rest are the operands of
    /// this operation, which flushes nothing if the compiler works it out.
    Flush(Op),
    /// The operand on a witness, and any value in a proof. The text says why, as a noun phrase.
    Loose(Arc<str>),
    /// The first operand, which a compiler takes to be the third where the second holds.
    Alias,
    /// The program sets this to the operand.
    Sets(Setting),
    /// What this is, for an operation that the compiler may move across a change of it.
    Movable(Setting),
    /// The rounding mode of the x87, given that of SSE.
    X87Mode,
}

/// A part of the control register. Its value is zero unless it has been changed.
#[derive(Clone, Copy)]
pub enum Setting {
    Rounding,
    Flushing,
}

#[derive(Clone, Copy)]
pub struct Contraction {
    pub crosses_statements: bool,
    pub fusing: Fusing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fusing {
    /// A witness may count on it.
    Likely,
    /// A proof allows for it, but the build does not optimise enough.
    Unlikely,
    /// Only where the compiler knows all three operands.
    Folding,
}

/// What of an operation is flushed. x86 has a switch for each.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Operands,
    Results,
}

/// What any part of a program does to the floating-point unit's control register.
#[derive(Default)]
pub struct Control {
    /// Some code or flag may turn flushing on.
    pub may_flush: bool,
    /// Some code writes the register in a way that is modelled.
    pub is_written: bool,
}
