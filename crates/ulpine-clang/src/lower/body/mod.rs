//! Walks the statements and expressions of one function or initialiser.

mod call;
mod cast;
mod condition;
pub(super) mod define;
mod doubt;
mod expression;
mod flow;
mod function_pointer;
mod initialiser;
mod jumps;
mod literal;
mod lvalue;
mod order;
mod size;
mod statement;
mod unmodelled;
mod wide_field;

use jumps::Jumps;
use ulpine_ir::source::Span;
use ulpine_ir::{LocalId, StatementId};

use super::code::Builder;
use super::code::value::Value;
use super::file::File;
use super::float::{FloatState, Floats};
use super::library::Library;
use super::link::Linker;
use super::math::Math;
use super::memory::Memory;
use super::operator::Operators;
use super::surroundings::Surroundings;
use super::tables::Tables;
use crate::tree::Node;

/// All that recurses on the tree. The rest is left to the types that it lends its parts to.
struct Lowering<'s, 'a> {
    code: &'s mut Builder,
    fpu: &'s mut FloatState,
    file: &'s mut File<'a>,
    program: &'s mut Tables,
    jumps: Jumps,
    /// The macro call in which the last statement begins, and that statement.
    last_macro_call: Option<(Span, StatementId)>,
    /// No run comes here without having begun that statement.
    is_in_macro_call: bool,
}

impl<'a> Lowering<'_, 'a> {
    fn floats(&mut self) -> Floats<'_> {
        Floats {
            code: self.code,
            fpu: self.fpu,
            file: self.file,
            environment: &self.program.environment,
        }
    }

    fn operators(&mut self) -> Operators<'_> {
        Operators {
            code: self.code,
            fpu: self.fpu,
            file: self.file,
            environment: &mut self.program.environment,
        }
    }

    fn math(&mut self) -> Math<'_> {
        Math {
            code: self.code,
            fpu: self.fpu,
            file: self.file,
            environment: &mut self.program.environment,
        }
    }

    fn memory(&mut self) -> Memory<'_> {
        Memory { code: self.code, fpu: self.fpu, file: self.file, program: self.program }
    }

    fn library(&mut self) -> Library<'_> {
        Library { code: self.code, fpu: self.fpu, file: self.file, program: self.program }
    }

    fn surroundings(&mut self) -> Surroundings<'_> {
        Surroundings { code: self.code, file: self.file, program: self.program }
    }

    fn linker(&mut self) -> Linker<'_, 'a> {
        Linker { file: self.file, program: self.program }
    }

    /// Runs `lower` on code that, if `quiet`, is not the user's.
    fn quietly<T>(&mut self, quiet: bool, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.code.quiet;
        self.code.quiet |= quiet;
        let result = lower(self);
        self.code.quiet = before;
        result
    }

    fn in_scope<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.file.visible.len();
        self.file.scopes.enter();
        let result = lower(self);
        self.file.scopes.leave();
        self.file.visible.truncate(outer);
        result
    }

    fn make_visible(&mut self, variable: &'a Node) {
        self.file.scopes.note_variable(variable);
        self.file.visible.push(variable);
    }

    fn set_result(&mut self, value: Value) {
        let ty = self.code.function.locals[LocalId::RESULT.0].ty.clone();
        self.operators().store(LocalId::RESULT.into(), &ty, value);
    }
}
