//! Calls: direct, through pointers, and too deep or too long to follow.

use smallvec::SmallVec;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::{Form, Type};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::Interpreter;
use crate::machine::extent::WHOLE;
use crate::machine::frame::{Frame, State};
use crate::machine::memo::Call;
use crate::machine::memory::{Contents, Memory};
use crate::machine::object::Object;
use crate::machine::pointer::Target;
use crate::machine::recursion::Level;
use crate::machine::run::Phase;
use crate::machine::scalar::Scalar;
use crate::machine::tuning::{OUTSIZED_STEPS, SETUP_STEPS};

pub(super) type Arguments = SmallVec<[Contents; 2]>;

/// Whether a value that is passed as one type arrives whole as the other.
fn is_passed_alike(a: &Type, b: &Type) -> bool {
    match (&a.form, &b.form) {
        (Form::Void, Form::Void) => true,
        (Form::Record(a), Form::Record(b)) => a == b,
        // The caller extends a small integer by its own sign.
        _ => a.shape().is_some() && a.shape() == b.shape() && a.int() == b.int(),
    }
}

impl Interpreter<'_> {
    /// The result. If the call never returns there is none, and the state is used up.
    pub(super) fn call(
        &mut self,
        id: FunctionId,
        arguments: Arguments,
        state: &mut State,
    ) -> Option<Contents> {
        let (run, trees) = (&mut self.run, &self.entry.outlines.trees);
        if run.phase != Phase::Running || self.recursion.levels.is_empty() {
            return self.follow(id, arguments, state);
        }
        let call = || Call::new(run, self.recorder.pass, state.guard.expr, id, &arguments);
        let call = trees.is_memoised(id).then(call).flatten();
        if let Some(result) = call.as_ref().and_then(|call| self.memo.recall(run, call)) {
            return Some(result);
        }
        if !run.is_concrete && trees.is_outsized(id) {
            self.skips_outsized |=
                run.steps > OUTSIZED_STEPS * u64::from(self.limits.unwind.max(1));
            if self.skips_outsized {
                return Some(self.skip(id, state));
            }
        }
        let start = call.map(|call| call.start(run));
        let result = self.follow(id, arguments, state)?;
        if let Some(start) = start {
            self.memo.learn(&mut self.run, start, state.guard.expr, &result);
        }
        Some(result)
    }

    /// Stands for a call by its effects. Nothing is then known of the goals in it.
    fn skip(&mut self, id: FunctionId, state: &mut State) -> Contents {
        let (entry, run, guard) = (self.entry, &mut self.run, state.guard.expr);
        let (effects, gap) = (entry.outlines.effects(id), run.gap(Cause::TooLong));
        let mut functions = effects.functions.clone();
        functions.insert(id);
        functions.extend(entry.callbacks.iter().filter(|_| effects.writes_through_pointers));
        self.recorder.lose(run, guard, gap.clone(), Some(&functions));
        run.doubt(guard, gap.clone());
        run.optimiser.cuts_with_products.insert(gap.clone());
        let mut access = self.access();
        if effects.writes_through_pointers {
            access.note_clobber();
        }
        for variable in &effects.written {
            if let Variable::Global(global) = *variable {
                access.note_write(Object::Global(global), WHOLE);
            }
        }
        self.forget_effects(&mut state.memory, id, &gap);
        self.cells.unknown(gap)
    }

    /// Runs a call, if it is not too deep.
    fn follow(
        &mut self,
        id: FunctionId,
        arguments: Arguments,
        state: &mut State,
    ) -> Option<Contents> {
        let (run, guard) = (&mut self.run, state.guard.expr);
        let (level, is_allowed) =
            self.recursion.next_level(run, &self.entry.outlines, self.limits.unwind, id, guard);
        if is_allowed {
            return self.run_body(level, arguments, state);
        }
        let gap = match self.recursion.depth_of(id) {
            0 => run.unmodelled("so deep a call"),
            depth => run.gap(Cause::Recursion(depth)),
        };
        if run.is_concrete {
            self.recorder.abandon(run, guard, gap);
            return None;
        }
        Some(self.cut_recursion(level, gap, state))
    }

    fn run_body(
        &mut self,
        level: Level,
        arguments: Arguments,
        state: &mut State,
    ) -> Option<Contents> {
        let (id, entry) = (level.function, self.entry);
        let (function, first) = (&entry.program.functions[id.0], self.cells.objects.enter(id));
        let (mut registers, pending) = self.spare.pop().unwrap_or_default();
        // Each register is set before it is read, so what an earlier call has left does no harm.
        if let Some(more) = function.registers.checked_sub(registers.len()) {
            registers.resize_with(function.registers, || Scalar::Word(Expr::FALSE));
            self.run.charge(more);
        }
        let private = entry.outlines.private_locals(id);
        let mut frame = Frame { id, function, first, private, registers, pending };
        for (position, argument) in arguments.into_iter().enumerate() {
            state.memory.set(frame.local(LocalId::parameter(position)), argument);
        }
        let result = frame.local(LocalId::RESULT);
        state
            .memory
            .set(result, self.cells.unknown(Gap { cause: Cause::NoResult, at: function.span }));
        frame.pending.insert(0, state.take());
        self.run.steps += SETUP_STEPS;

        self.recursion.levels.push(level);
        self.recorder.calls.push((id, self.run.at));
        self.run_blocks(&mut frame, 0..function.blocks.len(), &function.loops);
        self.recorder.calls.pop();
        self.recursion.levels.pop();
        self.cells.objects.leave(first);

        let after = frame.pending.remove(function.blocks.len());
        frame.pending.clear();
        self.spare.push((frame.registers, frame.pending));
        *state = after?;
        let result = state.memory.get(result);
        state.memory.release(first.slot);
        Some(result)
    }

    /// One more call, with its arguments and all that it changes unknown, reaches whatever the
    /// deeper ones do.
    fn cut_recursion(&mut self, mut level: Level, gap: Gap, state: &mut State) -> Contents {
        self.run.doubt(state.guard.expr, gap.clone());
        if !self.recursion.covers(level.function) {
            let (mut any, arguments) = (state.clone(), self.any_arguments(level.function, &gap));
            self.forget_effects(&mut any.memory, level.function, &gap);
            level.is_last = true;
            self.run_body(level, arguments, &mut any);
        }
        self.forget_effects(&mut state.memory, level.function, &gap);
        self.cells.unknown(gap)
    }

    pub(super) fn any_arguments(&mut self, id: FunctionId, gap: &Gap) -> Arguments {
        let count = self.run.program.functions[id.0].parameters;
        (0..count).map(|_| self.cells.unknown(gap.clone())).collect()
    }

    /// Makes unknown all that a call of the function may change.
    fn forget_effects(&mut self, memory: &mut Memory, id: FunctionId, gap: &Gap) {
        let effects = self.entry.outlines.effects(id);
        if effects.writes_through_pointers {
            self.cells.clobber(&mut self.run, memory, gap.clone());
        }
        self.run.steps += effects.written.len() as u64;
        for variable in &effects.written {
            if let Variable::Global(global) = *variable
                && self.entry.may_write(global)
            {
                memory.set(Object::Global(global), self.cells.unknown(gap.clone()));
            }
        }
    }

    /// Runs each function that the pointer may hold, in the runs where it does.
    pub(super) fn call_through(
        &mut self,
        frame: &Frame,
        callee: &Place,
        arguments: &[LocalId],
        result: LocalId,
        mut state: State,
    ) -> Option<State> {
        let passed = arguments.iter().map(|one| state.memory.take(frame.local(*one))).collect();
        let locals = &frame.function.locals;
        let types: Vec<_> = [result].iter().chain(arguments).map(|one| &locals[one.0].ty).collect();
        let (pointer, at) = (self.access().resolve(frame, callee), self.run.at);
        let (mut rest, mut done) = (Some(state), None);
        for (position, (when, target)) in pointer.cases().iter().enumerate() {
            let Some(state) = rest.take() else { break };
            let is_last = position + 1 == pointer.cases().len();
            let (chosen, others) = self.split(state, if is_last { Expr::TRUE } else { *when });
            (rest, self.run.at) = (others, at);
            let Some(mut state) = chosen else { continue };
            let contents = self.call_target(target, callee.probe, &types, &passed, &mut state);
            let Some(contents) = contents else { continue };
            state.memory.set(frame.local(result), contents);
            done = Some(match done {
                Some(earlier) => self.join(earlier, state),
                None => state,
            });
        }
        done
    }

    /// `types` are those of the result and the arguments.
    fn call_target(
        &mut self,
        target: &Target,
        probe: Option<ProbeId>,
        types: &[&Type],
        arguments: &Arguments,
        state: &mut State,
    ) -> Option<Contents> {
        let (run, guard) = (&mut self.run, state.guard.expr);
        let mut gap = run.unmodelled("the call through a pointer");
        match target {
            Target::Function(id) => {
                let function = &run.program.functions[id.0];
                let fits = |(given, local): (&&Type, &Local)| is_passed_alike(given, &local.ty);
                if function.parameters == arguments.len()
                    && types.iter().zip(&function.locals).all(fits)
                {
                    return self.call(*id, arguments.clone(), state);
                }
                gap = run.unmodelled(&format!("the call of `{}` as another type", function.name));
                run.doubt(guard, gap.clone());
            }
            Target::Absent => {
                run.crash(guard);
                return None;
            }
            Target::Null => self.recorder.fault(run, probe, guard),
            Target::At(Object::Pointee(_), 0) => {}
            _ => {
                let is_wild = run.perhaps(guard, target.gap().unwrap_or(&gap).clone());
                self.recorder.fault(run, probe, is_wild);
            }
        }
        self.access().run_unknown_code(state, gap.clone(), true);
        Some(self.cells.unknown(gap))
    }
}
