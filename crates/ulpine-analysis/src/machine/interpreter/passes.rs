//! Keeps the history of the loop that a run with given inputs lives in.

use std::mem;

use ulpine_ir::types::Form;
use ulpine_ir::{Callee, Local};

use super::Interpreter;
use crate::machine::frame::{Frame, State};
use crate::machine::history::{Echo, Heard, Passage};
use crate::machine::input::{Part, Root};
use crate::machine::limits::LoopId;
use crate::machine::memory::Memory;
use crate::machine::output::Output;
use crate::machine::pointer::Target;
use crate::machine::recorder::Pass;
use crate::machine::scalar::Scalar;

impl Interpreter<'_> {
    /// Whether the run keeps the history of a loop that it now comes to.
    pub(super) fn lives_in(&self, id: LoopId) -> bool {
        let is_meant = self.entry.program.sequence_of(id.0).is_some()
            || self.repetition.is_some_and(|repetition| repetition.cycle.at == id);
        let is_first = self.recorder.trace.history.passes.is_empty();
        is_meant && is_first && self.run.is_concrete && self.recorder.pass == Pass::Real
    }

    pub(super) fn begin_pass(&mut self) {
        let passes = &mut self.recorder.trace.history.passes;
        let is_in_cycle = self.repetition.is_some_and(|it| passes.len() / it.cycle.period == 1);
        passes.push(Passage { first_input: self.run.used.inputs, results: Vec::new() });
        if is_in_cycle {
            self.recorder.echo = Echo::Hearing(Heard::new());
        }
    }

    /// Gives what the pass drew, if it is a part of the cycle.
    pub(super) fn end_pass(&mut self, frame: &Frame, head: usize) -> Option<Heard> {
        let (echo, state) = (mem::take(&mut self.recorder.echo), frame.pending.get(head)?);
        self.note_results(frame, state, self.recorder.trace.history.passes.len() - 1);
        let Echo::Hearing(heard) = echo else { return None };
        Some(heard)
    }

    /// The numbers that the steps have last returned, with the step's place as their element.
    pub(super) fn note_results(&mut self, frame: &Frame, state: &State, pass: usize) {
        let Some(sequence) = self.entry.program.sequence_of(frame.id) else { return };
        let (types, mut results) = (&self.entry.program.types, Vec::new());
        for (element, Callee { result, .. }) in (0..).zip(&sequence.steps) {
            let Some(local) = *result else { continue };
            let (Local { ty, .. }, contents) =
                (&frame.function.locals[local.0], state.memory.get(frame.local(local)));
            for (offset, cell) in contents.cells() {
                if let [leaf] = &types.leaves_at(ty, offset)[..]
                    && (leaf.offset, leaf.ty.shape()) == (offset, Some(cell.shape()))
                    && leaf.bit_field.is_none()
                    && !matches!(cell, Scalar::Pointer(_))
                    && let Some(bits) = cell.expr().constant()
                    && (bits < 2 || !matches!(leaf.ty.form, Form::Bool))
                {
                    let (root, designator, ty) =
                        (Root::Result, leaf.designator.clone(), leaf.ty.clone());
                    let part = Part { root, element, offset, designator, ty, bit_field: None };
                    results.push(Output { part, bits });
                }
            }
        }
        let keeps = self.keeps_an_argument(&state.memory, pass);
        let history = &mut self.recorder.trace.history;
        history.passes[pass].results = results;
        history.keeps_arguments |= keeps;
    }

    fn keeps_an_argument(&mut self, memory: &Memory, pass: usize) -> bool {
        let (objects, history) = (&self.cells.objects, &self.recorder.trace.history);
        let mut drawn = history.passes[pass].first_input..self.run.used.inputs;
        if history.keeps_arguments || !drawn.any(|input| objects.inputs.window(input).is_some()) {
            return false;
        }
        let is_lent = |(_, target): &(_, Target)| match *target {
            Target::At(object, _)
            | Target::Within(object, _)
            | Target::Outside(object)
            | Target::Derived(object, _) => objects.lender(object).is_some(),
            _ => false,
        };
        let lasting = || memory.objects().filter(|(object, _)| !objects.is_temporary(*object));
        self.run.charge(lasting().map(|(_, contents)| contents.cell_count()).sum());
        lasting().flat_map(|(_, contents)| contents.cells()).any(|(_, cell)| {
            matches!(cell, Scalar::Pointer(pointer) if pointer.cases().iter().any(is_lent))
        })
    }

    /// Puts back what the buffers that this pass drew had in them.
    pub(super) fn refill(&mut self, memory: &mut Memory, pass: usize) {
        let passes = &self.recorder.trace.history.passes;
        let drawn =
            passes[pass].first_input..passes.get(pass + 1).map_or(usize::MAX, |it| it.first_input);
        let objects = Vec::from_iter(memory.objects().map(|(object, _)| *object));
        for object in objects {
            if self.cells.objects.lender(object).is_some_and(|input| drawn.contains(&input)) {
                memory.take(object);
            }
        }
    }
}
