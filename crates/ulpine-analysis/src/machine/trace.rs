//! What a run finds out.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;
use ulpine_filter::Interval;
use ulpine_ir::gap::Gap;
use ulpine_ir::libm::Libm;
use ulpine_ir::source::Span;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::float::Choices;
use super::guard::{Forks, Guard};
use super::history::History;
use super::input::{Input, Root};
use super::limits::LoopId;
use super::naming::Member;
use super::output::Output;
use crate::check::{Kind, Probe, Program};
use crate::formula::Graph;

/// What a run found out.
#[derive(Default)]
pub struct Trace {
    pub graph: Graph,
    pub inputs: Vec<Input>,
    pub reached: BTreeMap<ProbeId, Reach>,
    /// Where the run may have gone on in ways that were not followed, and into which functions.
    pub(super) lost: Vec<(Expr, Option<BTreeSet<FunctionId>>)>,
    /// When the preconditions hold.
    pub admitted: Expr,
    /// For each assumption in the code, when a run comes to it and when one gets past it.
    pub assumed: IndexMap<Span, [Expr; 2]>,
    /// When the function returns, and nothing undefined has happened on the way.
    pub returns: Expr,
    /// Why a run with given inputs did not return.
    pub stopped: Option<Gap>,
    /// When a shift has wrapped, if [`super::Limits::shifts_wrap`] lets it.
    pub wrapped: Expr,
    /// The run grew past the limits on steps or terms.
    pub exhausted: bool,
    /// The loops that were not followed to their end.
    pub long_loops: BTreeSet<LoopId>,
    /// For each cut in a run with free inputs, when the loop had not ended at its bound.
    pub truncated: Vec<(LoopId, Expr)>,
    /// The cuts that were made for induction.
    pub cuts: Vec<Cut>,
    /// What has been proved of their values, by the places of the cut and of the value. The keys are
    /// a float's ordinals, or a word read as signed.
    pub ranges: BTreeMap<(usize, usize), Interval<i128>>,
    pub forks: Forks,
    /// The blocks that a run with free inputs came to.
    pub visited: FxHashSet<(FunctionId, usize)>,
    /// The functions of the host's library that a run with given inputs called, in order.
    pub libm: IndexSet<Libm>,
    /// The run took static variables to be as they are when the program starts.
    pub needs_fresh_start: bool,
    /// It has looked at the sign or the payload of a NaN that it made.
    pub has_read_nan_bits: bool,
    /// Unknown code had the chance to read behind the input pointers.
    pub exposed: bool,
    /// How many bytes are used behind each input pointer.
    pub extents: BTreeMap<usize, u64>,
    /// The arrays behind input pointers that are read as a type with a stricter alignment.
    pub realigned: BTreeSet<Root>,
    pub outputs: Vec<Output>,
    /// The work of the run, in units of about one instruction. It is the same on any computer.
    pub steps: u64,
    pub float_choices: Choices,
    pub history: History,
}

#[derive(Clone, Default)]
pub struct Reach {
    /// When the probe is reached.
    pub at_all: Expr,
    /// When it is reached with nothing undefined before it.
    pub defined: Expr,
    /// When it is reached in a pass that is a hypothesis of induction.
    pub(super) earlier: Expr,
    /// For a statement, the guard of each state that came to it.
    pub guards: Vec<Guard>,
    pub first: Option<Arrival>,
    /// For a fault in a run with free inputs, its operands at the first few arrivals.
    pub operands: Vec<Vec<Option<Expr>>>,
}

/// How things stood when a probe was first reached for certain.
#[derive(Clone)]
pub struct Arrival {
    pub operands: Vec<Option<u128>>,
    /// How many of [`Trace::inputs`] were in use, and of [`Trace::libm`].
    pub inputs: usize,
    pub libm: usize,
    /// Its place among the arrivals of the run.
    pub order: usize,
    /// For a fault, the calls that had not returned: each one's callee and place, from the entry on.
    pub calls: Vec<(FunctionId, Span)>,
}

/// One cut of a loop, with what it takes to prove a property of the values at the loop's head.
pub struct Cut {
    /// The run is past the cut.
    pub passed: Expr,
    /// The property may be taken to hold at these, which begin with the unknown state…
    pub assumed: Vec<Head>,
    /// …if it is shown at these, which are the last heads before the cut, and the one after it.
    pub shown: Vec<Head>,
    pub at: Span,
    /// What each of the values is, if the loop is endless or is that of `--step`.
    pub members: Option<Vec<Option<Member>>>,
}

pub struct Head {
    pub when: Expr,
    /// The numbers that the loop changes, in one order for all the heads of a cut.
    pub values: Vec<Expr>,
    /// For one that is assumed, how many inputs were in use.
    pub inputs: usize,
}

impl Trace {
    /// The formulas of a probe, with the runs that were not followed counted in.
    pub fn reach(&mut self, program: &Program, probe: ProbeId) -> Reach {
        let mut reach = self.reached.get(&probe).cloned().unwrap_or_default();
        // If a probe is ever reached, then it is reached for a first time.
        reach.at_all = self.graph.and_not(reach.at_all, reach.earlier);
        reach.defined = self.graph.and_not(reach.defined, reach.earlier);
        let Probe { function, kind, .. } = program.probes[probe.0];
        for (lost, functions) in &self.lost {
            // Any code that was not followed may have passed some lines of a path.
            if kind == Kind::Path || functions.as_ref().is_none_or(|all| all.contains(&function)) {
                reach.at_all = self.graph.or(reach.at_all, *lost);
                reach.defined = self.graph.or(reach.defined, *lost);
            }
        }
        reach
    }

    /// For a run with given inputs.
    pub fn wrapped_a_shift(&self) -> bool {
        self.wrapped != Expr::FALSE
    }
}
