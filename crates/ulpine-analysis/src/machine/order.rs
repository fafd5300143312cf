//! Operands that a compiler may evaluate in another order than we do.
//!
//! We run them in one order, and note where another would differ. Some of that is found too late,
//! so the run starts again with it known.

mod conflict;

use std::mem;

use conflict::{Accesses, Read};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::control::Frame;
use super::extent::Extent;
use super::loops::Pass;
use super::memory::Object;
use super::{Machine, State};
use crate::check::Kind;

/// The function, and the operand's first block.
type OperandId = (FunctionId, usize);

#[derive(Default)]
pub(super) struct Order {
    pub learnt: Learnt,
    /// The expressions whose operands are being evaluated, the outermost first.
    open: Vec<Expression>,
    /// How many assertions have failed for certain.
    failures: usize,
}

/// What one run hands on to the next try.
#[derive(Default)]
pub(super) struct Learnt {
    /// The reads that a later operand conflicts with.
    racing: FxHashSet<Read>,
    /// The operands in which a run with given inputs ends, while others are still to come.
    stopping: FxHashSet<OperandId>,
    /// The operands that come before one in which such a run exits.
    forestalled: FxHashSet<OperandId>,
    /// The operands that use a block which a later one frees.
    dangling: FxHashSet<OperandId>,
}

impl Learnt {
    pub(super) fn count(&self) -> usize {
        self.racing.len() + self.stopping.len() + self.forestalled.len() + self.dangling.len()
    }
}

#[derive(Clone)]
struct Expression {
    gap: Gap,
    operand: OperandId,
    /// The locals of later calls than this belong to one operand.
    calls: u32,
    earlier: Accesses,
    current: Accesses,
    contested: IndexSet<(Object, Extent)>,
}

impl<'a> Machine<'a> {
    /// Runs the operands, and leaves the state at the block after them.
    pub(super) fn run_unordered(
        &mut self,
        frame: &mut Frame<'a>,
        unordered: &Unordered,
        state: State,
    ) {
        let gap = self.gap(Cause::Unspecified("the order of the operands"));
        let (earlier, current, contested) = Default::default();
        let (operand, calls) = ((frame.id, 0), self.calls);
        self.order.open.push(Expression { gap, operand, calls, earlier, current, contested });
        frame.pending.insert(unordered.starts[0], state);
        self.run_operands(frame, unordered, 0);
        let Some(Expression { gap, contested, .. }) = self.order.open.pop() else { return };
        if let Some(state) = frame.pending.get_mut(&unordered.end()) {
            for (object, bits) in contested {
                let when = self.reordering();
                self.blur(
                    &mut state.memory,
                    object,
                    bits.start / 8..bits.end.div_ceil(8),
                    when,
                    &gap,
                );
            }
        }
    }

    fn run_operands(&mut self, frame: &mut Frame<'a>, unordered: &Unordered, first: usize) {
        for (number, blocks) in unordered.operands().enumerate().skip(first) {
            if let Some(expression) = self.order.open.last_mut() {
                expression.earlier.absorb(mem::take(&mut expression.current));
                expression.operand.1 = blocks.start;
            }
            let operand = (frame.id, blocks.start);
            let may_stop = match self.is_concrete() {
                true => self.order.learnt.stopping.contains(&operand),
                false => unordered.may_stop.contains(&number),
            };
            let before =
                frame.pending.get(&blocks.start).filter(|_| may_stop && first == 0).cloned();
            let (loops, was_going) = (&frame.function.loops, self.trace.stopped.is_none());
            let inner = &loops[loops.partition_point(|outer| outer.blocks.start < blocks.start)..];
            let failures = self.order.failures;
            self.run_operand(operand, |this| this.run_blocks(frame, blocks.clone(), inner));
            let has_stopped = was_going && self.trace.stopped.is_some() && !self.trace.exhausted;
            if has_stopped && blocks.end < unordered.end() {
                self.order.learnt.stopping.insert(operand);
            }
            let has_halted = self.trace.stopped.as_ref().is_some_and(|it| it.cause == Cause::Halt);
            if has_stopped && has_halted && failures == self.order.failures {
                let earlier = unordered.starts[..number].iter().map(|start| (frame.id, *start));
                self.order.learnt.forestalled.extend(earlier);
            }
            let after = frame.pending.get(&blocks.end).map(|state| state.guard.expr);
            if let Some(before) = before.filter(|before| Some(before.guard.expr) != after) {
                self.run_later_first(frame, unordered, number + 1, before);
            }
        }
    }

    /// What an operand reaches is no witness's, if a later one may come first and exit.
    fn run_operand(&mut self, operand: OperandId, run: impl FnOnce(&mut Self)) {
        if !self.order.learnt.forestalled.contains(&operand) {
            return run(self);
        }
        let gap = self.gap(Cause::Unspecified("the order of the operands"));
        let (before, is_skipped) = (self.crashed, self.perhaps(Expr::TRUE, gap));
        let masked = self.trace.graph.or(before, is_skipped);
        self.crashed = masked;
        run(self);
        if self.crashed == masked {
            self.crashed = before;
        }
    }

    /// To fail an assertion is a fault and no exit, and faults keep our order.
    pub(super) fn note_failure(&mut self, probe: ProbeId, when: Expr) {
        let is_assertion = self.program.probes[probe.0].kind == Kind::Assertion;
        self.order.failures += usize::from(is_assertion && when == Expr::TRUE);
    }

    /// An operand that ends the run does not shield the later ones, as they may come first. A proof
    /// must cover their goals, and a witness must not hang on what they write.
    fn run_later_first(
        &mut self,
        frame: &mut Frame<'a>,
        unordered: &Unordered,
        first: usize,
        state: State,
    ) {
        let Some(expression) = self.order.open.last().cloned() else { return };
        let waiting = mem::take(&mut frame.pending);
        let mut run = |this: &mut Self, state| {
            frame.pending.insert(unordered.starts[first], state);
            this.run_operands(frame, unordered, first);
        };
        if self.is_concrete() {
            let outer = (
                self.trace.stopped.take(),
                mem::take(&mut self.undefined),
                self.crashed,
                self.pass,
            );
            self.pass = Pass::Trial;
            run(self, state);
            (self.trace.stopped, self.undefined, self.crashed, self.pass) = outer;
        } else {
            self.aside(state, expression.gap.clone(), run);
        }
        frame.pending = waiting;
        // They are about to run again, and do not conflict with themselves.
        self.order.open.pop();
        self.order.open.push(expression);
    }
}
