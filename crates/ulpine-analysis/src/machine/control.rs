//! Calls, blocks and loops.

use std::collections::BTreeMap;
use std::ops::Range;

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::memory::{Contents, Object};
use super::scalar::Scalar;
use super::{Machine, State};

const MAX_NODES: usize = 400_000;

pub(super) struct Frame<'a> {
    number: u32,
    pub id: FunctionId,
    pub function: &'a Function,
    pub registers: Vec<Scalar>,
    /// The states that wait at the start of blocks.
    pub pending: BTreeMap<usize, State>,
}

impl Frame<'_> {
    pub(super) fn object(&self, variable: Variable) -> Object {
        match variable {
            Variable::Local(local) => Object::Local { call: self.number, function: self.id, local },
            Variable::Global(global) => Object::Global(global),
        }
    }
}

impl<'a> Machine<'a> {
    /// Runs the body of a function, however deep the call.
    pub(super) fn activate(
        &mut self,
        id: FunctionId,
        arguments: Vec<Contents>,
        mut state: State,
    ) -> Option<(State, Contents)> {
        let function = &self.program.functions[id.0];
        self.calls += 1;
        let registers = vec![Scalar::Word(Expr::FALSE); function.registers];
        let mut frame =
            Frame { number: self.calls, id, function, registers, pending: BTreeMap::new() };
        for (position, argument) in arguments.into_iter().enumerate() {
            state.memory.set(frame.object(Variable::Local(LocalId::parameter(position))), argument);
        }
        let result = frame.object(Variable::Local(LocalId::RESULT));
        state
            .memory
            .set(result, self.unknown_contents(Gap { cause: Cause::NoResult, at: function.span }));
        frame.pending.insert(0, state);
        self.stack.push((frame.number, id));
        self.run_blocks(&mut frame, 0..function.blocks.len(), &function.loops);
        self.stack.pop();
        let mut state = frame.pending.remove(&function.blocks.len())?;
        let result = state.memory.get(result);
        state.memory.release(frame.number);
        Some((state, result))
    }

    /// Runs the blocks in order, so that all the ways into one have merged before it runs.
    pub(super) fn run_blocks(
        &mut self,
        frame: &mut Frame<'a>,
        mut blocks: Range<usize>,
        mut loops: &'a [Loop],
    ) {
        while let Some((&block, _)) = frame.pending.range(blocks.clone()).next() {
            loops = &loops[loops.iter().take_while(|passed| passed.blocks.end <= block).count()..];
            match loops.split_first().filter(|(outer, _)| outer.blocks.contains(&block)) {
                Some((outer, inner)) => {
                    self.run_loop(frame, outer, inner);
                    blocks.start = outer.blocks.end;
                }
                None => {
                    self.run_block(frame, block);
                    blocks.start = block + 1;
                }
            }
        }
    }

    fn run_block(&mut self, frame: &mut Frame<'a>, index: usize) -> Option<()> {
        let block = &frame.function.blocks[index];
        let mut state = frame.pending.remove(&index)?;
        if !self.is_concrete() {
            self.trace.visited.insert((frame.id, index));
        }
        for (instruction, span) in &block.instructions {
            self.at = *span;
            self.step(&state)?;
            state = self.execute(frame, instruction, state)?;
        }
        self.at = block.exit_span;
        self.step(&state)?;
        match &block.exit {
            Exit::Jump(to) => self.send(frame, Some(state), *to),
            Exit::Branch(condition, yes, no) => {
                let condition = self.operand(frame, *condition).expr();
                let (if_true, if_false) = self.branch(state, condition);
                self.send(frame, if_true, *yes);
                self.send(frame, if_false, *no);
            }
            Exit::Halt if state.guard.expr == Expr::TRUE => self.stop(Cause::Halt),
            Exit::Halt => {}
            Exit::Lost(gap) => {
                self.lose(state.guard.expr, gap.clone(), None);
                if state.guard.expr == Expr::TRUE {
                    self.at = gap.at;
                    self.stop(gap.cause.clone());
                }
            }
        }
        Some(())
    }

    /// Counts a step, and says whether the run goes on.
    pub(super) fn step(&mut self, state: &State) -> Option<()> {
        self.trace.steps += 1;
        if self.trace.steps > self.limits.steps || self.trace.graph.len() > MAX_NODES {
            self.trace.exhausted = true;
            self.lose(state.guard.expr, self.gap(Cause::TooLong), None);
            self.stop(Cause::TooLong);
            return None;
        }
        self.trace.stopped.is_none().then_some(())
    }

    fn send(&mut self, frame: &mut Frame, state: Option<State>, BlockId(to): BlockId) {
        let Some(state) = state else { return };
        let state = match frame.pending.remove(&to) {
            Some(waiting) => self.join(waiting, state),
            None => state,
        };
        frame.pending.insert(to, state);
    }
}
