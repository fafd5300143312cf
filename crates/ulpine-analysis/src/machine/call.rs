//! Calls through pointers, and of code that we do not have.

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::{Form, Type};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::control::Frame;
use super::memory::{Contents, Object};
use super::pointer::Target;
use super::{Machine, State};

/// Whether a value that is passed as one type arrives whole as the other.
fn is_passed_alike(a: &Type, b: &Type) -> bool {
    match (&a.form, &b.form) {
        (Form::Void, Form::Void) => true,
        (Form::Record(a), Form::Record(b)) => a == b,
        // The caller extends a small integer by its own sign.
        _ => a.shape().is_some() && a.shape() == b.shape() && a.int() == b.int(),
    }
}

impl Machine<'_> {
    /// Runs each function that the pointer may hold, in the runs where it does.
    pub(super) fn call_through(
        &mut self,
        frame: &Frame,
        callee: &Place,
        arguments: &[LocalId],
        result: LocalId,
        mut state: State,
    ) -> Option<State> {
        let object = |local: &LocalId| frame.object(Variable::Local(*local));
        let passed: Vec<_> = arguments.iter().map(|one| state.memory.take(object(one))).collect();
        let locals = &frame.function.locals;
        let types: Vec<_> = [result].iter().chain(arguments).map(|one| &locals[one.0].ty).collect();
        let (pointer, at) = (self.resolve(frame, callee), self.at);
        let (mut rest, mut done) = (Some(state), None);
        for (position, (when, target)) in pointer.0.iter().enumerate() {
            let Some(state) = rest.take() else { break };
            let is_last = position + 1 == pointer.0.len();
            let (chosen, others) = self.split(state, if is_last { Expr::TRUE } else { *when });
            (rest, self.at) = (others, at);
            let call = |state| self.call_target(target, callee.probe, &types, &passed, state);
            let Some((mut after, contents)) = chosen.and_then(call) else { continue };
            after.memory.set(object(&result), contents);
            done = Some(match done {
                Some(earlier) => self.join(earlier, after),
                None => after,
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
        arguments: &[Contents],
        mut state: State,
    ) -> Option<(State, Contents)> {
        let (guard, mut gap) = (state.guard.expr, self.unmodelled("the call through a pointer"));
        match target {
            Target::Function(id) => {
                let function = &self.program.functions[id.0];
                let fits = |(given, local): (&&Type, &Local)| is_passed_alike(given, &local.ty);
                if function.parameters == arguments.len()
                    && types.iter().zip(&function.locals).all(fits)
                {
                    return self.call(*id, arguments.to_vec(), state);
                }
                gap = self.unmodelled(&format!("the call of `{}` as another type", function.name));
                self.doubt(guard, gap.clone());
            }
            Target::Absent => {
                self.crash(guard);
                return None;
            }
            Target::Null => self.fault(probe, guard),
            Target::At(Object::Pointee(_), 0) => {}
            _ => {
                let cause = if let Target::Unknown(cause) = target { cause } else { &gap };
                let is_wild = self.perhaps(guard, cause.clone());
                self.fault(probe, is_wild);
            }
        }
        self.run_unknown_code(&mut state, gap.clone(), true);
        Some((state, self.unknown_contents(gap)))
    }

    /// If the code `calls`, it may call back. It frees nothing, unless by doing so.
    pub(super) fn run_unknown_code(&mut self, state: &mut State, gap: Gap, calls: bool) {
        let freed = state.memory.get(Object::Freed);
        self.note_clobber();
        self.clobber(&mut state.memory, gap.clone());
        if calls && !self.entry.callbacks.is_empty() {
            self.lose(state.guard.expr, gap.clone(), Some(self.entry.callbacks.clone()));
            if let Some(mode) = self.program.environment.rounding.filter(|id| self.may_write(*id)) {
                state.memory.set(Object::Global(mode), self.unknown_contents(gap));
            }
        } else if self.entry.effects.frees {
            state.memory.set(Object::Freed, freed);
        }
    }

    /// Whether any code of this run names the variable to write to it.
    pub(super) fn may_write(&self, global: GlobalId) -> bool {
        self.entry.effects.written.contains(&Variable::Global(global))
    }

    /// Unknown code that does nothing on a witness.
    pub(super) fn interfere(&mut self, state: &mut State, gap: Gap, calls: bool) {
        let interferes = self.interference();
        if interferes != Expr::FALSE {
            let before = state.memory.clone();
            self.run_unknown_code(state, gap, calls);
            state.memory = self.merge_memory(interferes, &state.memory, &before);
        }
    }

    /// Whether stubs and devices may write to memory. A proof allows for it, and a witness does
    /// without. They may write what was there, so one choice serves the whole run.
    pub(super) fn interference(&mut self) -> Expr {
        if self.is_concrete() {
            return Expr::FALSE;
        }
        *self.choices.entry(Cause::Volatile).or_insert_with(|| self.trace.graph.input(Sort::Bool))
    }
}
