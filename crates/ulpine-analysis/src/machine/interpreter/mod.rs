//! Control flow. Blocks run in the order of the source, so all the ways into one have merged
//! before it runs.

mod call;
mod instruction;
mod loops;
mod operands;
mod passes;
mod repeat;
mod start;

use std::ops::Range;
use std::sync::atomic::Ordering;

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::access::Access;
use super::access::volatile::Volatiles;
use super::cells::Cells;
use super::entry::Entry;
use super::float::Floats;
use super::frame::{Frame, Pending, State};
use super::guard::Meeting;
use super::history::Repetition;
use super::limits::{Induction, Limits};
use super::memo::Memo;
use super::order::Order;
use super::recorder::Recorder;
use super::recursion::Recursion;
use super::run::{Phase, Run};
use super::scalar::Scalar;
use super::tuning::{MAX_NODES, POLL_STEPS};

struct Interpreter<'a> {
    entry: &'a Entry<'a>,
    limits: Limits<'a>,
    induction: Option<Induction<'a>>,
    repetition: Option<Repetition<'a>>,
    run: Run<'a>,
    recorder: Recorder,
    floats: Floats,
    cells: Cells<'a>,
    order: Order,
    volatiles: Volatiles,
    recursion: Recursion,
    memo: Memo,
    /// Calls with outsized trees are not followed, as they have proved too long.
    skips_outsized: bool,
    /// The count of steps at which the limits are next looked at.
    next_poll: u64,
    /// What calls that have returned had allocated, for later ones to use.
    spare: Vec<(Vec<Scalar>, Pending)>,
}

/// The states in which a condition is true and false.
type Sides = (Option<State>, Option<State>);

impl<'a> Interpreter<'a> {
    #[inline]
    fn access(&mut self) -> Access<'_, 'a> {
        let Interpreter { entry, run, recorder, cells, order, .. } = self;
        Access { entry, run, recorder, cells, order }
    }

    /// `loops` are those that do not begin before the blocks.
    fn run_blocks(
        &mut self,
        frame: &mut Frame<'a>,
        mut blocks: Range<usize>,
        mut loops: &'a [Loop],
    ) {
        while let Some(block) = frame.pending.first_in(&blocks) {
            loops = &loops[loops.iter().take_while(|passed| passed.blocks.end <= block).count()..];
            match loops.split_first() {
                Some((outer, inner)) if outer.blocks.contains(&block) => {
                    self.run_loop(frame, outer, inner);
                    blocks.start = outer.blocks.end;
                }
                next => {
                    let end =
                        next.map_or(blocks.end, |(next, _)| next.blocks.start.min(blocks.end));
                    blocks.start = block;
                    self.run_straight(frame, &mut blocks.start, end);
                    blocks.start += 1;
                }
            }
        }
    }

    /// Runs the state at this block, and on through those before `end` for as long as no other state
    /// is due first. Leaves in `index` the last block that ran.
    fn run_straight(&mut self, frame: &mut Frame<'a>, index: &mut usize, end: usize) -> Option<()> {
        let mut state = frame.pending.remove(*index)?;
        loop {
            let block = &frame.function.blocks[*index];
            if !self.run.is_concrete {
                self.recorder.trace.visited.insert((frame.id, *index));
            }
            for (instruction, span) in &block.instructions {
                self.run.at = *span;
                self.step(state.guard.expr)?;
                self.execute(frame, instruction, &mut state)?;
            }
            self.run.at = block.exit_span;
            self.step(state.guard.expr)?;
            let BlockId(next) = match block.exit {
                Exit::Jump(to) => to,
                Exit::Branch(condition, yes, no) => match frame.number(condition) {
                    Expr::TRUE => yes,
                    Expr::FALSE => no,
                    condition => {
                        let at = (self.run.phase == Phase::Running).then_some(self.run.at);
                        let [if_true, if_false] = self.fork(state, condition, at);
                        self.send(frame, if_true, yes.0);
                        self.send(frame, if_false, no.0);
                        return None;
                    }
                },
                Exit::Halt => return self.end(state.guard.expr, self.run.gap(Cause::Halt)),
                Exit::Lost(ref gap) => {
                    self.recorder.lose(&mut self.run, state.guard.expr, gap.clone(), None);
                    return self.end(state.guard.expr, gap.clone());
                }
            };
            if !(*index + 1..end).contains(&next)
                || frame.pending.first_in(&(*index..next + 1)).is_some()
            {
                self.send(frame, state, next);
                return None;
            }
            *index = next;
        }
    }

    /// A state goes no further. If it is the only one, the run has ended for this reason.
    fn end(&mut self, guard: Expr, gap: Gap) -> Option<()> {
        if guard == Expr::TRUE {
            self.run.at = gap.at;
            self.run.stop(gap.cause);
        }
        None
    }

    /// Counts a step, and says whether the state with this guard goes on.
    #[inline]
    fn step(&mut self, guard: Expr) -> Option<()> {
        self.run.steps += 1;
        if self.run.steps > self.next_poll || self.run.graph.len() > MAX_NODES {
            self.poll(guard)?;
        }
        self.run.stopped.is_none().then_some(())
    }

    #[cold]
    fn poll(&mut self, guard: Expr) -> Option<()> {
        let (run, Limits { steps, stop, .. }) = (&mut self.run, self.limits);
        if run.steps > steps
            || run.graph.len() > MAX_NODES
            || stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
        {
            self.recorder.trace.exhausted = true;
            self.recorder.abandon(run, guard, run.gap(Cause::TooLong));
            return None;
        }
        self.next_poll = steps.min(run.steps + POLL_STEPS);
        Some(())
    }

    fn send(&mut self, frame: &mut Frame, mut state: State, block: usize) {
        if let Some(waiting) = frame.pending.remove(block) {
            state = self.join(waiting, state);
        }
        frame.pending.insert(block, state);
    }

    fn split(&mut self, state: State, condition: Expr) -> Sides {
        match condition {
            Expr::TRUE => (Some(state), None),
            Expr::FALSE => (None, Some(state)),
            _ => self.fork(state, condition, None).map(Some).into(),
        }
    }

    /// As [`Interpreter::split`], for a condition that is not constant. It may have a place in the
    /// source.
    fn fork(
        &mut self,
        State { guard, memory }: State,
        condition: Expr,
        at: Option<Span>,
    ) -> [State; 2] {
        let [yes, no] = self.recorder.trace.forks.fork(&mut self.run.graph, guard, condition, at);
        self.run.charge(memory.page_count());
        [State { guard: yes, memory: memory.clone() }, State { guard: no, memory }]
    }

    /// One state for two that no run is in both of.
    fn join(&mut self, a: State, b: State) -> State {
        let (run, forks) = (&mut self.run, &mut self.recorder.trace.forks);
        let Meeting { guard, condition, swapped } =
            forks.meet(&mut run.graph, &mut run.steps, a.guard, b.guard);
        let (yes, no) = if swapped { (b, a) } else { (a, b) };
        State { guard, memory: self.cells.merge(run, condition, &yes.memory, &no.memory) }
    }

    /// Runs code that a proof must allow for and no witness runs, only for the goals in it.
    fn aside(&mut self, state: State, gap: Gap, code: impl FnOnce(&mut Self, State)) {
        let (happens, faults) = (self.run.graph.beyond_witnesses(gap), self.run.faults);
        if let (Some(state), _) = self.split(state, happens) {
            code(self, state);
        }
        self.run.faults = faults;
    }
}
