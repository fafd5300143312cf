//! Runs the IR.
//!
//! With given inputs every operation folds to a constant, and this is an interpreter. With free
//! inputs it follows both sides of each branch and merges them where they meet, which gives one
//! formula for each probe. In both, what has no model is a free unknown: so a formula that is
//! unsatisfiable proves a probe impossible, and one that folds to true proves it reached.

mod access;
mod bit_field;
mod call;
mod changes;
mod control;
mod entry;
mod extent;
pub mod float;
mod guard;
mod handler;
mod heap;
mod input;
mod instruction;
mod libm;
mod loops;
mod memory;
mod order;
mod output;
mod pointer;
mod recursion;
mod relation;
mod scalar;
mod trace;
mod validity;
mod volatile;

pub use entry::Entry;
pub use guard::Condition;
use guard::Guard;
pub use input::{Input, Part, Root, Supply, WINDOW, window};
use loops::Pass;
pub use loops::{Cut, Head, Induction, LoopId};
use memory::{Backgrounds, Memory, Object};
pub use output::Output;
use rustc_hash::FxHashMap;
pub use trace::{Reach, Trace};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use crate::check::Program;

/// How far a run goes.
#[derive(Clone, Copy)]
pub struct Limits {
    /// How often to unroll a loop that some runs leave and others do not.
    pub unwind: u32,
    pub steps: u64,
    /// A signed left shift wraps, as gcc and clang define it to, where C says nothing.
    pub shifts_wrap: bool,
    pub policy: float::Policy,
}

#[derive(Clone)]
struct State {
    guard: Guard,
    memory: Memory,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    /// The globals get their values. A fault in that waits for [`Phase::Auditing`].
    Initialising,
    /// The preconditions run.
    Assuming,
    /// Initialisers that use a `--param` run again, now that its guards hold. Probes count.
    Auditing,
    Running,
}

struct Machine<'a> {
    entry: &'a Entry<'a>,
    program: &'a Program,
    limits: Limits,
    supply: Supply<'a>,
    trace: Trace,
    induction: Option<Induction<'a>>,
    pass: Pass,
    backgrounds: Backgrounds,
    /// The inputs so far, by where they lie.
    inputs: FxHashMap<(Root, u64), usize>,
    choices: FxHashMap<Cause, Expr>,
    /// The products whose bits have been read, by those bits.
    encoded: FxHashMap<Expr, scalar::Scalar>,
    /// The number and function of each call that has not returned.
    stack: Vec<(u32, FunctionId)>,
    calls: u32,
    recursion: recursion::Recursion,
    order: order::Order,
    /// What has been allocated so far, in any state.
    allocations: Vec<heap::Allocated>,
    /// The volatile objects that the preconditions are about.
    assumed: Vec<Object>,
    /// How many values have been drawn, while that is known.
    drawn: Option<usize>,
    /// When something undefined may have happened so far.
    undefined: Expr,
    /// When a null input has been followed so far. Those runs do not count.
    crashed: Expr,
    phase: Phase,
    at: Span,
}

impl Machine<'_> {
    fn is_concrete(&self) -> bool {
        matches!(self.supply, Supply::Given(_))
    }

    fn gap(&self, cause: Cause) -> Gap {
        Gap { cause, at: self.at }
    }

    fn unmodelled(&self, what: &str) -> Gap {
        Gap::unmodelled(what, self.at)
    }

    /// A formula that may hold where this one does, for a reason that is not known.
    fn perhaps(&mut self, condition: Expr, gap: Gap) -> Expr {
        if condition == Expr::FALSE {
            return condition;
        }
        let unknown = self.trace.graph.unknown(Sort::Bool, gap);
        self.trace.graph.and(condition, unknown)
    }

    /// Something that a proof must allow for, but that no witness relies on.
    fn coincidence(&mut self, gap: Gap) -> Expr {
        let allowed =
            if self.is_concrete() { Expr::FALSE } else { self.trace.graph.input(Sort::Bool) };
        self.perhaps(allowed, gap)
    }
}
