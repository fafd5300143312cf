//! What the operands of a fault are computed from, as the formulas of a run with free inputs tell.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use ulpine::Op;
use ulpine_ir::ProbeId;
use ulpine_ir::gap::Cause;
use ulpine_term::expr::Expr;

use super::tuning::MAX_TERMS;
use crate::machine::{Input, Trace};

pub(super) struct Origins<'f> {
    free: &'f Trace,
    inputs: FxHashMap<Expr, &'f str>,
}

#[derive(Default)]
pub(super) struct Origin<'f> {
    /// The inputs that flow into the operands, by [`stem`]. Those that only choose a branch do not.
    pub inputs: BTreeSet<&'f str>,
    /// How many arithmetic operations lie between.
    pub operations: usize,
    /// A function's static variable flows into them, which a witness takes to be as at the start.
    pub has_hidden_state: bool,
    terms: FxHashSet<Expr>,
}

/// The name, less the count of a value that is drawn: each run counts those in its own way.
fn stem(input: &Input) -> &str {
    input.name.split('#').next().unwrap_or_default()
}

/// Whether the input flows into an origin. Into one that is not known, any may.
pub(super) fn flows(origin: Option<&Origin>, input: &Input) -> bool {
    origin.is_none_or(|origin| origin.inputs.contains(stem(input)))
}

fn is_arithmetic(op: Op) -> bool {
    use Op::*;
    let is_integer =
        matches!(op, BvAdd | BvSub | BvMul | BvUdiv | BvSdiv | BvUrem | BvSrem | BvShl);
    is_integer || matches!(op, FpAdd | FpSub | FpMul | FpDiv | FpFma | FpSqrt | FpRem)
}

impl<'f> Origins<'f> {
    pub(super) fn new(free: &'f Trace) -> Self {
        Origins { free, inputs: free.inputs.iter().map(|it| (it.value, stem(it))).collect() }
    }

    fn arrivals(&self, probe: ProbeId) -> &'f [Vec<Option<Expr>>] {
        self.free.reached.get(&probe).map_or(&[], |reach| &reach.operands)
    }

    /// Of the operands from this position on. `None` if the formulas have no such operand.
    pub(super) fn of(&self, probe: ProbeId, first: usize) -> Option<Origin<'f>> {
        let operands = self.arrivals(probe).iter().flat_map(|all| all.iter().skip(first).flatten());
        let (mut pending, mut origin) = (Vec::from_iter(operands.copied()), Origin::default());
        pending.first()?;
        let graph = &self.free.graph;
        while let Some(term) = pending.pop().filter(|_| origin.terms.len() < MAX_TERMS) {
            if !term.is_node() || !origin.terms.insert(term) {
                continue;
            }
            let op = graph.application(term).map(|(op, _)| op);
            origin.inputs.extend(self.inputs.get(&term));
            origin.operations +=
                usize::from(op.is_some_and(is_arithmetic) || graph.callee(term).is_some());
            origin.has_hidden_state |=
                graph.gap(term).is_some_and(|gap| matches!(gap.cause, Cause::EarlierCalls(_)));
            pending.extend(graph.operands(term).iter().skip(usize::from(op == Some(Op::Ite))));
        }
        Some(origin)
    }

    /// Whether the operation at a probe may be among those that an origin has.
    pub(super) fn feeds(&self, probe: ProbeId, origin: &Origin) -> bool {
        let is_among = |operands: &Vec<Option<Expr>>| {
            operands.iter().flatten().all(|it| !it.is_node() || origin.terms.contains(it))
        };
        origin.terms.len() >= MAX_TERMS || self.arrivals(probe).iter().any(is_among)
    }
}
