//! Floating-point operations as the build carries them out.

use super::{Lowering, Value};
use crate::clang::Node;
use crate::types::Type;

impl<'a> Lowering<'a> {
    /// A function or builtin of math.h, fenv.h or the floating-point unit, if this is one.
    pub(super) fn float_function(
        &mut self,
        name: &str,
        arguments: &[Value],
        ty: &Type,
    ) -> Option<Value> {
        self.classify(name, arguments)
            .or_else(|| self.math(name, arguments, ty))
            .or_else(|| self.rounding_function(name, arguments))
    }

    pub(super) fn assembly(&mut self, node: &'a Node) {
        self.unmodelled(node);
    }
}

/// What the compiler may not have rounded yet, in the function that is being lowered.
#[derive(Default)]
pub(super) struct Unrounded {}
