//! A whole run: the globals, the preconditions, and then the call.

use std::mem;

use ulpine::{Class, Op};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::Interpreter;
use super::call::Arguments;
use crate::machine::cells::{Background, Cells};
use crate::machine::entry::Entry;
use crate::machine::float::Floats;
use crate::machine::frame::State;
use crate::machine::guard::Guard;
use crate::machine::history::Repetition;
use crate::machine::input::{Inputs, Supply};
use crate::machine::limits::{Induction, Limits};
use crate::machine::memory::{Contents, Memory, raw};
use crate::machine::object::Object;
use crate::machine::objects::Objects;
use crate::machine::order::{Learnt, Order};
use crate::machine::output::outputs;
use crate::machine::pointer::{Pointer, Target};
use crate::machine::run::{Phase, Run};
use crate::machine::scalar::Scalar;
use crate::machine::trace::Trace;
use crate::machine::tuning::MAX_TRIES;

impl Entry<'_> {
    pub fn run(&self, supply: Supply, limits: Limits, induction: Option<Induction>) -> Trace {
        self.run_with(supply, limits, induction, None)
    }

    /// A run with given inputs, in which some passes of a loop are made many times.
    pub fn repeat(&self, supply: Supply, limits: Limits, repetition: Repetition) -> Trace {
        self.run_with(supply, limits, None, Some(repetition))
    }

    /// Starts again for as long as a try learns something that it needed to know earlier.
    fn run_with(
        &self,
        supply: Supply,
        limits: Limits,
        induction: Option<Induction>,
        repetition: Option<Repetition>,
    ) -> Trace {
        let (mut learnt, mut skips, mut spent) = (Learnt::default(), false, 0);
        loop {
            let left = limits.steps.saturating_mul(MAX_TRIES).saturating_sub(spent);
            let (known, limits) =
                (learnt.count(), Limits { steps: limits.steps.min(left), ..limits });
            let mut interpreter = Interpreter::new(self, supply, limits, induction, learnt);
            (interpreter.skips_outsized, interpreter.repetition) = (skips, repetition);
            interpreter.run.is_coarse = induction.is_some_and(|it| it.depth == 0);
            interpreter.run_entry();
            learnt = mem::take(&mut interpreter.order.learnt);
            spent += interpreter.run.steps;
            if learnt.count() == known && interpreter.skips_outsized == skips {
                return interpreter.into_trace(spent);
            }
            skips = interpreter.skips_outsized;
        }
    }
}

impl<'a> Interpreter<'a> {
    fn new(
        entry: &'a Entry<'a>,
        supply: Supply<'a>,
        limits: Limits<'a>,
        induction: Option<Induction<'a>>,
        learnt: Learnt,
    ) -> Self {
        let objects = Objects::new(entry.program, Inputs::new(&entry.catalogue, supply));
        Interpreter {
            entry,
            limits,
            induction,
            repetition: None,
            run: Run::new(entry.program, matches!(supply, Supply::Given(_)), entry.function().span),
            recorder: Default::default(),
            floats: Floats::new(limits.policy),
            cells: Cells::new(objects, entry.is_main(), entry.effects.frees),
            order: Order::new(learnt),
            volatiles: Default::default(),
            recursion: Default::default(),
            memo: Default::default(),
            skips_outsized: false,
            next_poll: 0,
            spare: Vec::new(),
        }
    }

    fn into_trace(self, steps: u64) -> Trace {
        let Interpreter { entry, run, recorder, floats, cells, .. } = self;
        let mut trace = recorder.trace;
        trace.has_read_nan_bits = run.has_read_nan_bits();
        (trace.inputs, trace.extents) = cells.objects.inputs.finish();
        (trace.graph, trace.stopped, trace.steps) = (run.graph, run.stopped, steps);
        (trace.libm, trace.float_choices, trace.exposed) =
            (floats.libm, floats.choices, cells.exposed);
        trace.float_choices.depends_on_callers |= run.optimiser.knowledge.depends_on_callers;
        trace.needs_fresh_start |= entry.is_main();
        trace
    }

    fn run_entry(&mut self) -> Option<()> {
        let entry = self.entry;
        let mut state =
            self.initialise(State { guard: Guard::ALWAYS, memory: Memory::default() })?;
        self.run.phase = Phase::Assuming;
        let mut arguments: Arguments =
            (0..entry.function().parameters).map(|position| self.argument(position)).collect();
        state = self.share_state(&mut arguments, state)?;
        for (precondition, positions) in &entry.preconditions {
            let arguments = positions.iter().map(|position| arguments[*position].clone()).collect();
            state = self.assume(*precondition, arguments, state)?;
        }
        self.recorder.trace.admitted = state.guard.expr;
        self.run.phase = Phase::Auditing;
        self.run.faults.crashed = Expr::FALSE;
        let globals = entry.effects.globals.iter().map(|id| &entry.program.globals[id.0]);
        for initialiser in globals.filter(|it| it.configured).filter_map(|it| it.initialiser) {
            self.call(initialiser, Arguments::new(), &mut state.clone())?;
        }
        self.run.phase = Phase::Running;
        if !self.run.is_concrete {
            entry.installed.iter().for_each(|handler| self.run_handler(*handler, state.clone()));
        }
        let result = self.call(entry.function, arguments, &mut state)?;
        let (run, trace) = (&mut self.run, &mut self.recorder.trace);
        trace.returns = run.graph.and_not(state.guard.expr, run.faults.undefined);
        if run.is_concrete {
            trace.outputs = outputs(run, &mut self.cells, &state.memory, &result);
        }
        Some(())
    }

    fn argument(&mut self, position: usize) -> Contents {
        let mut contents = self.cells.blank(Background::Parameter(position));
        let parameter = &self.entry.function().locals[LocalId::parameter(position).0];
        // Every scalar parameter belongs in a witness, even one that the run does not read.
        if let Some(shape) = parameter.ty.shape() {
            let value = self.cells.read(&mut self.run, &contents, Object::Result, 0, shape);
            contents.insert(0, value);
        }
        contents
    }

    /// The pointers to the state of `--init` and `--step` are not null.
    fn share_state(&mut self, arguments: &mut Arguments, mut state: State) -> Option<State> {
        let Some(sequence) = self.entry.program.sequence_of(self.entry.function) else {
            return Some(state);
        };
        for &position in &sequence.shared {
            let pointer = arguments[position].cell(0)?.pointer().clone();
            let (is_present, object) = pointer.cases().iter().find_map(|case| match *case {
                (when, Target::At(object, _)) => Some((when, object)),
                _ => None,
            })?;
            state = self.split(state, is_present).0?;
            arguments[position].insert(0, Scalar::Pointer(Pointer::to(Target::At(object, 0))));
            if position >= sequence.zeroed {
                state.memory.set(object, Contents::zero());
            }
        }
        Some(state)
    }

    /// The state in which a precondition has returned non-zero.
    fn assume(
        &mut self,
        precondition: FunctionId,
        arguments: Arguments,
        mut state: State,
    ) -> Option<State> {
        let outer = mem::take(&mut self.run.faults.undefined);
        let result = self.call(precondition, arguments, &mut state)?;
        let undefined = mem::replace(&mut self.run.faults.undefined, outer);
        // `p->x > 0` says that `p` is not null, too.
        let state = self.split(state, undefined).1?;
        let truth = self.cells.read(&mut self.run, &result, Object::Result, 0, raw(1)).expr();
        let fails = self.run.graph.is_zero(truth);
        self.split(state, fails).1
    }

    /// Gives the globals their values at the start of the run.
    fn initialise(&mut self, mut state: State) -> Option<State> {
        let (entry, is_main) = (self.entry, self.entry.is_main());
        for &id in &entry.program.params {
            let (shape, object) = (entry.program.globals[id.0].ty.shape()?, Object::Global(id));
            // Being listed keeps it safe from unknown code.
            let contents = state.memory.get_mut(object);
            if let Scalar::Float { value, .. } =
                self.cells.read(&mut self.run, contents, object, 0, shape)
            {
                for class in [Class::Nan, Class::Infinite] {
                    let is_special = self.run.graph.apply(Op::FpIs(class), &[value]);
                    state = self.split(state, is_special).1?;
                }
            }
        }
        self.run.charge(entry.effects.globals.len());
        for &id in &entry.effects.globals {
            let (global, object) = (&entry.program.globals[id.0], Object::Global(id));
            match (global.role, global.initialiser) {
                (Role::Ghost, _) => state.memory.set(object, Contents::zero()),
                (Role::Variable, _) if !is_main => {}
                (_, Some(initialiser)) => {
                    if let Some(image) = &global.image {
                        state.memory.set(object, self.cells.blank(Background::Image(image)));
                    }
                    self.call(initialiser, Arguments::new(), &mut state)?;
                }
                (_, None) => {}
            }
            if global.role == Role::Hidden && global.written && !is_main {
                self.allow_earlier_calls(&mut state.memory, id);
            }
        }
        if let Some(constructor) = entry.program.constructor.as_ref().filter(|_| is_main) {
            self.cells.clobber(&mut self.run, &mut state.memory, constructor.clone());
            if let Some(mode) = entry.program.environment.rounding {
                state.memory.set(Object::Global(mode), self.cells.unknown(constructor.clone()));
            }
        }
        Some(state)
    }

    /// No caller can set a function's static variable. A witness is therefore a first call, while
    /// a proof must hold whatever earlier calls have left there.
    fn allow_earlier_calls(&mut self, memory: &mut Memory, id: GlobalId) {
        self.recorder.trace.needs_fresh_start = true;
        if !self.run.is_concrete {
            let (global, object) = (&self.run.program.globals[id.0], Object::Global(id));
            let gap =
                Gap { cause: Cause::EarlierCalls(global.name.as_str().into()), at: global.span };
            let (first, later) = (memory.get(object), self.cells.unknown(gap));
            let is_first = self.run.graph.input(Sort::Bool);
            memory.set(
                object,
                self.cells.merge_contents(&mut self.run, is_first, object, &first, &later),
            );
        }
    }

    /// Runs a handler whose goals this entry answers for, from any state.
    fn run_handler(&mut self, id: FunctionId, state: State) {
        let function = &self.run.program.functions[id.0];
        let gap = Gap { cause: Cause::Handler(function.name.as_str().into()), at: function.span };
        self.aside(state, gap.clone(), |this, mut state| {
            this.cells.clobber(&mut this.run, &mut state.memory, gap.clone());
            let arguments = this.any_arguments(id, &gap);
            this.call(id, arguments, &mut state);
        });
    }
}
