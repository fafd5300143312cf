//! One instruction.

use smallvec::SmallVec;

use super::control::Frame;
use super::memory::Contents;
use super::pointer::{Pointer, Target};
use super::scalar::Scalar;
use super::{Machine, State};
use crate::formula::Sort;
use crate::gap::Cause;
use crate::ir::*;

impl<'a> Machine<'a> {
    pub(super) fn execute(
        &mut self,
        frame: &mut Frame,
        instruction: &Instruction,
        mut state: State,
    ) -> Option<State> {
        match instruction {
            Instruction::Set(register, computation) => {
                frame.registers[register.0] = self.compute(frame, computation, &state);
            }
            Instruction::Store(place, value) => {
                let value = self.operand(frame, *value);
                let to = self.locate(frame, place, Some(self.size_of(&value)), &state);
                self.store(&mut state.memory, &to, 0, &value);
            }
            Instruction::Copy { to, from, size } => {
                let size = self.operand(frame, *size).expr().constant().map(|size| size as u64);
                let [from, to] = [from, to].map(|place| self.locate(frame, place, size, &state));
                self.copy(&mut state.memory, &to, &from, size);
            }
            Instruction::Fill { to, byte, size } => {
                let size = self.operand(frame, *size).expr().constant().map(|size| size as u64);
                let (to, byte) = (self.locate(frame, to, size, &state), self.operand(frame, *byte));
                self.fill(&mut state.memory, &to, byte.expr(), size);
            }
            Instruction::Clear(variable) => {
                state.memory.set(frame.object(*variable), Contents::zero())
            }
            Instruction::Forget(variable, gap) => {
                state.memory.set(frame.object(*variable), self.unknown_contents(gap.clone()));
            }
            Instruction::Clobber { gap, calls } => {
                if *calls && !self.entry.callbacks.is_empty() {
                    self.lose(state.guard.expr, gap.clone(), Some(self.entry.callbacks.clone()));
                }
                self.clobber(&mut state.memory, gap.clone());
            }
            Instruction::Call { function, arguments, result } => {
                let object = |local: &LocalId| frame.object(Variable::Local(*local));
                let arguments =
                    arguments.iter().map(|local| state.memory.take(object(local))).collect();
                let (mut state, contents) = self.call(*function, arguments, state)?;
                state.memory.set(object(result), contents);
                return Some(state);
            }
            Instruction::Check { condition, probe, undefined, shown } => {
                let condition = self.operand(frame, *condition).expr();
                let when = self.trace.graph.and(state.guard.expr, condition);
                if let Some(probe) = probe {
                    let value = |operand: &Operand| match operand {
                        Operand::Register(register) => {
                            frame.registers[register.0].expr().constant()
                        }
                        _ => None,
                    };
                    self.reach(*probe, when, || shown.iter().map(value).collect());
                }
                if let Some(kind) = undefined {
                    self.undefined(when, Cause::Undefined(*kind));
                }
            }
            Instruction::Assume(condition) => {
                let condition = self.operand(frame, *condition).expr();
                return self.split(state, condition).0;
            }
        }
        Some(state)
    }

    fn compute(&mut self, frame: &Frame, computation: &Computation, state: &State) -> Scalar {
        match computation {
            Computation::Apply(op, args) => {
                let args: SmallVec<[_; 4]> =
                    args.iter().map(|arg| self.operand(frame, *arg)).collect();
                self.apply(*op, &args)
            }
            Computation::Load(place, shape) => {
                let from =
                    self.locate(frame, place, Some(shape.size(&self.program.types.target)), state);
                let value = self.load(&state.memory, &from, 0, *shape);
                if let Some(gap) =
                    self.gap_of(&value).filter(|gap| gap.cause == Cause::Uninitialised)
                {
                    self.doubt(state.guard.expr, gap.clone());
                }
                value
            }
            Computation::Address(place) => Scalar::Pointer(self.address(frame, place, state)),
            Computation::Unknown(shape, gap) => self.unknown(*shape, gap.clone()),
            Computation::Draw(draw) => self.draw(*draw, state.guard.expr),
            Computation::SignBit(float) => {
                let float = self.operand(frame, *float);
                Scalar::Word(self.sign_bit(&float))
            }
            Computation::CompilerChoice(gap) => {
                let new = || self.trace.graph.unknown(Sort::Bool, gap.clone());
                Scalar::Word(*self.choices.entry(gap.cause.clone()).or_insert_with(new))
            }
            Computation::SamePointer(a, b) => {
                let [a, b] = [a, b].map(|pointer| self.operand(frame, *pointer));
                Scalar::Word(self.same_pointer(a.pointer(), b.pointer()))
            }
            Computation::Distance(a, b) => {
                let [a, b] = [a, b].map(|pointer| self.operand(frame, *pointer));
                Scalar::Word(self.distance(a.pointer(), b.pointer()))
            }
        }
    }

    pub(super) fn operand(&mut self, frame: &Frame, operand: Operand) -> Scalar {
        match operand {
            Operand::Register(register) => frame.registers[register.0].clone(),
            Operand::Constant(constant) => self.computed(constant),
            Operand::Null => Scalar::Pointer(Pointer::to(Target::Null)),
        }
    }
}
