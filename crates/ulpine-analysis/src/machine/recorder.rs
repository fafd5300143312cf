//! Notes in the trace when probes are reached, and which runs are not followed.

use std::collections::BTreeSet;

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::guard::Guard;
use super::history::Echo;
use super::run::{Phase, Run};
use super::trace::{Arrival, Trace};
use crate::check::Kind;

#[derive(Default)]
pub(super) struct Recorder {
    /// What the other parts own is moved in when the run ends.
    pub trace: Trace,
    pub pass: Pass,
    /// How many assertions have failed for certain.
    pub failures: usize,
    pub echo: Echo,
    /// The calls that have not returned, each with its callee and its place.
    pub calls: Vec<(FunctionId, Span)>,
    /// How many probes have been reached for certain.
    arrivals: usize,
}

/// The operands of a fault are kept from no more of the passes and calls that come to it.
const MAX_ARRIVALS: usize = 4;

/// What the code that is running stands for.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Pass {
    #[default]
    Real,
    Hypothesis,
    /// It runs only to see what it changes.
    Trial,
}

impl Recorder {
    pub(super) fn reach(
        &mut self,
        run: &mut Run,
        probe: ProbeId,
        when: Expr,
        shown: impl FnOnce() -> Vec<Option<Expr>>,
    ) {
        let kind = run.program.probes[probe.0].kind;
        self.failures += usize::from(kind == Kind::Assertion && when == Expr::TRUE);
        let graph = &mut run.graph;
        let when = graph.and_not(when, run.faults.crashed);
        if when == Expr::FALSE || run.phase < Phase::Auditing || self.pass == Pass::Trial {
            return;
        }
        let reach = self.trace.reached.entry(probe).or_default();
        if self.pass == Pass::Hypothesis {
            reach.earlier = graph.or(reach.earlier, when);
            return;
        }
        if !run.is_concrete && kind.is_fault() && reach.operands.len() < MAX_ARRIVALS {
            reach.operands.push(shown());
        } else if when == Expr::TRUE && reach.first.is_none() {
            self.arrivals += 1;
            reach.first = Some(Arrival {
                operands: shown().into_iter().map(|operand| operand?.constant()).collect(),
                inputs: run.used.inputs,
                libm: run.used.libm,
                order: self.arrivals,
                calls: if kind.is_fault() { self.calls.clone() } else { Vec::new() },
            });
        }
        if reach.defined != Expr::TRUE {
            let defined = graph.and_not(when, run.faults.undefined);
            reach.at_all = graph.or(reach.at_all, when);
            reach.defined = graph.or(reach.defined, defined);
        }
    }

    /// Says that a pointer is used outside any object.
    pub(super) fn fault(&mut self, run: &mut Run, probe: Option<ProbeId>, when: Expr) {
        if when == Expr::FALSE {
            return;
        }
        if let Some(probe) = probe {
            self.reach(run, probe, when, Vec::new);
        }
        run.undefined(when, Cause::Undefined(Undefined::OutOfBounds));
    }

    /// Keeps what is needed to say why a statement is dead.
    pub(super) fn note_guard(&mut self, run: &Run, probe: ProbeId, guard: Guard) {
        let is_statement = || run.program.probes[probe.0].kind == Kind::Statement;
        if !run.is_concrete && self.pass == Pass::Real && is_statement() {
            self.trace.reached.entry(probe).or_default().guards.push(guard);
        }
    }

    pub(super) fn note_assumption(&mut self, run: &mut Run, guard: Expr, condition: Expr) {
        let ([comes, passes], graph) =
            (self.trace.assumed.entry(run.at).or_default(), &mut run.graph);
        let holds = graph.and(guard, condition);
        (*comes, *passes) = (graph.or(*comes, guard), graph.or(*passes, holds));
    }

    /// A signed left shift overflows. That is undefined unless such a shift `wraps`.
    pub(super) fn note_shift(&mut self, run: &mut Run, mut when: Expr, wraps: bool) {
        if !wraps {
            let cause = Cause::Undefined(Undefined::Shift);
            // It ends a witness. But gcc and clang define it, so a proof must go on past it.
            if !run.is_concrete && when != Expr::FALSE && run.phase == Phase::Running {
                let ends = run.graph.unknown_but_for_witnesses(run.gap(cause.clone()), Expr::TRUE);
                when = run.graph.and(when, ends);
            }
            run.undefined(when, cause);
        } else if run.phase != Phase::Initialising && self.pass == Pass::Real {
            self.trace.wrapped = run.graph.or(self.trace.wrapped, when);
        }
    }

    /// Says that from here any code in these functions, or in any if `None`, may run.
    pub(super) fn lose(
        &mut self,
        run: &mut Run,
        when: Expr,
        gap: Gap,
        functions: Option<&BTreeSet<FunctionId>>,
    ) {
        if self.pass != Pass::Real {
            return;
        }
        let perhaps = run.perhaps(when, gap);
        run.charge(self.trace.lost.len() + functions.map_or(0, BTreeSet::len));
        match self.trace.lost.iter_mut().find(|(_, known)| known.as_ref() == functions) {
            Some((earlier, _)) => *earlier = run.graph.or(*earlier, perhaps),
            None => self.trace.lost.push((perhaps, functions.cloned())),
        }
    }

    /// Follows these runs no further, for this reason.
    pub(super) fn abandon(&mut self, run: &mut Run, when: Expr, gap: Gap) {
        self.lose(run, when, gap.clone(), None);
        run.stop(gap.cause);
    }
}
