//! Loops: some passes as they are, and then a cut that stands for all the later ones.
//!
//! At the cut, all that a pass can change becomes unknown, and one more pass runs from there. For
//! k-induction, k passes come before that one. They are *hypotheses*: a run that is past the cut
//! has just been through k passes, and has neither left the loop nor reached the goal in them.

use std::collections::VecDeque;
use std::mem;

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;

use super::Interpreter;
use crate::machine::changes::Changes;
use crate::machine::frame::{Frame, State};
use crate::machine::recorder::Pass;
use crate::machine::trace::{Cut, Head};
use crate::machine::tuning::FREE_PASSES;

/// A loop, and all the loops that begin after it.
#[derive(Clone, Copy)]
pub(super) struct Nest<'a>(pub &'a Loop, &'a [Loop]);

impl<'a> Interpreter<'a> {
    pub(super) fn run_loop(&mut self, frame: &mut Frame<'a>, this: &'a Loop, inner: &'a [Loop]) {
        let (id, outer) = ((frame.id, this.blocks.start), self.induction);
        let depth = outer.filter(|induction| induction.loops.contains(&id)).map(|it| it.depth);
        if let Some(induction) = self.induction.as_mut().filter(|_| depth.is_some()) {
            induction.depth = 0;
        }
        let unrolled = self.unroll(frame, Nest(this, inner), depth);
        if unrolled.is_some() || self.recorder.trace.exhausted {
            self.recorder.trace.long_loops.insert(id);
        }
        if let Some((heads, passes)) = unrolled {
            if !self.run.is_concrete && self.recorder.pass == Pass::Real {
                self.recorder.trace.truncated.push((id, heads[heads.len() - 1].guard.expr));
            }
            let is_driver = self.entry.program.sequence_of(frame.id).is_some();
            let cause = if is_driver { Cause::Steps } else { Cause::Loop };
            let gap = Gap { cause: cause(passes - 1), at: this.span };
            self.cut_loop(frame, Nest(this, inner), &heads, depth, gap);
        }
        self.induction = outer;
    }

    /// If some run is still in the loop, the last states at its head and the number of passes.
    fn unroll(
        &mut self,
        frame: &mut Frame<'a>,
        Nest(this, inner): Nest<'a>,
        depth: Option<u32>,
    ) -> Option<(Vec<State>, u32)> {
        // The first pass is often unlike the rest, so it is no part of an induction.
        let (bound, mut free) = match depth {
            Some(depth) => (depth + 1, 0),
            None if self.run.is_concrete => (self.limits.unwind, u32::MAX),
            None if this.endless => (self.limits.unwind, 0),
            None => (self.limits.unwind, self.limits.unwind.saturating_mul(FREE_PASSES)),
        };
        let (mut counted, mut passes, mut heads) = (0, 0u32, VecDeque::new());
        let (id, mut heard) = ((frame.id, this.blocks.start), Vec::new());
        let keeps_history = self.lives_in(id);
        while counted <= bound {
            let before: Vec<_> = frame.pending.outside(&this.blocks).collect();
            self.run.charge(before.len());
            if keeps_history {
                self.begin_pass();
            }
            self.run_blocks(frame, this.blocks.clone(), inner);
            if keeps_history {
                heard.extend(self.end_pass(frame, this.blocks.start));
                if let Some(asked) = self.repetition.filter(|it| it.cycle.period == heard.len()) {
                    self.repeat(frame, Nest(this, inner), mem::take(&mut heard), asked);
                }
            }
            let state = frame.pending.get(this.blocks.start)?;
            passes = passes.saturating_add(1);
            if free > 0 && frame.pending.outside(&this.blocks).eq(before) {
                free -= 1;
                continue;
            }
            counted += 1;
            heads.push_back(state.clone());
            if heads.len() > depth.unwrap_or(0).max(1) as usize + 1 {
                heads.pop_front();
            }
        }
        frame.pending.remove(this.blocks.start);
        Some((heads.into(), passes))
    }

    fn cut_loop(
        &mut self,
        frame: &mut Frame<'a>,
        nest: Nest<'a>,
        heads: &[State],
        depth: Option<u32>,
        gap: Gap,
    ) {
        let last = &heads[heads.len() - 1];
        self.run.doubt(last.guard.expr, gap.clone());
        let mut changes = Changes::new(self.cells.objects.allocations.len(), self.run.used.inputs);
        for earlier in heads {
            changes.note(&mut self.run, &mut self.cells, &earlier.memory, &last.memory);
        }
        let start = self.any_later_state(frame, nest, last, &mut changes, &gap);
        let passed = self.run.graph.beyond_witnesses(gap);
        let (mut state, mut assumed) = (self.split(start, passed).0, Vec::new());
        let hypotheses = depth.unwrap_or(0) as usize;
        for number in 0..=hypotheses {
            let Some(before) = state else { break };
            assumed.extend(depth.map(|_| self.head(&before, &changes)));
            let pass = if number < hypotheses { Pass::Hypothesis } else { Pass::Real };
            state = self.pass(frame, nest, before, pass);
        }
        if depth.is_some() {
            let shown = heads[heads.len() - hypotheses - 1..].iter().chain(&state);
            let shown = shown.map(|state| self.head(state, &changes)).collect();
            let lasts = nest.0.endless || self.entry.program.sequence_of(frame.id).is_some();
            let members = lasts.then(|| changes.members(&self.run, &self.cells));
            let at = nest.0.span;
            self.recorder.trace.cuts.push(Cut { passed, assumed, shown, at, members });
        }
        // The passes that were set aside did not say so when they ran out of room.
        self.step(last.guard.expr);
    }

    /// The state with so much unknown that a pass changes nothing else.
    fn any_later_state(
        &mut self,
        frame: &mut Frame<'a>,
        nest: Nest<'a>,
        last: &State,
        changes: &mut Changes,
        gap: &Gap,
    ) -> State {
        loop {
            let mut state = last.clone();
            changes.forget(&mut self.run, &mut self.cells, &mut state.memory, gap);
            let faults = self.run.faults;
            let after = self.pass(frame, nest, state.clone(), Pass::Trial);
            self.run.faults = faults;
            let (run, cells) = (&mut self.run, &mut self.cells);
            if !after.is_some_and(|after| changes.note(run, cells, &state.memory, &after.memory)) {
                return state;
            }
        }
    }

    /// The state back at the head. Only a real pass lets runs leave the loop.
    pub(super) fn pass(
        &mut self,
        frame: &mut Frame<'a>,
        Nest(this, inner): Nest<'a>,
        state: State,
        pass: Pass,
    ) -> Option<State> {
        let (head, outer) = (this.blocks.start, self.recorder.pass);
        let waiting = (pass != Pass::Real).then(|| mem::take(&mut frame.pending));
        frame.pending.insert(head, state);
        self.recorder.pass = pass.max(outer);
        self.run_blocks(frame, this.blocks.clone(), inner);
        self.recorder.pass = outer;
        let after = frame.pending.remove(head);
        if let Some(waiting) = waiting {
            frame.pending = waiting;
        }
        after
    }

    fn head(&mut self, state: &State, changes: &Changes) -> Head {
        let values = changes.numbers(&mut self.run, &mut self.cells, &state.memory);
        Head { when: state.guard.expr, values, inputs: self.run.used.inputs }
    }
}
