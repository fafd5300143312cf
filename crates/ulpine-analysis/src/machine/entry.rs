//! The start of a run: the globals, the preconditions, and then the call.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use ulpine::{Class, Op};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::guard::Guard;
use super::loops::Pass;
use super::memory::{Background, Backgrounds, Contents, Memory, Object};
use super::order::Learnt;
use super::scalar::Scalar;
use super::{Induction, Limits, Machine, Phase, State, Supply, Trace};
use crate::check::Program;

/// A function to start from, with all that a run of it needs.
pub struct Entry<'a> {
    pub program: &'a Program,
    pub function: FunctionId,
    /// Functions that must return non-zero, each with the positions of the parameters it takes.
    pub preconditions: Vec<(FunctionId, Vec<usize>)>,
    pub effects: Effects,
    /// What unknown code may run, through the pointers to functions that it may hold.
    pub(super) callbacks: BTreeSet<FunctionId>,
    /// The handlers that may interrupt it, and write to something.
    pub(super) writers: Vec<&'a Handler>,
    /// The handlers whose goals it answers for.
    pub(super) installed: Vec<FunctionId>,
}

impl<'a> Entry<'a> {
    pub fn new(program: &'a Program, function: FunctionId) -> Self {
        let preconditions: Vec<_> =
            program.preconditions(function).map(|it| (it.function, it.positions.clone())).collect();
        let effects =
            Effects::of_calls(program, preconditions.iter().map(|(f, _)| *f).chain([function]));
        let callbacks = Effects::of_calls(program, effects.callbacks.iter().copied()).functions;
        let handlers =
            || program.environment.handlers.iter().filter(|it| it.interrupts(program, function));
        let writers = handlers().filter(|handler| !handler.writes.is_empty()).collect();
        let installed =
            handlers().map(|it| it.function).filter(|id| effects.callbacks.contains(id)).collect();
        Entry { program, function, preconditions, effects, callbacks, writers, installed }
            .with_handlers(program.handlers_left_to(function, &program.entries))
    }

    /// Makes `main` answer for the goals of these handlers too.
    fn with_handlers(mut self, handlers: Vec<FunctionId>) -> Self {
        if !handlers.is_empty() {
            let roots = self.effects.functions.iter().chain(&handlers).copied();
            self.effects = Effects::of_calls(self.program, roots);
            self.installed
                .extend(handlers.into_iter().filter(|id| !self.effects.callbacks.contains(id)));
        }
        self
    }

    pub fn function(&self) -> &'a Function {
        &self.program.functions[self.function.0]
    }

    /// Whether the globals start from their initialisers, rather than being inputs.
    pub fn is_main(&self) -> bool {
        self.function().name == "main"
    }

    pub fn run(&self, supply: Supply, limits: Limits, induction: Option<Induction>) -> Trace {
        let mut learnt = Learnt::default();
        loop {
            let (known, trace) =
                (learnt.count(), self.try_run(supply, limits, induction, &mut learnt));
            if learnt.count() == known {
                return trace;
            }
        }
    }

    fn try_run(
        &self,
        supply: Supply,
        limits: Limits,
        induction: Option<Induction>,
        learnt: &mut Learnt,
    ) -> Trace {
        let mut machine = Machine {
            entry: self,
            program: self.program,
            limits,
            supply,
            trace: Trace { needs_fresh_start: self.is_main(), ..Trace::default() },
            induction,
            pass: Pass::Real,
            backgrounds: Backgrounds::default(),
            inputs: FxHashMap::default(),
            choices: FxHashMap::default(),
            encoded: FxHashMap::default(),
            stack: Vec::new(),
            calls: 0,
            recursion: Default::default(),
            order: Default::default(),
            allocations: Vec::new(),
            assumed: Vec::new(),
            drawn: Some(0),
            undefined: Expr::FALSE,
            crashed: Expr::FALSE,
            phase: Phase::Initialising,
            at: self.function().span,
        };
        machine.order.learnt = std::mem::take(learnt);
        machine.run();
        *learnt = std::mem::take(&mut machine.order.learnt);
        machine.trace
    }
}

impl Machine<'_> {
    fn run(&mut self) -> Option<()> {
        let function = self.entry.function();
        let mut state =
            self.initialise(State { guard: Guard::always(), memory: Memory::default() })?;
        self.phase = Phase::Assuming;
        let arguments: Vec<_> =
            (0..function.parameters).map(|position| self.argument(position)).collect();
        for (precondition, positions) in &self.entry.preconditions {
            let arguments = positions.iter().map(|position| arguments[*position].clone()).collect();
            let outer = std::mem::take(&mut self.undefined);
            let (after, result) = self.call(*precondition, arguments, state)?;
            // `p->x > 0` says that `p` is not null, too.
            let undefined = std::mem::replace(&mut self.undefined, outer);
            let after = self.split(after, undefined).1?;
            let byte = Shape::Number(Sort::Bits(8));
            let truth = self.read(&result, Object::Result, 0, byte).expr();
            let fails = self.trace.graph.is_zero(truth);
            state = self.split(after, fails).1?;
        }
        self.trace.admitted = state.guard.expr;
        (self.phase, self.crashed) = (Phase::Auditing, Expr::FALSE);
        let globals = self.entry.effects.globals.iter().map(|id| &self.program.globals[id.0]);
        for initialiser in
            globals.filter(|global| global.configured).filter_map(|global| global.initialiser)
        {
            self.call(initialiser, Vec::new(), state.clone())?;
        }
        self.phase = Phase::Running;
        self.run_handlers(&state);
        let (state, result) = self.call(self.entry.function, arguments, state)?;
        self.trace.returns = self.trace.graph.and_not(state.guard.expr, self.undefined);
        if self.is_concrete() {
            self.record_outputs(&state.memory, &result);
        }
        Some(())
    }

    fn argument(&mut self, position: usize) -> Contents {
        let contents = Contents::blank(self.backgrounds.add(Background::Parameter(position)));
        // Every scalar parameter belongs in a witness, even one that the run does not read.
        if let Some(shape) = self.entry.function().locals[LocalId::parameter(position).0].ty.shape()
        {
            self.read(&contents, Object::Result, 0, shape);
        }
        contents
    }

    /// Gives the globals their values at the start of the run.
    fn initialise(&mut self, mut state: State) -> Option<State> {
        let is_main = self.entry.is_main();
        for &id in &self.program.params {
            let (global, object) = (&self.program.globals[id.0], Object::Global(id));
            // Being listed keeps it safe from unknown code.
            state.memory.set(object, state.memory.get(object));
            let value = self.load_at(&state.memory, object, 0, global.ty.shape()?);
            if let Scalar::Float { value, .. } = value {
                for class in [Class::Nan, Class::Infinite] {
                    let is_special = self.trace.graph.apply(Op::FpIs(class), &[value]);
                    state = self.split(state, is_special).1?;
                }
            }
        }
        for &id in &self.entry.effects.globals {
            let (global, object) = (&self.program.globals[id.0], Object::Global(id));
            match (global.role, global.initialiser) {
                (Role::Ghost, _) => state.memory.set(object, Contents::zero()),
                (Role::Variable, _) if !is_main => {}
                (_, Some(initialiser)) => state = self.call(initialiser, Vec::new(), state)?.0,
                (_, None) => {}
            }
            if global.role == Role::Hidden && global.written && !is_main {
                self.allow_earlier_calls(&mut state, id);
            }
        }
        if let Some(constructor) = self.program.constructor.clone().filter(|_| is_main) {
            self.clobber(&mut state.memory, constructor.clone());
            if let Some(mode) = self.program.environment.rounding {
                state.memory.set(Object::Global(mode), self.unknown_contents(constructor));
            }
        }
        Some(state)
    }

    /// No caller can set a function's static variable. A witness is therefore a first call, while
    /// a proof must hold whatever earlier calls have left there.
    fn allow_earlier_calls(&mut self, state: &mut State, id: GlobalId) {
        self.trace.needs_fresh_start = true;
        if !self.is_concrete() {
            let (global, object) = (&self.program.globals[id.0], Object::Global(id));
            let gap =
                Gap { cause: Cause::EarlierCalls(global.name.as_str().into()), at: global.span };
            let (first, later) = (state.memory.get(object), self.unknown_contents(gap));
            let is_first = self.trace.graph.input(Sort::Bool);
            state.memory.set(object, self.merge_contents(is_first, object, &first, &later));
        }
    }
}
