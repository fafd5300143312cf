//! What a run finds out, and how the machine notes it down.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::libm::Libm;
use ulpine_ir::source::Span;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::guard::{Forks, Guard};
use super::loops::Pass;
use super::{Cut, Input, LoopId, Machine, Output, Phase, Root};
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
    /// When a shift has wrapped, if [`Limits::shifts_wrap`] lets it.
    pub wrapped: Expr,
    /// The run grew past the limits on steps or terms.
    pub exhausted: bool,
    /// The loops that were not followed to their end.
    pub long_loops: BTreeSet<LoopId>,
    /// The cuts that were made for induction.
    pub cuts: Vec<Cut>,
    pub forks: Forks,
    /// The blocks that a run with free inputs came to.
    pub visited: FxHashSet<(FunctionId, usize)>,
    /// The functions of the host's library that a run with given inputs called, in order.
    pub libm: IndexSet<Libm>,
    /// The run took static variables to be as they are when the program starts.
    pub needs_fresh_start: bool,
    /// Unknown code had the chance to read behind the input pointers.
    pub exposed: bool,
    /// How many bytes are used behind each input pointer.
    pub extents: BTreeMap<usize, u64>,
    /// The arrays behind input pointers that are read as a type with a stricter alignment.
    pub realigned: BTreeSet<Root>,
    pub outputs: Vec<Output>,
    pub steps: u64,
    pub float_choices: super::float::Choices,
}

#[derive(Clone, Default)]
pub struct Reach {
    /// When the probe is reached.
    pub at_all: Expr,
    /// When it is reached with nothing undefined before it.
    pub defined: Expr,
    /// When it is reached in a pass that is a hypothesis of induction.
    earlier: Expr,
    /// For a statement, the guard of each state that came to it.
    pub guards: Vec<Guard>,
    pub first: Option<Arrival>,
}

/// How things stood when a probe was first reached for certain.
#[derive(Clone)]
pub struct Arrival {
    pub operands: Vec<Option<u128>>,
    /// How many of [`Trace::inputs`] were in use, and of [`Trace::libm`].
    pub inputs: usize,
    pub libm: usize,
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

impl Machine<'_> {
    pub(super) fn reach(
        &mut self,
        probe: ProbeId,
        when: Expr,
        shown: impl FnOnce() -> Vec<Option<u128>>,
    ) {
        self.note_failure(probe, when);
        let when = self.trace.graph.and_not(when, self.crashed);
        if when == Expr::FALSE || self.phase < Phase::Auditing || self.pass == Pass::Trial {
            return;
        }
        let Trace { graph, reached, inputs, libm, .. } = &mut self.trace;
        let reach = reached.entry(probe).or_default();
        if self.pass == Pass::Hypothesis {
            reach.earlier = graph.or(reach.earlier, when);
            return;
        }
        if when == Expr::TRUE && reach.first.is_none() {
            reach.first =
                Some(Arrival { operands: shown(), inputs: inputs.len(), libm: libm.len() });
        }
        let defined = graph.and_not(when, self.undefined);
        (reach.at_all, reach.defined) =
            (graph.or(reach.at_all, when), graph.or(reach.defined, defined));
    }

    /// Keeps what is needed to say why a statement is dead.
    pub(super) fn note_guard(&mut self, probe: ProbeId, guard: &Guard) {
        let is_statement = || self.program.probes[probe.0].kind == Kind::Statement;
        if !self.is_concrete() && self.pass == Pass::Real && is_statement() {
            self.trace.reached.entry(probe).or_default().guards.push(guard.clone());
        }
    }

    pub(super) fn note_assumption(&mut self, guard: Expr, condition: Expr) {
        let Trace { graph, assumed, .. } = &mut self.trace;
        let ([comes, passes], holds) =
            (assumed.entry(self.at).or_default(), graph.and(guard, condition));
        (*comes, *passes) = (graph.or(*comes, guard), graph.or(*passes, holds));
    }

    pub(super) fn wrap_shift(&mut self, when: Expr) {
        if !self.limits.shifts_wrap {
            // It ends a witness. But gcc and clang define it, so a proof must go on past it.
            let cause = Cause::Undefined(Undefined::Shift);
            let ends =
                match self.is_concrete() || when == Expr::FALSE || self.phase != Phase::Running {
                    true => Expr::TRUE,
                    false => self
                        .trace
                        .graph
                        .unknown_but_for_witnesses(self.gap(cause.clone()), Expr::TRUE),
                };
            let when = self.trace.graph.and(when, ends);
            self.undefined(when, cause);
        } else if self.phase != Phase::Initialising && self.pass == Pass::Real {
            self.trace.wrapped = self.trace.graph.or(self.trace.wrapped, when);
        }
    }

    /// A run with given inputs ends here. One with free inputs goes on, so that code which only
    /// undefined behaviour leads to is not called dead.
    pub(super) fn undefined(&mut self, when: Expr, cause: Cause) {
        if self.phase == Phase::Initialising {
            return;
        }
        self.undefined = self.trace.graph.or(self.undefined, when);
        // This also holds once each side of a branch on an unknown value has had a fault.
        if self.undefined == Expr::TRUE {
            self.stop(cause);
        }
    }

    pub(super) fn stop(&mut self, cause: Cause) {
        if self.is_concrete() && self.trace.stopped.is_none() {
            self.trace.stopped = Some(self.gap(cause));
        }
    }

    /// Says that the behaviour may be undefined, or that a test could not set this up.
    pub(super) fn doubt(&mut self, when: Expr, gap: Gap) {
        let perhaps = self.perhaps(when, gap);
        self.undefined = self.trace.graph.or(self.undefined, perhaps);
    }

    /// Says that from here any code in these functions, or in any if `None`, may run.
    pub(super) fn lose(&mut self, when: Expr, gap: Gap, functions: Option<BTreeSet<FunctionId>>) {
        if self.pass != Pass::Real {
            return;
        }
        let perhaps = self.perhaps(when, gap);
        match self.trace.lost.iter_mut().find(|(_, known)| *known == functions) {
            Some((earlier, _)) => *earlier = self.trace.graph.or(*earlier, perhaps),
            None => self.trace.lost.push((perhaps, functions)),
        }
    }
}
