//! Runs the IR.
//!
//! With given inputs every operation folds to a constant, and this is an interpreter. With free
//! inputs it follows both sides of each branch and merges them where they meet, which gives one
//! formula for each probe. In both, what has no model is a free unknown: so a formula that is
//! unsatisfiable proves a probe impossible, and one that folds to true proves it reached.
//!
//! Each type owns one part of the state, and uses only those that are listed before it:
//!
//! | type | owns |
//! |---|---|
//! | `Run` | the graph, the place in the source, the count of steps and the faults so far |
//! | `Recorder` | the [`Trace`]: when each probe is reached, and what was not followed |
//! | `Floats` | the choices that the compiler and the processor have in arithmetic |
//! | `Inputs`, `Objects` | the inputs so far, and the size and lifetime of each object |
//! | `Cells` | what unwritten bytes hold. It reads, writes and merges each state's `Memory` |
//! | `Order` | the accesses of operands whose order is open |
//! | `Access` | nothing: it borrows those above to follow a pointer and report its faults |
//! | `Recursion`, `Memo` | the calls that have not returned, and the results of pure ones |
//! | `Interpreter` | control flow: blocks, loops and calls |

mod access;
mod address;
mod call_tree;
mod cells;
mod changes;
mod entry;
mod extent;
mod flat;
pub mod float;
mod frame;
mod guard;
mod history;
mod input;
mod interpreter;
mod knowledge;
mod limits;
mod memo;
mod memory;
mod naming;
mod object;
mod objects;
mod order;
mod outline;
mod output;
mod pointer;
mod recorder;
mod recursion;
mod relation;
mod run;
mod scalar;
mod trace;
mod tuning;
mod value;

pub use entry::Entry;
pub use guard::Condition;
pub(crate) use history::{Cycle, Repetition, stem};
pub use input::{Input, Part, Root, Supply, window};
pub use limits::{Induction, Limits, LoopId};
pub use output::Output;
pub use trace::{Cut, Head, Reach, Trace};
pub use tuning::WINDOW;
