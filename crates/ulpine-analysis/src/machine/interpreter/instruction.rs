//! One instruction.

use smallvec::SmallVec;
use ulpine_ir::gap::Cause;
use ulpine_ir::types::Shape;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::Interpreter;
use crate::check::Kind;
use crate::machine::access::{self, heap, validity, volatile};
use crate::machine::extent::WHOLE;
use crate::machine::frame::{Frame, State};
use crate::machine::memory::Contents;
use crate::machine::object::Object;
use crate::machine::pointer::{Pointer, Target};
use crate::machine::run::Run;
use crate::machine::scalar::Scalar;
use crate::machine::tuning::ENDLESS_STEPS;
use crate::machine::value::{self, bits};
use crate::machine::{address, cells, relation};

fn operands(run: &mut Run, frame: &Frame, args: &[Operand]) -> SmallVec<[Scalar; 4]> {
    args.iter().map(|arg| frame.operand(run, *arg)).collect()
}

impl<'a> Interpreter<'a> {
    /// `None` if the state does not go on to the next instruction.
    #[inline]
    pub(super) fn execute(
        &mut self,
        frame: &mut Frame<'a>,
        instruction: &Instruction,
        state: &mut State,
    ) -> Option<()> {
        match instruction {
            Instruction::Set(register, computation) => {
                frame.registers[register.0] = self.compute(frame, computation, state);
            }
            Instruction::Store(place, operand) => {
                let new = frame.operand(&mut self.run, *operand);
                match self.plain(frame, place, new.shape()) {
                    Some((object, at))
                        if !self.cells.objects.has_role(object, Role::Constant)
                            && self.cells.objects.shadow(object).is_none() =>
                    {
                        cells::write(&mut self.run, state.memory.get_mut(object), at, new);
                    }
                    _ => {
                        let (size, access) = (self.run.size(new.shape()), &mut self.access());
                        let to = access.locate(frame, place, Some(size), state);
                        access.assign(&mut state.memory, &to, &new);
                    }
                }
            }
            Instruction::Check { condition, probe, undefined, shown } => {
                let (run, mut when) = (&mut self.run, frame.number(*condition));
                if when != Expr::FALSE {
                    when = run.graph.and(state.guard.expr, when);
                    let value = |operand: &Operand| match operand {
                        Operand::Register(_) => Some(frame.number(*operand)),
                        _ => None,
                    };
                    if let Some(probe) = probe {
                        self.recorder
                            .reach(run, *probe, when, || shown.iter().map(value).collect());
                    }
                    if let Some(kind) = undefined {
                        run.undefined(when, Cause::Undefined(*kind));
                    }
                    let is_loop =
                        |probe: ProbeId| run.program.probes[probe.0].kind == Kind::EndlessLoop;
                    if when == Expr::TRUE && run.is_concrete && probe.is_some_and(is_loop) {
                        self.limits.steps = self.limits.steps.min(run.steps + ENDLESS_STEPS);
                    }
                }
                if let Some(probe) = probe {
                    self.recorder.note_guard(run, *probe, state.guard);
                }
            }
            Instruction::Call { function, arguments, result } => {
                let take = |local: &LocalId| state.memory.take(frame.local(*local));
                let arguments = arguments.iter().map(take).collect();
                let contents = self.call(*function, arguments, state)?;
                state.memory.set(frame.local(*result), contents);
            }
            Instruction::CallThrough { callee, arguments, result } => {
                *state = self.call_through(frame, callee, arguments, *result, state.take())?;
            }
            Instruction::Unordered(number) => {
                self.run_unordered(frame, &frame.function.unordered[*number], state.take());
                return None;
            }
            Instruction::Assume(condition) => {
                let condition = frame.number(*condition);
                self.recorder.note_assumption(&mut self.run, state.guard.expr, condition);
                *state = self.split(state.take(), condition).0?;
            }
            _ => self.execute_effect(frame, instruction, state),
        }
        Some(())
    }

    /// The less common instructions, none of which sets a register or ends a state.
    fn execute_effect(&mut self, frame: &Frame<'a>, instruction: &Instruction, state: &mut State) {
        let Interpreter { entry, run, recorder, cells, order, volatiles, limits, .. } = self;
        let access = &mut access::Access { entry, run, recorder, cells, order };
        let guard = state.guard.expr;
        let size_of = |size: &Operand| frame.number(*size).constant().map(|size| size as u64);
        match instruction {
            Instruction::StoreBits(place, field, new) => {
                let to = access.locate(frame, place, Some(field.bytes()), state);
                access.assign_bits(&mut state.memory, &to, *field, frame.number(*new));
            }
            Instruction::Copy { to, from, size } => {
                let [from, to] =
                    [from, to].map(|it| access.locate(frame, it, size_of(size), state));
                access.copy(&mut state.memory, &to, &from, size_of(size));
                volatiles.allow_for_source(access, &mut state.memory, &to, &from);
            }
            Instruction::Fill { to, byte, size } => {
                let to = access.locate(frame, to, size_of(size), state);
                access.fill(&mut state.memory, &to, frame.number(*byte), size_of(size));
            }
            Instruction::Clear(variable) => {
                state.memory.set(frame.object(*variable), Contents::zero())
            }
            Instruction::Forget(variable, gap) => {
                if !frame.is_private(*variable) {
                    access.note_write(frame.object(*variable), WHOLE);
                }
                state.memory.set(frame.object(*variable), access.cells.unknown(gap.clone()));
            }
            Instruction::Clobber { gap, calls } => {
                access.run_unknown_code(state, gap.clone(), *calls)
            }
            Instruction::CallStub(gap) => access.interfere(state, gap, true),
            Instruction::Barrier(gap) => access.interfere(state, gap, false),
            Instruction::Doubt(condition, gap) => {
                let when = access.run.graph.and(guard, frame.number(*condition));
                if when != Expr::FALSE {
                    access.run.doubt(when, gap.clone());
                }
            }
            Instruction::Aligned(pointer, bytes) => {
                validity::require_alignment(access, &frame.pointer(*pointer), *bytes, guard);
            }
            Instruction::Buffer { place, size, gap } => {
                let buffer = access.resolve(frame, place);
                validity::lend(access, &buffer, frame.number(*size), place.probe, gap, state);
            }
            Instruction::Overwrite(buffer, gap) => {
                validity::overwrite(access, &mut state.memory, &frame.pointer(*buffer), gap);
            }
            Instruction::Disjoint(pointers, size) => {
                let [a, b] = pointers.map(|pointer| frame.pointer(pointer));
                validity::require_disjoint(access.run, [&a, &b], frame.number(*size), guard);
            }
            Instruction::Allocate { manner, size, result } => {
                let pointer = heap::allocate(access, frame, manner, frame.number(*size), state);
                let contents = state.memory.get_mut(frame.local(*result));
                cells::write(access.run, contents, 0, Scalar::Pointer(pointer));
            }
            Instruction::Free(place) => {
                let block = access.resolve(frame, place);
                heap::free(access, &block, Expr::TRUE, place.probe, state);
            }
            Instruction::ShiftWraps(condition) => {
                let when = access.run.graph.and(guard, frame.number(*condition));
                access.recorder.note_shift(access.run, when, limits.shifts_wrap);
            }
            Instruction::Set(..)
            | Instruction::Store(..)
            | Instruction::Check { .. }
            | Instruction::Call { .. }
            | Instruction::CallThrough { .. }
            | Instruction::Unordered(_)
            | Instruction::Assume(_) => unreachable!("`execute` runs these"),
            Instruction::Print(_) | Instruction::Event(..) => {
                unreachable!("a complete program has none")
            }
        }
    }

    #[inline]
    fn compute(&mut self, frame: &Frame, computation: &Computation, state: &mut State) -> Scalar {
        let (run, guard) = (&mut self.run, state.guard.expr);
        match computation {
            Computation::Apply(op, args) => match args[..] {
                _ if value::keeps_nan_bits(*op) => {
                    let args = operands(run, frame, args);
                    value::apply(run, *op, &args)
                }
                [a] => value::compute(run, *op, &[frame.number(a)]),
                [a, b] => value::compute(run, *op, &[frame.number(a), frame.number(b)]),
                _ => {
                    let args: SmallVec<[_; 4]> = args.iter().map(|it| frame.number(*it)).collect();
                    value::compute(run, *op, &args)
                }
            },
            Computation::Float(step, args) => {
                let reached = || self.recorder.trace.reached.keys().copied().collect();
                let args = operands(run, frame, args);
                let result = self.floats.step(run, step, &args, reached);
                if let Some((when, gap)) = self.floats.lost.take() {
                    self.recorder.lose(run, when, gap, None);
                }
                result
            }
            Computation::Libm(function, args) => {
                let args = operands(run, frame, args);
                self.floats.call(run, *function, &args)
            }
            Computation::Load(place, shape) => match self.plain(frame, place, *shape) {
                Some((object, at)) => {
                    let held = self.cells.load(&mut self.run, &state.memory, object, at, *shape);
                    access::require_set(&mut self.run, guard, &held);
                    held
                }
                None => self.fetch(frame, place, Reading::Whole(*shape), state),
            },
            Computation::LoadBits(place, field) => {
                self.fetch(frame, place, Reading::Bits(*field), state)
            }
            &Computation::LoadVolatile { ref place, reading, draw } => {
                let Interpreter { entry, run, recorder, cells, order, volatiles, .. } = self;
                let access = &mut access::Access { entry, run, recorder, cells, order };
                volatiles.load(access, frame, place, reading, draw, state).rounded()
            }
            Computation::IsUnset { place, bits, wholly } => {
                Scalar::Word(self.access().is_unset(frame, &state.memory, place, bits, *wholly))
            }
            Computation::Truth(byte) => {
                Scalar::Word(bits::truth_in(run, frame.number(*byte), guard))
            }
            Computation::Function(id) => Scalar::Pointer(Pointer::to(Target::Function(*id))),
            Computation::Device(address) => {
                Scalar::Pointer(volatile::device(run, frame.number(*address)))
            }
            Computation::Address(place) => {
                Scalar::Pointer(self.access().address(frame, place, guard))
            }
            Computation::Unknown(shape, gap) => value::unknown(run, *shape, gap.clone()),
            Computation::Draw(source) => volatile::draw(&mut self.access(), *source, guard),
            Computation::SignBit(float) => {
                let float = frame.operand(run, *float);
                Scalar::Word(value::sign_bit(run, &float))
            }
            Computation::CompilerChoice(gap) => Scalar::Word(run.compiler_choice(gap)),
            Computation::Integer(pointer, width, gap) => {
                let (objects, pointer) = (&self.cells.objects, frame.pointer(*pointer));
                Scalar::Word(address::as_number(run, objects, &pointer, *width, gap))
            }
            Computation::SamePointer(a, b) => {
                let sides = [frame.pointer(*a), frame.pointer(*b)];
                Scalar::Word(relation::are_equal(run, &mut self.cells, sides, state))
            }
            Computation::Distance(a, b) => {
                Scalar::Word(relation::distance(run, [frame.pointer(*a), frame.pointer(*b)], guard))
            }
        }
    }

    /// Where an access goes, if it is no fault and neither a handler nor an operand can disturb it.
    #[inline]
    fn plain(&mut self, frame: &Frame, place: &Place, shape: Shape) -> Option<(Object, u64)> {
        let is_private = matches!(place.base, Base::Variable(it) if frame.is_private(it));
        if !is_private && (self.order.is_open() || !self.run.is_concrete) {
            return None;
        }
        let size = self.run.size(shape);
        self.access().direct(frame, place, size)
    }

    fn fetch(&mut self, frame: &Frame, place: &Place, reading: Reading, state: &State) -> Scalar {
        let (size, access) = (access::bytes_read(&self.run, reading), &mut self.access());
        let from = access.locate(frame, place, Some(size), state);
        access.fetch(state, &from, reading)
    }
}
