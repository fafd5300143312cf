//! The small typed language that a front end lowers to.
//!
//! A function is a list of blocks in source order. Registers are set once and hold scalars; every
//! variable lives in memory. Arithmetic is the solver's, so it is total: what C leaves undefined
//! follows from the [`event`]s beside it.

mod emit;
pub mod event;
mod float;
mod function;
mod global;
mod instruction;
mod loops;
mod operands;
mod place;

pub use emit::{Emit, NOT_FINITE};
pub use float::{Contraction, Control, FloatStep, Fusing, Setting, Side};
pub use function::{Footprint, Function, Local, Unordered};
pub use global::{Global, Role};
pub use instruction::{Allocation, Block, Computation, Exit, Instruction, Reading};
pub use loops::Loop;
pub use place::{Base, Index, Operand, Place, Variable};
