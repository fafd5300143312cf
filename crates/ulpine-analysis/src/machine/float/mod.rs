//! Arithmetic in which the compiler or the processor has a choice.
//!
//! A proof leaves each choice open, each time that it is met. A run with given inputs makes them
//! all by one [`Policy`], and the formula of a witness allows for just the policies.

mod contract;
mod flush;
mod known;
mod origin;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexMap;
pub(super) use origin::Origin;
use rustc_hash::FxHashSet;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::{FloatStep, ProbeId, Setting, Side, libm};
use ulpine_term::expr::{Expr, Sort};

use super::Machine;
use super::scalar::Scalar;

const MOVED: &str = "the compiler moving arithmetic across a change of the FPU's mode";

/// How a run with given inputs makes the choices.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Policy {
    /// A product is fused wherever the processor can.
    pub fuses: bool,
    /// No such choice is made: each becomes an unknown.
    pub leaves_fusing_open: bool,
    /// Of two products in one sum, the second is fused.
    pub prefers_second: bool,
    /// The run starts with flushing on, where that is open.
    pub flushes: bool,
    /// Each [`Setting`] that the run is known to change, sooner or later.
    pub changed: [bool; 2],
    pub libm: libm::Results,
}

/// The choices that a run has met.
#[derive(Default)]
pub struct Choices {
    /// Of a run with given inputs.
    pub policy: Policy,
    /// Another policy would change the value of some sum.
    pub may_fuse: bool,
    /// The products that overflow unless they are fused.
    pub spared: FxHashSet<Span>,
    pub libm: libm::Met,
    /// Each [`Setting`] that it has changed so far.
    pub changed: [bool; 2],
    pub has_flushed: bool,
    /// Another policy might flush otherwise.
    pub may_flush: bool,
    /// What the run took to be strict, with the probes that it had reached by then.
    pub liberties: IndexMap<Arc<str>, BTreeSet<ProbeId>>,
    /// Of a run with free inputs: the gaps that stand for choices.
    pub gaps: FxHashSet<Gap>,
    /// It took some input to be a plain float, which is not so if a caller inlines the function.
    pub depends_on_callers: bool,
    /// The unknown fields of the policy.
    free_policy: Option<[Expr; 3]>,
    starts_flushing: BTreeMap<Option<Side>, Expr>,
    /// The cuts whose unknown floats may be products that are yet to be fused.
    cuts_with_products: FxHashSet<Gap>,
    knowledge: known::Knowledge,
}

impl Machine<'_> {
    pub(super) fn float_step(&mut self, step: &FloatStep, args: &[Scalar]) -> Scalar {
        self.trace.float_choices.policy = self.limits.policy;
        match step {
            &FloatStep::Contracted { op, own, narrowed } => {
                self.contracted(op, own, narrowed, args)
            }
            FloatStep::Product => {
                self.as_product(args[0].clone(), [args[1].expr(), args[2].expr()])
            }
            FloatStep::StartsFlushing(side) => Scalar::Word(self.starts_flushing(*side)),
            FloatStep::Flush(op) => self.flush(*op, args[0].expr(), &args[1], &args[2..]),
            FloatStep::Loose(cause) => self.loose(cause, &args[0]),
            FloatStep::Alias => self.aliased(&args[0], args[1].expr(), &args[2]),
            &FloatStep::Sets(setting) => {
                // To turn flushing off is a change too, as the run may start with it on.
                let is_nearest =
                    matches!(setting, Setting::Rounding) && args[0].expr().constant() == Some(0);
                self.trace.float_choices.changed[setting as usize] |= !is_nearest;
                args[0].clone()
            }
            &FloatStep::Movable(setting) if self.is_changed(setting) => {
                self.loose(&MOVED.into(), &args[0])
            }
            FloatStep::X87Mode if self.is_changed(Setting::Rounding) => {
                self.unknown(args[0].shape(), self.unmodelled("the x87's rounding mode"))
            }
            FloatStep::Movable(_) | FloatStep::X87Mode => args[0].clone(),
        }
    }

    fn is_changed(&self, setting: Setting) -> bool {
        self.trace.float_choices.changed[setting as usize]
            || self.limits.policy.changed[setting as usize]
    }

    /// Whether the policy fuses, prefers the second product, and flushes.
    fn policy(&mut self) -> [Expr; 3] {
        let Policy { fuses, prefers_second, flushes, .. } = self.limits.policy;
        if self.is_concrete() {
            return [fuses, prefers_second, flushes].map(Expr::bool);
        }
        // A run with free inputs is given the most that a witness may count on.
        let graph = &mut self.trace.graph;
        let field = |may: bool| if may { graph.input(Sort::Bool) } else { Expr::FALSE };
        let new = || [fuses, prefers_second, flushes].map(field);
        *self.trace.float_choices.free_policy.get_or_insert_with(new)
    }

    /// Any value in a proof, and this one on a witness.
    fn choice(&mut self, cause: Cause, on_witness: Expr) -> Expr {
        if self.is_concrete() {
            return on_witness;
        }
        let gap = self.gap(cause);
        self.trace.float_choices.gaps.insert(gap.clone());
        self.trace.graph.unknown_but_for_witnesses(gap, on_witness)
    }

    fn loose(&mut self, cause: &Arc<str>, operand: &Scalar) -> Scalar {
        let reached = || self.trace.reached.keys().copied().collect();
        self.trace.float_choices.liberties.entry(cause.clone()).or_insert_with(reached);
        let value = self.choice(Cause::Unmodelled(cause.clone()), operand.expr());
        match *operand {
            Scalar::Float { nan_bits, .. } => Scalar::float(value, nan_bits),
            _ => Scalar::Word(value),
        }
    }
}
