//! Takes subnormals as zero.

use ulpine::{Class, Float, Op};
use ulpine_ir::Side;
use ulpine_ir::gap::Cause;
use ulpine_term::expr::{Expr, Sort};

use super::Floats;
use super::contract::unchanged_by;
use crate::machine::run::Run;
use crate::machine::scalar::Scalar;

impl Floats {
    /// One choice serves the whole run.
    pub(super) fn starts_flushing(&mut self, run: &mut Run, side: Option<Side>) -> Expr {
        if let Some(known) = self.starts_flushing.get(&side) {
            return *known;
        }
        let [.., on_witness] = self.witness_policy(run);
        let choice =
            self.choice(run, Cause::Unspecified("whether subnormals are flushed"), on_witness);
        self.choices.may_flush = true;
        self.starts_flushing.insert(side, choice);
        choice
    }

    pub(super) fn flush(
        &mut self,
        run: &mut Run,
        op: Op,
        mut when: Expr,
        x: &Scalar,
        operands: &[Scalar],
    ) -> Scalar {
        let (Sort::Float(format), true) = (x.expr().sort, when != Expr::FALSE) else {
            return x.clone();
        };
        if run.is_concrete {
            self.choices.has_flushed = true;
        } else {
            let operands: Vec<_> = operands.iter().map(Scalar::expr).collect();
            let is_folded = match unchanged_by(op, &operands) {
                Some(_) => Expr::TRUE,
                None => run.are_known(&operands),
            };
            // A subnormal constant is gone by the time that it is compared.
            if let [a, b] = operands[..]
                && x.expr().constant().is_some()
                && (run.note_comparison(op, [a, b]) || op == Op::FpEq)
            {
                // Zero passes the test too, and the compiler may then put the constant in its place.
                let other = if a == x.expr() { b } else { a };
                let graph = &mut run.graph;
                let [zero, tiny] = [Class::Zero, Class::Subnormal]
                    .map(|class| graph.apply(Op::FpIs(class), &[other]));
                let passes = graph.or(zero, tiny);
                let is_mistaken = graph.and(when, passes);
                if a != b {
                    self.lost = Some((
                        is_mistaken,
                        run.unmodelled("the test for a subnormal under flushing"),
                    ));
                }
            }
            if is_folded != Expr::FALSE {
                let keeps = self.choice(
                    run,
                    Cause::Unspecified("whether the compiler works out the operation"),
                    Expr::FALSE,
                );
                let is_kept = run.graph.and(is_folded, keeps);
                when = run.graph.and_not(when, is_kept);
            }
        }
        let graph = &mut run.graph;
        let [positive, negative] =
            [false, true].map(|sign| Expr::float(&Float::zero(format, sign)));
        let is_negative = graph.apply(Op::FpIs(Class::Negative), &[x.expr()]);
        let zero = graph.ite(is_negative, negative, positive);
        let flushed = graph.ite(when, zero, x.expr());
        run.optimiser.knowledge.alias(flushed, x.expr());
        x.clone().with_value(flushed)
    }
}
