//! Blocks and their instructions.

use std::ops::Range;

use smallvec::SmallVec;
use ulpine_term::Op;

use super::event::{Author, Event};
use super::float::FloatStep;
use super::place::{Operand, Place, Variable};
use crate::gap::Gap;
use crate::id::{BlockId, FunctionId, LocalId, ProbeId, Register};
use crate::libm::Libm;
use crate::source::Span;
use crate::types::{Bits, Shape};
use crate::undefined::Undefined;

pub struct Block {
    pub instructions: Vec<(Instruction, Span)>,
    pub exit: Exit,
    pub exit_span: Span,
}

pub enum Exit {
    Jump(BlockId),
    Branch(Operand, BlockId, BlockId),
    /// The program ends.
    Halt,
    /// Anything may run next.
    Lost(Gap),
}

pub enum Instruction {
    Set(Register, Computation),
    Store(Place, Operand),
    /// The value is as wide as the bit-field.
    StoreBits(Place, Bits, Operand),
    /// The size is a 64-bit number of bytes, here and in `Fill`.
    Copy {
        to: Place,
        from: Place,
        size: Operand,
    },
    Fill {
        to: Place,
        byte: Operand,
        size: Operand,
    },
    /// All the variable's bytes become zero.
    Clear(Variable),
    /// The variable's bytes become unknown.
    Forget(Variable, Gap),
    /// All that unknown code can reach becomes unknown. If that code `calls`, it may call back.
    Clobber {
        gap: Gap,
        calls: bool,
    },
    /// The arguments are copied from these locals, and the result to that one.
    Call {
        function: FunctionId,
        arguments: Vec<LocalId>,
        result: LocalId,
    },
    /// As `Call`, of the function at this place. A call of no function reaches the place's probe.
    CallThrough {
        callee: Place,
        arguments: Vec<LocalId>,
        result: LocalId,
    },
    /// Unknown code that does nothing on a witness.
    CallStub(Gap),
    /// The same, but it calls nothing back.
    Barrier(Gap),
    /// The library writes to a stream. [`Program::complete`](crate::Program::complete) replaces this with what that does.
    Print(Gap),
    /// The library may use this 64-bit number of bytes at the place.
    Buffer {
        place: Place,
        size: Operand,
        gap: Gap,
    },
    /// The library writes to the object that this points into.
    Overwrite(Operand, Gap),
    /// No test may let this 64-bit number of bytes overlap behind the two pointers.
    Disjoint([Operand; 2], Operand),
    /// The operands of this entry of [`Function::unordered`](crate::Function::unordered) follow. It ends its block.
    Unordered(usize),
    /// Where this holds, the behaviour is undefined in a way that no goal reports.
    Doubt(Operand, Gap),
    /// The same, where the pointer may lack an alignment of this many bytes.
    Aligned(Operand, u64),
    /// The size is a 64-bit number of bytes. The pointer goes to the local.
    Allocate {
        manner: Allocation,
        size: Operand,
        result: LocalId,
    },
    Free(Place),
    /// The analysis replaces it with its checks.
    Event(Box<Event>, Author),
    /// Where the condition holds, the probe is reached and the behaviour may be undefined.
    Check {
        condition: Operand,
        probe: Option<ProbeId>,
        undefined: Option<Undefined>,
        shown: Vec<Operand>,
    },
    /// Where this holds, a signed left shift is of a negative value or overflows.
    ShiftWraps(Operand),
    /// Runs in which this is false do not count.
    Assume(Operand),
}

impl Instruction {
    /// The places that it reads, writes, frees, calls or takes the address of.
    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut Place> {
        let places = match self {
            Instruction::Copy { to, from, .. } => [Some(to), Some(from)],
            Instruction::Set(
                _,
                Computation::Load(place, _)
                | Computation::LoadBits(place, _)
                | Computation::LoadVolatile { place, .. }
                | Computation::Address(place),
            )
            | Instruction::Store(place, _)
            | Instruction::StoreBits(place, ..)
            | Instruction::Fill { to: place, .. }
            | Instruction::CallThrough { callee: place, .. }
            | Instruction::Buffer { place, .. }
            | Instruction::Allocate { manner: Allocation::Resized(place), .. }
            | Instruction::Free(place) => [Some(place), None],
            _ => [None, None],
        };
        places.into_iter().flatten()
    }
}

pub enum Allocation {
    Plain,
    Zeroed,
    /// It cannot fail, and ends with the call.
    Stack,
    /// It takes over from the block at this place.
    Resized(Place),
}

/// How much a load takes.
#[derive(Clone, Copy)]
pub enum Reading {
    Whole(Shape),
    /// The value is as wide as the bit-field.
    Bits(Bits),
}

pub enum Computation {
    /// On floats, `Ite`, `FpNeg`, `FpAbs` and the conversions to and from bits keep a NaN's bits.
    Apply(Op, SmallVec<[Operand; 3]>),
    Float(FloatStep, SmallVec<[Operand; 3]>),
    Libm(Libm, SmallVec<[Operand; 3]>),
    Load(Place, Shape),
    LoadBits(Place, Bits),
    /// It may give any value. With no entry of [`Program::draws`](crate::Program::draws), a witness reads what is there.
    LoadVolatile {
        place: Place,
        reading: Reading,
        draw: Option<usize>,
    },
    /// Whether any of these bits has not been written, or if `wholly` all of them. It is asked only
    /// of a local that has one of the [`Function::shadows`](crate::Function::shadows).
    IsUnset {
        place: Place,
        bits: Range<u64>,
        wholly: bool,
    },
    /// The `_Bool` that a byte from memory stands for.
    Truth(Operand),
    Address(Place),
    Function(FunctionId),
    /// The pointer to the device's register at this 64-bit address.
    Device(Operand),
    Unknown(Shape, Gap),
    /// A new input, from this entry of [`Program::draws`](crate::Program::draws).
    Draw(usize),
    /// Whether a float's sign bit is set, even if it is a NaN.
    SignBit(Operand),
    /// A choice that is the compiler's, and so the same all through a run.
    CompilerChoice(Gap),
    /// A pointer as a number of this many bits, of which only those that alignment fixes are known.
    Integer(Operand, u32, Gap),
    SamePointer(Operand, Operand),
    /// The first pointer minus the second, as a signed 64-bit number of bytes.
    Distance(Operand, Operand),
}
