//! Says what the source does, beside the instructions that compute it.

use std::mem;

use ulpine_ir::event::{Author, Event, FloatOp, FloatOperation, Subscript};
use ulpine_ir::gap::Gap;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Int};
use ulpine_ir::{AccessId, Emit, Instruction, Operand, Place, Undefined};

use super::Builder;
use super::value::Value;

impl Builder {
    pub(in crate::lower) fn event(&mut self, event: Event) {
        let author = if self.quiet { Author::Other } else { Author::User };
        self.emit(Instruction::Event(Box::new(event), author));
    }

    /// Whether this is the user's code, and runs with the program.
    pub(in crate::lower) fn is_covered(&self) -> bool {
        !self.quiet && !self.is_static
    }

    /// An event of control flow, at its own place.
    pub(in crate::lower) fn flow_event(&mut self, event: Event, at: Span) {
        if self.is_covered() {
            let outer = mem::replace(&mut self.at, at);
            self.event(event);
            self.at = outer;
        }
    }

    pub(in crate::lower) fn pass_line(&mut self, span: Span) {
        self.flow_event(Event::Line, span);
    }

    /// A library's loop may call the user's code again, so this counts in any code.
    pub(in crate::lower) fn leave_line(&mut self) {
        self.emit(Instruction::Event(Box::new(Event::EndOfPass), Author::User));
    }

    pub(in crate::lower) fn float_event(
        &mut self,
        op: FloatOp,
        operands: &[&Value],
        result: Operand,
        saturates: Option<Operand>,
    ) {
        if !self.quiet {
            let operands = operands.iter().map(|value| value.described()).collect();
            self.event(Event::Float(FloatOperation { op, operands, result, saturates }));
        }
    }

    /// An implicit conversion to this type.
    pub(in crate::lower) fn conversion_event(&mut self, value: &Value, to: Option<Int>) {
        if let (Form::Int(from), Some(to)) = (&value.ty.form, to.filter(|_| !self.quiet))
            && (from.least() < to.least() || from.greatest() > to.greatest())
        {
            self.event(Event::Narrowing { value: value.described(), to });
        }
    }

    /// An operation on floats that has no model.
    pub(in crate::lower) fn unmodelled_float(&mut self, gap: &Gap, operands: &[&Value]) {
        self.float_event(FloatOp::Unmodelled(gap.clone()), operands, Operand::Null, None);
    }

    /// Begins an access, whose places are to have the number that this gives.
    pub(in crate::lower) fn access(&mut self, subscripts: Vec<Subscript>) -> AccessId {
        let id = AccessId(self.new_number());
        self.event(Event::Access { id, subscripts });
        id
    }

    /// What a pointer points to, as an access of its own.
    pub(in crate::lower) fn access_behind(&mut self, pointer: &Value) -> Place {
        Place::accessed(pointer.operand(), self.access(Vec::new()))
    }

    /// Something with no model may be undefined in this way.
    pub(in crate::lower) fn hazard(&mut self, undefined: Undefined, gap: Gap) {
        let condition = self.unknown_truth(gap);
        self.event(Event::Hazard { undefined, condition, access: None });
    }

    /// No witness may go on where this holds.
    pub(in crate::lower) fn undefined_if(&mut self, condition: Operand, undefined: Undefined) {
        let (undefined, shown) = (Some(undefined), Vec::new());
        self.emit(Instruction::Check { condition, probe: None, undefined, shown });
    }

    /// For an access, a statement or a decision.
    pub(in crate::lower) fn new_number(&mut self) -> usize {
        self.numbered += 1;
        self.numbered
    }
}
