//! A whole program, and what is worked out once all its functions are known.

mod effects;
mod environment;
mod escape;
mod handlers;
mod names;
mod order;
mod precondition;
mod private;
mod sequence;
mod stdio;
mod writes;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use effects::Effects;
pub use environment::{Environment, Premise, Stub};
pub use escape::{Flows, Holder, Named};
pub use handlers::Handler;
pub use precondition::{Precondition, Preconditions};
pub use sequence::{Argument, Callee, Sequence};
pub use writes::Writes;

use crate::code::*;
use crate::gap::Gap;
use crate::id::*;
use crate::range::Ranges;
use crate::source::{Sources, Span};
use crate::types::{Type, Types};

/// C files, linked.
pub struct Program {
    pub sources: Arc<Sources>,
    pub types: Types,
    pub functions: Vec<Function>,
    /// The functions to start from, in the order of the source.
    pub entries: BTreeSet<FunctionId>,
    /// Those that would be entries, but are judged by their callers.
    pub private: BTreeSet<FunctionId>,
    pub preconditions: Preconditions,
    pub ranges: Ranges,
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
