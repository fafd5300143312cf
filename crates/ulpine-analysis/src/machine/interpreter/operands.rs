//! Runs operands whose order is open, in one order, and allows for the others.

use std::mem;

use ulpine_ir::gap::Cause;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::Interpreter;
use crate::machine::frame::{Frame, State};
use crate::machine::order::{Expression, OperandId, UNSPECIFIED};
use crate::machine::recorder::Pass;

impl<'a> Interpreter<'a> {
    /// Runs the operands, and leaves the state at the block after them.
    pub(super) fn run_unordered(
        &mut self,
        frame: &mut Frame<'a>,
        unordered: &Unordered,
        state: State,
    ) {
        self.order.open(&mut self.run, (frame.id, unordered.starts[0]), self.cells.objects.calls);
        self.send(frame, state, unordered.starts[0]);
        self.run_operands(frame, unordered, 0);
        let Some(Expression { gap, contested, .. }) = self.order.close() else { return };
        if !contested.is_empty()
            && let Some(mut state) = frame.pending.remove(unordered.end())
        {
            for (object, bits) in contested {
                let (when, bytes) = (self.run.reordering(), bits.start / 8..bits.end.div_ceil(8));
                self.access().spoil_bytes(&mut state.memory, object, bytes, when, &gap);
            }
            frame.pending.insert(unordered.end(), state);
        }
    }

    fn run_operands(&mut self, frame: &mut Frame<'a>, unordered: &Unordered, first: usize) {
        for (number, blocks) in unordered.operands().enumerate().skip(first) {
            let operand = (frame.id, blocks.start);
            self.order.begin_operand(&mut self.run, operand);
            let may_stop = match self.run.is_concrete {
                true => self.order.learnt.stopping.contains(&operand),
                false => unordered.may_stop.contains(&number),
            };
            let before =
                frame.pending.get(blocks.start).filter(|_| may_stop && first == 0).cloned();
            let loops = &frame.function.loops;
            let inner = &loops[loops.partition_point(|outer| outer.blocks.start < blocks.start)..];
            let (was_going, failures) = (self.run.stopped.is_none(), self.recorder.failures);
            self.run_operand(operand, |this| this.run_blocks(frame, blocks.clone(), inner));
            if let Some(stop) = &self.run.stopped
                && was_going
                && !self.recorder.trace.exhausted
            {
                let learnt = &mut self.order.learnt;
                learnt.stopping.extend((blocks.end < unordered.end()).then_some(operand));
                // To fail an assertion is a fault and no exit, and faults keep our order.
                if stop.cause == Cause::Halt && failures == self.recorder.failures {
                    let earlier = unordered.starts[..number].iter();
                    learnt.before_exit.extend(earlier.map(|start| (frame.id, *start)));
                }
            }
            let after = || frame.pending.get(blocks.end).map(|state| state.guard.expr);
            if let Some(before) = before.filter(|before| Some(before.guard.expr) != after()) {
                self.run_later_first(frame, unordered, number + 1, before);
            }
        }
    }

    /// What an operand reaches is no witness's, if a later one may come first and exit.
    fn run_operand(&mut self, operand: OperandId, code: impl FnOnce(&mut Self)) {
        if !self.order.learnt.before_exit.contains(&operand) {
            return code(self);
        }
        let run = &mut self.run;
        let (before, is_skipped) =
            (run.faults.crashed, run.perhaps(Expr::TRUE, run.gap(UNSPECIFIED)));
        let masked = run.graph.or(before, is_skipped);
        run.faults.crashed = masked;
        code(self);
        if self.run.faults.crashed == masked {
            self.run.faults.crashed = before;
        }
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
        let Some(expression) = self.order.innermost(&mut self.run) else { return };
        let waiting = mem::take(&mut frame.pending);
        let mut code = |this: &mut Self, state| {
            frame.pending.insert(unordered.starts[first], state);
            this.run_operands(frame, unordered, first);
        };
        if self.run.is_concrete {
            let (stopped, faults) = (self.run.stopped.take(), self.run.faults);
            let pass = mem::replace(&mut self.recorder.pass, Pass::Trial);
            self.run.faults.undefined = Expr::FALSE;
            code(self, state);
            (self.run.stopped, self.recorder.pass) = (stopped, pass);
            self.run.faults = faults;
        } else {
            self.aside(state, expression.gap.clone(), code);
        }
        frame.pending = waiting;
        // They are about to run again, and do not conflict with themselves.
        self.order.rewind(expression);
    }
}
