//! The small typed language that C is lowered to.
//!
//! A function is a list of blocks in source order. Registers are set once and hold scalars; every
//! variable lives in memory. Arithmetic is the solver's, so it is total: what C leaves undefined
//! follows from the [`event`]s beside it.

mod effects;
mod emit;
mod environment;
mod escape;
pub mod event;
mod float;
mod handlers;
mod harness;
mod loops;
mod order;
mod precondition;
mod stdio;
mod writes;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use effects::Effects;
pub use emit::{Emit, NOT_FINITE};
pub use environment::{Environment, Premise, Stub};
pub use escape::{Flows, Holder, Named};
pub use float::{Contraction, FloatStep, Fusing, Setting, Side};
pub use handlers::Handler;
pub use harness::Harness;
pub use loops::Loop;
pub use order::Unordered;
pub use precondition::{Precondition, Preconditions};
use smallvec::SmallVec;
use ulpine_term::Op;
use ulpine_term::expr::Expr;
pub use writes::{Footprint, Writes};

use crate::Undefined;
use crate::gap::Gap;
use crate::id::*;
use crate::libm::Libm;
use crate::source::{Sources, Span};
use crate::types::{Bits, Shape, Type, Types};

/// C files, linked.
pub struct Program {
    pub sources: Arc<Sources>,
    pub types: Types,
    pub functions: Vec<Function>,
    /// The functions to start from, in the order of the source.
    pub entries: BTreeSet<FunctionId>,
    pub preconditions: Preconditions,
    pub globals: Vec<Global>,
    /// Those that stand for `--param` macros.
    pub params: Vec<GlobalId>,
    /// The address of some variable is taken.
    pub shares_globals: bool,
    /// What gives a new input each time: a [`Stub`]'s result, or a volatile object.
    pub draws: Vec<(String, Type)>,
    pub environment: Environment,
    /// Functions that the user's code declares and calls, but does not define.
    pub missing: Vec<String>,
    /// Some function runs before `main`.
    pub constructor: Option<Gap>,
}

impl Program {
    /// Works out what needs all the functions to have been lowered.
    pub fn complete(&mut self) {
        let mut callers = vec![BTreeSet::new(); self.functions.len()];
        for (caller, function) in self.functions.iter().enumerate() {
            for instruction in function.instructions() {
                if let Instruction::Call { function: FunctionId(callee), .. } = instruction {
                    callers[*callee].insert(FunctionId(caller));
                }
            }
        }
        self.complete_flows();
        self.settle_printing();
        self.find_handlers(&callers);
        self.find_stopping_operands(&callers);
    }

    /// `b.c::gain`, if `gain` alone might mean another variable to this function.
    pub fn qualified_name(&self, global: &Global, user: &Function) -> Option<String> {
        (global.needs_file && global.unit != user.unit)
            .then(|| format!("{}::{}", self.sources.name(global.unit), global.name))
    }
}

#[derive(Default)]
pub struct Function {
    pub name: String,
    pub span: Span,
    /// The file that it was compiled in.
    pub unit: u32,
    /// The result, then the parameters, then the rest.
    pub locals: Vec<Local>,
    pub parameters: usize,
    pub registers: usize,
    /// The first is the entry. To run off the last is to return.
    pub blocks: Vec<Block>,
    /// In order of their heads. They nest properly.
    pub loops: Vec<Loop>,
    /// The functions whose address this one takes.
    pub mentions: Vec<FunctionId>,
    /// The position of each parameter that ends an array, and of the one that starts it.
    pub ends: Vec<(usize, usize)>,
    /// It is `inline` with external linkage, so the file alone may give no code for it.
    pub inline_only: bool,
    /// Other files can call it.
    pub is_exported: bool,
    pub has_interrupt_attribute: bool,
    /// Its other names for the linker, each with whether the code uses it.
    pub aliases: Vec<(String, bool)>,
    /// It calls CBMC's or ESBMC's built-ins, so its unset locals are inputs.
    pub is_harness: bool,
    /// It runs only before or after `main`, or the user says that it is no handler.
    pub never_interrupts: bool,
    /// The names of the volatile locals that may change though their address is not taken.
    pub polled: Vec<String>,
    pub footprint: Footprint,
    pub unordered: Vec<Unordered>,
}

impl Function {
    pub fn new_register(&mut self) -> Register {
        self.registers += 1;
        Register(self.registers - 1)
    }

    pub fn new_local(&mut self, name: &str, ty: Type) -> LocalId {
        self.locals.push(Local { name: name.to_owned(), ty, escapes: false });
        LocalId(self.locals.len() - 1)
    }

    /// The position of the parameter whose array this one ends.
    pub fn start_of(&self, position: usize) -> Option<usize> {
        self.ends.iter().find(|(end, _)| *end == position).map(|(_, start)| *start)
    }
}

pub struct Local {
    /// Empty for a temporary, which is always set before it is read.
    pub name: String,
    pub ty: Type,
    /// Its address is taken, so unknown code may write to it.
    pub escapes: bool,
}

impl Local {
    pub fn is_temporary(&self) -> bool {
        self.name.is_empty()
    }
}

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
    /// A static variable that no caller can name.
    Hidden,
    /// Nothing changes it after its initialiser.
    Constant,
    /// A `--param` macro.
    Param,
    /// Our own bookkeeping. It starts at zero.
    Ghost,
}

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
    /// The [`event::Event::Access`] that it belongs to.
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
    /// The library writes to a stream. [`Program::complete`] replaces this with what that does.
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
    /// The operands of this entry of [`Function::unordered`] follow. It ends its block.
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
    Event(Box<event::Event>, event::Author),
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
    /// It may give any value. With no entry of [`Program::draws`], a witness reads what is there.
    LoadVolatile {
        place: Place,
        reading: Reading,
        draw: Option<usize>,
    },
    /// The `_Bool` that a byte from memory stands for.
    Truth(Operand),
    Address(Place),
    Function(FunctionId),
    /// The pointer to the device's register at this 64-bit address.
    Device(Operand),
    Unknown(Shape, Gap),
    /// A new input, from this entry of [`Program::draws`].
    Draw(usize),
    /// Whether a float's sign bit is set, even if it is a NaN.
    SignBit(Operand),
    /// A choice that is the compiler's, and so the same all through a run.
    CompilerChoice(Gap),
    SamePointer(Operand, Operand),
    /// The first pointer minus the second, as a signed 64-bit number of bytes.
    Distance(Operand, Operand),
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
