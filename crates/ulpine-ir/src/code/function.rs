//! Functions and their variables.

use std::ops::Range;

use super::instruction::Block;
use super::loops::Loop;
use crate::id::{FunctionId, GlobalId, LocalId, Register};
use crate::source::Span;
use crate::types::Type;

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
    /// It is static, and the linker is not told to place it or to run it.
    pub is_internal: bool,
    pub has_interrupt_attribute: bool,
    /// Its other names for the linker, each with whether the code uses it.
    pub aliases: Vec<(String, bool)>,
    /// It calls CBMC's or ESBMC's built-ins, so its unset locals are inputs.
    pub is_harness: bool,
    /// It runs only before or after `main`, or the user says that it is no handler.
    pub never_interrupts: bool,
    /// The names of the volatile locals that may change though their address is not taken.
    pub polled: Vec<String>,
    /// Some locals, each with another as large, in which a run sets each bit that it writes in the first.
    pub shadows: Vec<(LocalId, LocalId)>,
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

#[derive(Clone)]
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

/// What one function's own statements do to memory.
#[derive(Default)]
pub struct Footprint {
    /// The bytes of globals that it assigns by name.
    pub named: Vec<(GlobalId, Range<u64>)>,
    /// It writes through a pointer, or lends one to code that we lack.
    pub writes_indirectly: bool,
    /// The same for a pointer to volatile, which may yet point to a plain variable.
    pub writes_as_volatile: bool,
    /// It lends a pointer that can be written through, even to a function of the library.
    pub lends_pointers: bool,
    /// It reads a pointer that other code may have left for it.
    pub finds_pointers: bool,
    /// The same for a pointer to volatile.
    pub finds_volatile_pointers: bool,
}

/// The operands of one call, operator or list of initialisers, each a run of blocks.
pub struct Unordered {
    /// The first block of each operand, and then the block after the last.
    pub starts: Vec<usize>,
    /// The operands after which a run may not go on to the next.
    pub may_stop: Vec<usize>,
}

impl Unordered {
    pub fn operands(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.windows(2).map(|pair| pair[0]..pair[1])
    }

    pub fn end(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }
}
