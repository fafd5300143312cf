//! Takes subnormals as zero.

use ulpine::{Class, Float, Op};
use ulpine_ir::Side;
use ulpine_ir::gap::Cause;
use ulpine_term::expr::{Expr, Sort};

use super::contract::unchanged_by;
use crate::machine::Machine;
use crate::machine::scalar::Scalar;

impl Machine<'_> {
    /// One choice serves the whole run.
    pub(super) fn starts_flushing(&mut self, side: Option<Side>) -> Expr {
        if let Some(known) = self.trace.float_choices.starts_flushing.get(&side) {
            return *known;
        }
        let [.., on_witness] = self.policy();
        let choice = self.choice(Cause::Unspecified("whether subnormals are flushed"), on_witness);
        self.trace.float_choices.may_flush = true;
        self.trace.float_choices.starts_flushing.insert(side, choice);
        choice
    }

    pub(super) fn flush(
        &mut self,
        op: Op,
        mut when: Expr,
        x: &Scalar,
        operands: &[Scalar],
    ) -> Scalar {
        let (Sort::Float(format), true) = (x.expr().sort, when != Expr::FALSE) else {
            return x.clone();
        };
        if self.is_concrete() {
            self.trace.float_choices.has_flushed = true;
        } else {
            let operands: Vec<_> = operands.iter().map(Scalar::expr).collect();
            let is_folded = match unchanged_by(op, &operands) {
                Some(_) => Expr::TRUE,
                None => self.are_known(&operands),
            };
            // A subnormal constant is gone by the time that it is compared.
            if let [a, b] = operands[..]
                && x.expr().constant().is_some()
                && (self.note_comparison(op, [a, b]).is_some() || op == Op::FpEq)
            {
                // Zero passes the test too, and the compiler may then put the constant in its place.
                let other = if a == x.expr() { b } else { a };
                let graph = &mut self.trace.graph;
                let [zero, tiny] = [Class::Zero, Class::Subnormal]
                    .map(|class| graph.apply(Op::FpIs(class), &[other]));
                let passes = graph.or(zero, tiny);
                let is_mistaken = graph.and(when, passes);
                if a != b {
                    self.lose(
                        is_mistaken,
                        self.unmodelled("the test for a subnormal under flushing"),
                        None,
                    );
                }
            }
            if is_folded != Expr::FALSE {
                let keeps = self.choice(
                    Cause::Unspecified("whether the compiler works out the operation"),
                    Expr::FALSE,
                );
                let is_kept = self.trace.graph.and(is_folded, keeps);
                when = self.trace.graph.and_not(when, is_kept);
            }
        }
        let graph = &mut self.trace.graph;
        let [positive, negative] =
            [false, true].map(|sign| Expr::float(&Float::zero(format, sign)));
        let is_negative = graph.apply(Op::FpIs(Class::Negative), &[x.expr()]);
        let zero = graph.ite(is_negative, negative, positive);
        let flushed = graph.ite(when, zero, x.expr());
        self.trace.float_choices.knowledge.alias(flushed, x.expr());
        x.with_value(flushed)
    }
}
