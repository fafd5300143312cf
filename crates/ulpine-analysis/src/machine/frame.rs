//! The state of a run at one place, and the registers and waiting states of one call.

use std::collections::VecDeque;
use std::ops::Range;

use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::guard::Guard;
use super::memory::Memory;
use super::object::{LocalObject, Object};
use super::pointer::{Pointer, Target};
use super::run::Run;
use super::scalar::Scalar;
use super::value;

#[derive(Clone)]
pub(super) struct State {
    pub guard: Guard,
    pub memory: Memory,
}

pub(super) struct Frame<'a> {
    pub id: FunctionId,
    pub function: &'a Function,
    /// The first local, which the others follow on the stack.
    pub first: LocalObject,
    /// Whether each local can be reached only by the plain accesses of this call.
    pub private: &'a [bool],
    pub registers: Vec<Scalar>,
    pub pending: Pending,
}

/// The states that wait at the start of blocks, in the order of the blocks.
#[derive(Default)]
pub(super) struct Pending(VecDeque<(usize, State)>);

impl State {
    /// Moves the state out, for code that does not hand it back in place.
    pub(super) fn take(&mut self) -> State {
        State { guard: self.guard, memory: std::mem::take(&mut self.memory) }
    }
}

impl Frame<'_> {
    #[inline]
    pub(super) fn is_private(&self, variable: Variable) -> bool {
        matches!(variable, Variable::Local(local) if self.private[local.0])
    }

    #[inline]
    pub(super) fn local(&self, LocalId(local): LocalId) -> Object {
        let local = local as u32;
        Object::Local(LocalObject { slot: self.first.slot + local, local, ..self.first })
    }

    #[inline]
    pub(super) fn object(&self, variable: Variable) -> Object {
        match variable {
            Variable::Local(local) => self.local(local),
            Variable::Global(global) => Object::Global(global),
        }
    }

    #[inline]
    pub(super) fn operand(&self, run: &mut Run, operand: Operand) -> Scalar {
        match operand {
            Operand::Register(register) => self.registers[register.0].clone(),
            Operand::Constant(constant) => value::computed(run, constant),
            Operand::Null => Scalar::Pointer(Pointer::to(Target::Null)),
        }
    }

    /// The value of an operand that is a number.
    #[inline]
    pub(super) fn number(&self, operand: Operand) -> Expr {
        match operand {
            Operand::Register(register) => self.registers[register.0].expr(),
            Operand::Constant(constant) => constant,
            Operand::Null => unreachable!("the lowering does no arithmetic on pointers"),
        }
    }

    pub(super) fn pointer(&self, operand: Operand) -> Pointer {
        match operand {
            Operand::Register(register) => self.registers[register.0].pointer().clone(),
            Operand::Constant(_) => unreachable!("the lowering follows only pointers"),
            Operand::Null => Pointer::to(Target::Null),
        }
    }
}

impl Pending {
    /// The first of these blocks at which a state waits.
    pub(super) fn first_in(&self, blocks: &Range<usize>) -> Option<usize> {
        let (block, _) = self.0.get(self.position(blocks.start))?;
        (*block < blocks.end).then_some(*block)
    }

    pub(super) fn get(&self, block: usize) -> Option<&State> {
        self.0.get(self.position(block)).filter(|it| it.0 == block).map(|(_, state)| state)
    }

    pub(super) fn remove(&mut self, block: usize) -> Option<State> {
        self.get(block)?;
        self.0.remove(self.position(block)).map(|(_, state)| state)
    }

    /// No state may be waiting there.
    pub(super) fn insert(&mut self, block: usize, state: State) {
        debug_assert!(self.get(block).is_none());
        self.0.insert(self.position(block), (block, state));
    }

    /// The guards of the states that wait outside these blocks.
    pub(super) fn outside(&self, blocks: &Range<usize>) -> impl Iterator<Item = Expr> {
        let waiting = self.0.iter().filter(|(block, _)| !blocks.contains(block));
        waiting.map(|(_, state)| state.guard.expr)
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    fn position(&self, block: usize) -> usize {
        self.0.partition_point(|(waiting, _)| *waiting < block)
    }
}
