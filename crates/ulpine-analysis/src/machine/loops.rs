//! Loops: some passes as they are, and then a cut that stands for all the later ones.
//!
//! At the cut, all that a pass can change becomes unknown, and one more pass runs from there. For
//! k-induction, k passes come before that one. They are *hypotheses*: a run that is past the cut
//! has just been through k passes, and has neither left the loop nor reached the goal in them.

use std::collections::{BTreeSet, VecDeque};
use std::mem;

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::changes::Changes;
use super::control::Frame;
use super::{Machine, State};

/// For each pass that the bound allows, a loop gets this many that no run leaves it in.
const FREE_PASSES: u32 = 64;

/// A function, and the first block of one of its loops.
pub type LoopId = (FunctionId, usize);

/// Which loops to cut early, for induction.
#[derive(Clone, Copy)]
pub struct Induction<'a> {
    pub loops: &'a BTreeSet<LoopId>,
    /// The hypotheses of each one that is not inside another.
    pub depth: u32,
}

/// One cut of a loop, with what it takes to prove a property of the values at the loop's head.
pub struct Cut {
    /// The run is past the cut.
    pub passed: Expr,
    /// The property may be taken to hold at these, which begin with the unknown state…
    pub assumed: Vec<Head>,
    /// …if it is shown at these, which are the last heads before the cut, and the one after it.
    pub shown: Vec<Head>,
}

pub struct Head {
    pub when: Expr,
    /// The numbers that the loop changes, in one order for all the heads of a cut.
    pub values: Vec<Expr>,
}

/// What the code that is running stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pass {
    Real,
    Hypothesis,
    /// It runs only to see what it changes.
    Trial,
}

/// A loop, and all the loops that begin after it.
#[derive(Clone, Copy)]
struct Nest<'a>(&'a Loop, &'a [Loop]);

impl<'a> Machine<'a> {
    pub(super) fn run_loop(&mut self, frame: &mut Frame<'a>, this: &'a Loop, inner: &'a [Loop]) {
        let (id, outer) = ((frame.id, this.blocks.start), self.induction);
        let depth = outer.filter(|induction| induction.loops.contains(&id)).map(|it| it.depth);
        if let Some(induction) = self.induction.as_mut().filter(|_| depth.is_some()) {
            induction.depth = 0;
        }
        let unrolled = self.unroll(frame, Nest(this, inner), depth);
        if unrolled.is_some() || self.trace.exhausted {
            self.trace.long_loops.insert(id);
        }
        if let Some((heads, passes)) = unrolled {
            let gap = Gap { cause: Cause::Loop(passes - 1), at: this.span };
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
        let outside = |frame: &Frame| -> Vec<Expr> {
            let waiting = frame.pending.iter().filter(|(block, _)| !this.blocks.contains(block));
            waiting.map(|(_, state)| state.guard.expr).collect()
        };
        // The first pass is often unlike the rest, so it is no part of an induction.
        let (bound, mut free) = match depth {
            Some(depth) => (depth + 1, 0),
            None if self.is_concrete() => (self.limits.unwind, u32::MAX),
            None if this.endless => (self.limits.unwind, 0),
            None => (self.limits.unwind, self.limits.unwind.saturating_mul(FREE_PASSES)),
        };
        let (mut counted, mut passes, mut heads) = (0, 0u32, VecDeque::new());
        while counted <= bound {
            let before = outside(frame);
            self.run_blocks(frame, this.blocks.clone(), inner);
            let state = frame.pending.get(&this.blocks.start)?;
            passes = passes.saturating_add(1);
            if free > 0 && outside(frame) == before {
                free -= 1;
                continue;
            }
            counted += 1;
            heads.push_back(state.clone());
            if heads.len() > depth.unwrap_or(0).max(1) as usize + 1 {
                heads.pop_front();
            }
        }
        frame.pending.remove(&this.blocks.start);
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
        self.doubt(last.guard.expr, gap.clone());
        let mut changes = Changes::new(self.allocations.len());
        for earlier in heads {
            self.note_changes(&mut changes, &earlier.memory, &last.memory);
        }
        let start = self.any_later_state(frame, nest, last, &mut changes, &gap);
        let passed = self.trace.graph.beyond_witnesses(gap);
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
            self.trace.cuts.push(Cut { passed, assumed, shown });
        }
        // The passes that were set aside did not say so when they ran out of room.
        self.step(last);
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
            self.forget(&mut state.memory, changes, gap);
            let (undefined, crashed) = (self.undefined, self.crashed);
            let after = self.pass(frame, nest, state.clone(), Pass::Trial);
            (self.undefined, self.crashed) = (undefined, crashed);
            if !after.is_some_and(|after| self.note_changes(changes, &state.memory, &after.memory))
            {
                return state;
            }
        }
    }

    /// The state back at the head. Only a real pass lets runs leave the loop.
    fn pass(
        &mut self,
        frame: &mut Frame<'a>,
        Nest(this, inner): Nest<'a>,
        state: State,
        pass: Pass,
    ) -> Option<State> {
        let (head, outer) = (this.blocks.start, self.pass);
        let waiting = (pass != Pass::Real).then(|| mem::take(&mut frame.pending));
        frame.pending.insert(head, state);
        self.pass = pass.max(outer);
        self.run_blocks(frame, this.blocks.clone(), inner);
        self.pass = outer;
        let after = frame.pending.remove(&head);
        if let Some(waiting) = waiting {
            frame.pending = waiting;
        }
        after
    }

    fn head(&mut self, state: &State, changes: &Changes) -> Head {
        Head { when: state.guard.expr, values: self.changing_numbers(&state.memory, changes) }
    }
}
