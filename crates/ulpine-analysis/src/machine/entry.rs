//! A function to start runs from.

use std::collections::BTreeSet;

use ulpine_ir::*;

use super::input::Catalogue;
use super::outline::Outlines;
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
    pub(super) catalogue: Catalogue<'a>,
    pub(super) outlines: Outlines<'a>,
}

impl<'a> Entry<'a> {
    pub fn new(program: &'a Program, function: FunctionId) -> Self {
        let preconditions: Vec<_> =
            program.preconditions(function).map(|it| (it.function, it.positions.clone())).collect();
        let mut effects =
            Effects::of_calls(program, preconditions.iter().map(|(f, _)| *f).chain([function]));
        let callbacks = Effects::of_calls(program, effects.callbacks.iter().copied()).functions;
        let handlers =
            || program.environment.handlers.iter().filter(|it| it.interrupts(program, function));
        let writers = handlers().filter(|handler| !handler.writes.is_empty()).collect();
        let mut installed: Vec<_> =
            handlers().map(|it| it.function).filter(|id| effects.callbacks.contains(id)).collect();
        // `main` answers for the goals of the handlers that no other entry does.
        let left = program.handlers_left_to(function, &program.entries);
        if !left.is_empty() {
            effects = Effects::of_calls(program, effects.functions.iter().chain(&left).copied());
            installed.extend(left.into_iter().filter(|id| !effects.callbacks.contains(id)));
        }
        let (catalogue, outlines) =
            (Catalogue::new(program, function), Outlines::new(program, &effects));
        Entry {
            program,
            function,
            preconditions,
            effects,
            callbacks,
            writers,
            installed,
            catalogue,
            outlines,
        }
    }

    /// Whether any code of a run names the variable to write to it.
    pub(super) fn may_write(&self, global: GlobalId) -> bool {
        self.effects.written.contains(&Variable::Global(global))
    }

    pub fn function(&self) -> &'a Function {
        &self.program.functions[self.function.0]
    }

    /// Whether the globals start from their initialisers, rather than being inputs.
    pub fn is_main(&self) -> bool {
        self.function().name == "main" || self.program.sequence_of(self.function).is_some()
    }
}
