//! The functions of math.h and fenv.h, and the builtins of the floating-point unit.

mod classify;
mod exact;
mod faults;
mod inexact;
mod parts;

use ulpine_ir::types::Type;
use ulpine_ir::{Environment, libm};

use super::code::Builder;
use super::code::value::Value;
use super::file::File;
use super::float::watch::{CONTROL_READERS, CONTROL_WRITERS, is_unmodelled_writer};
use super::float::{FloatState, Floats};
use super::operator::Operators;
use crate::words::is_among;

/// Calls whose arguments are already lowered.
pub(super) struct Math<'s> {
    pub code: &'s mut Builder,
    pub fpu: &'s mut FloatState,
    pub file: &'s File<'s>,
    pub environment: &'s mut Environment,
}

impl Math<'_> {
    fn floats(&mut self) -> Floats<'_> {
        Floats { code: self.code, fpu: self.fpu, file: self.file, environment: self.environment }
    }

    fn operators(&mut self) -> Operators<'_> {
        Operators { code: self.code, fpu: self.fpu, file: self.file, environment: self.environment }
    }

    /// A function or builtin of math.h, fenv.h or the floating-point unit, if this is one.
    pub(super) fn float_function(
        &mut self,
        name: &str,
        arguments: &[Value],
        ty: &Type,
    ) -> Option<Value> {
        let control = self.floats().rounding_function(name, arguments);
        if let Some(value) = control.or_else(|| self.control_function(name, arguments, ty)) {
            return Some(value);
        }
        let taken: Vec<_> =
            arguments.iter().map(|value| self.floats().across_library(name, value)).collect();
        let result =
            self.classify(name, &taken).or_else(|| self.standard_function(name, &taken, ty))?;
        let result = self.floats().across_library(name, &result);
        Some(self.floats().as_arithmetic(name, &taken, result))
    }

    fn control_function(&mut self, name: &str, arguments: &[Value], ty: &Type) -> Option<Value> {
        match arguments {
            [] if is_among(name, CONTROL_READERS) => return self.floats().read_control(),
            [value] if is_among(name, CONTROL_WRITERS) => self.floats().write_control(value),
            _ if is_unmodelled_writer(name, || self.file.unit.sources.text(self.code.at)) => {
                self.floats().lose_control()
            }
            _ => return None,
        }
        let void = self.code.void();
        Some(self.operators().convert(void, ty))
    }

    fn c_library(&self) -> libm::Library {
        let compilation = &self.file.unit.compilation;
        compilation.library.unwrap_or_else(|| compilation.usual_library())
    }
}
