//! One instruction.

use smallvec::SmallVec;
use ulpine_ir::gap::Cause;
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::control::Frame;
use super::extent::{WHOLE, extent_of, first_bytes};
use super::memory::Contents;
use super::pointer::{Pointer, Target};
use super::scalar::Scalar;
use super::{Machine, State};

impl<'a> Machine<'a> {
    pub(super) fn execute(
        &mut self,
        frame: &mut Frame<'a>,
        instruction: &Instruction,
        mut state: State,
    ) -> Option<State> {
        match instruction {
            Instruction::Set(register, Computation::LoadVolatile { place, reading, draw }) => {
                let value = self.load_volatile(frame, place, *reading, *draw, &mut state);
                frame.registers[register.0] = value.rounded();
            }
            Instruction::Set(register, computation) => {
                frame.registers[register.0] = self.compute(frame, computation, &state);
            }
            Instruction::Store(place, value) => {
                let value = self.operand(frame, *value);
                let to = self.locate(frame, place, Some(self.size_of(&value)), &state);
                self.note_writes(&to, 0..8 * self.size_of(&value));
                self.store(&mut state.memory, &to, 0, &value);
            }
            Instruction::StoreBits(place, bits, value) => {
                let value = self.operand(frame, *value).expr();
                let to = self.locate(frame, place, Some(bits.bytes()), &state);
                self.note_writes(&to, extent_of(*bits));
                self.store_bits(&mut state.memory, &to, *bits, value);
            }
            Instruction::Copy { to, from, size } => {
                let size = self.operand(frame, *size).expr().constant().map(|size| size as u64);
                let [from, to] = [from, to].map(|place| self.locate(frame, place, size, &state));
                self.copy(&mut state.memory, &to, &from, size);
                self.allow_for_changing_source(&mut state.memory, &to, &from);
                self.disturb_copy(&mut state.memory, &to, &from, size);
                self.note_writes(&to, first_bytes(size));
            }
            Instruction::Fill { to, byte, size } => {
                let size = self.operand(frame, *size).expr().constant().map(|size| size as u64);
                let (to, byte) = (self.locate(frame, to, size, &state), self.operand(frame, *byte));
                self.note_writes(&to, first_bytes(size));
                self.fill(&mut state.memory, &to, byte.expr(), size);
            }
            Instruction::Clear(variable) => {
                state.memory.set(frame.object(*variable), Contents::zero())
            }
            Instruction::Forget(variable, gap) => {
                self.note_write(frame.object(*variable), WHOLE);
                state.memory.set(frame.object(*variable), self.unknown_contents(gap.clone()));
            }
            Instruction::Clobber { gap, calls } => {
                self.run_unknown_code(&mut state, gap.clone(), *calls);
            }
            Instruction::CallStub(gap) => self.interfere(&mut state, gap.clone(), true),
            Instruction::Barrier(gap) => self.interfere(&mut state, gap.clone(), false),
            Instruction::Print(_) | Instruction::Event(..) => {
                unreachable!("a complete program has none")
            }
            Instruction::Unordered(number) => {
                self.run_unordered(frame, &frame.function.unordered[*number], state);
                return None;
            }
            Instruction::Doubt(condition, gap) => {
                let condition = self.operand(frame, *condition).expr();
                let when = self.trace.graph.and(state.guard.expr, condition);
                self.doubt(when, gap.clone());
            }
            Instruction::Aligned(pointer, bytes) => {
                let pointer = self.operand(frame, *pointer);
                self.require_alignment(pointer.pointer(), *bytes, state.guard.expr);
            }
            Instruction::Buffer { place, size, gap } => {
                let (buffer, size) =
                    (self.resolve(frame, place), self.operand(frame, *size).expr());
                self.lend(&buffer, size, place.probe, gap, &state);
            }
            Instruction::Overwrite(buffer, gap) => {
                let buffer = self.operand(frame, *buffer);
                self.overwrite(&mut state.memory, buffer.pointer(), gap);
            }
            Instruction::Disjoint(pointers, size) => {
                let [a, b] = pointers.map(|pointer| self.operand(frame, pointer));
                let size = self.operand(frame, *size).expr();
                self.require_disjoint([a.pointer(), b.pointer()], size, state.guard.expr);
            }
            Instruction::CallThrough { callee, arguments, result } => {
                return self.call_through(frame, callee, arguments, *result, state);
            }
            Instruction::Allocate { manner, size, result } => {
                let size = self.operand(frame, *size).expr();
                let pointer = Scalar::Pointer(self.allocate(frame, manner, size, &mut state));
                let to =
                    self.locate(frame, &(*result).into(), Some(self.size_of(&pointer)), &state);
                self.store(&mut state.memory, &to, 0, &pointer);
            }
            Instruction::Free(place) => {
                let block = self.resolve(frame, place);
                self.free(&block, Expr::TRUE, place.probe, &mut state);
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
                    self.note_guard(*probe, &state.guard);
                }
                if let Some(kind) = undefined {
                    self.undefined(when, Cause::Undefined(*kind));
                }
            }
            Instruction::ShiftWraps(condition) => {
                let condition = self.operand(frame, *condition).expr();
                let when = self.trace.graph.and(state.guard.expr, condition);
                self.wrap_shift(when);
            }
            Instruction::Assume(condition) => {
                let condition = self.operand(frame, *condition).expr();
                self.note_assumption(state.guard.expr, condition);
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
            Computation::Float(step, args) => {
                let args: SmallVec<[_; 4]> =
                    args.iter().map(|arg| self.operand(frame, *arg)).collect();
                self.float_step(step, &args)
            }
            Computation::Libm(function, args) => {
                let args: SmallVec<[_; 2]> =
                    args.iter().map(|arg| self.operand(frame, *arg)).collect();
                self.libm(*function, &args)
            }
            Computation::Load(place, shape) => {
                self.look(frame, place, Reading::Whole(*shape), state)
            }
            Computation::LoadBits(place, bits) => {
                self.look(frame, place, Reading::Bits(*bits), state)
            }
            Computation::LoadVolatile { .. } => unreachable!("it may change the state"),
            Computation::Truth(byte) => {
                let byte = self.operand(frame, *byte).expr();
                Scalar::Word(self.truth_in(byte, state.guard.expr))
            }
            Computation::Function(id) => Scalar::Pointer(Pointer::to(Target::Function(*id))),
            Computation::Device(address) => {
                let address = self.operand(frame, *address).expr();
                Scalar::Pointer(self.device(address))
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
                Scalar::Word(self.same_pointer(a.pointer(), b.pointer(), state))
            }
            Computation::Distance(a, b) => {
                let [a, b] = [a, b].map(|pointer| self.operand(frame, *pointer));
                Scalar::Word(self.distance(a.pointer(), b.pointer(), state))
            }
        }
    }

    fn look(&mut self, frame: &Frame, place: &Place, reading: Reading, state: &State) -> Scalar {
        let from = self.locate(frame, place, Some(self.bytes_read(reading)), state);
        self.fetch(state, &from, reading)
    }

    pub(super) fn operand(&mut self, frame: &Frame, operand: Operand) -> Scalar {
        match operand {
            Operand::Register(register) => frame.registers[register.0].clone(),
            Operand::Constant(constant) => self.computed(constant),
            Operand::Null => Scalar::Pointer(Pointer::to(Target::Null)),
        }
    }
}
