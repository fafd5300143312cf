//! Arithmetic in which the compiler, the processor or the library has a choice.
//!
//! A proof leaves each choice open, each time that it is met. A run with given inputs makes them
//! all by one [`Policy`], and the formula of a witness allows for just the policies.

mod contract;
mod flush;
mod libm;
mod policy;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexSet;
pub use policy::{Changed, Choices, Policy};
use rustc_hash::FxHashSet;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::libm::Libm;
use ulpine_ir::{FloatStep, ProbeId, Setting, Side};
use ulpine_term::expr::{Expr, Sort};

use super::run::Run;
use super::scalar::Scalar;
use super::value;

const MOVED: &str = "the compiler moving arithmetic across a change of the FPU's mode";

#[derive(Default)]
pub(super) struct Floats {
    pub choices: Choices,
    /// The functions of the host's library that a run with given inputs has called.
    pub libm: IndexSet<Libm>,
    /// When the last step may have let any code run, and why. The interpreter takes it from here.
    pub lost: Option<(Expr, Gap)>,
    policy: Policy,
    /// The unknown fields of the policy.
    free_policy: Option<[Expr; 3]>,
    starts_flushing: BTreeMap<Option<Side>, Expr>,
    /// The floats that have been found not to be a copy of an input.
    no_inputs: FxHashSet<Expr>,
}

impl Floats {
    pub(super) fn new(policy: Policy) -> Floats {
        Floats { policy, ..Floats::default() }
    }

    /// `reached` gives the probes that the run has reached so far.
    pub(super) fn step(
        &mut self,
        run: &mut Run,
        step: &FloatStep,
        args: &[Scalar],
        reached: impl FnOnce() -> BTreeSet<ProbeId>,
    ) -> Scalar {
        self.choices.policy = self.policy;
        let changed = self.choices.changed.union(self.policy.changed);
        match step {
            &FloatStep::Contracted { op, own, narrowed } => {
                self.contracted(run, op, own, narrowed, args)
            }
            FloatStep::Product => {
                args[0].clone().with_factors(Some([args[1].expr(), args[2].expr()]), run.at)
            }
            FloatStep::StartsFlushing(side) => Scalar::Word(self.starts_flushing(run, *side)),
            FloatStep::Flush(op) => self.flush(run, *op, args[0].expr(), &args[1], &args[2..]),
            FloatStep::Loose(cause) => self.loose(run, cause, &args[0], reached),
            FloatStep::Alias => {
                value::choose(run, args[1].expr(), &args[2], &args[0]).with_value(args[0].expr())
            }
            FloatStep::Sets(Setting::Rounding) => {
                self.choices.changed.rounding |= args[0].expr().constant() != Some(0);
                args[0].clone()
            }
            // To turn flushing off is a change too, as the run may start with it on.
            FloatStep::Sets(Setting::Flushing) => {
                self.choices.changed.flushing = true;
                args[0].clone()
            }
            &FloatStep::Movable(setting) if changed.has(setting) => {
                self.loose(run, &MOVED.into(), &args[0], reached)
            }
            FloatStep::X87Mode if changed.rounding => {
                value::unmodelled(run, args[0].shape(), "the x87's rounding mode")
            }
            FloatStep::Movable(_) | FloatStep::X87Mode => args[0].clone(),
        }
    }

    /// Whether a witness fuses, prefers the second product, and flushes.
    fn witness_policy(&mut self, run: &mut Run) -> [Expr; 3] {
        let Policy { fuses, prefers_second, flushes, .. } = self.policy;
        if run.is_concrete {
            return [fuses, prefers_second, flushes].map(Expr::bool);
        }
        // A run with free inputs is given the most that a witness may count on.
        let field = |may: bool| if may { run.graph.input(Sort::Bool) } else { Expr::FALSE };
        *self.free_policy.get_or_insert_with(|| [fuses, prefers_second, flushes].map(field))
    }

    /// Any value in a proof, and this one on a witness.
    fn choice(&mut self, run: &mut Run, cause: Cause, on_witness: Expr) -> Expr {
        if run.is_concrete {
            return on_witness;
        }
        let gap = run.gap(cause);
        self.choices.gaps.insert(gap.clone());
        run.graph.unknown_but_for_witnesses(gap, on_witness)
    }

    fn loose(
        &mut self,
        run: &mut Run,
        cause: &Arc<str>,
        operand: &Scalar,
        reached: impl FnOnce() -> BTreeSet<ProbeId>,
    ) -> Scalar {
        self.choices.liberties.entry(cause.clone()).or_insert_with(reached);
        let value = self.choice(run, Cause::Unmodelled(cause.clone()), operand.expr());
        operand.clone().rounded().with_value(value)
    }
}
