//! Whether each block has been freed.
//!
//! That is a byte of [`Object::Freed`], so that states merge it as they do any other.

use ulpine_term::expr::Expr;

use super::{Cells, write};
use crate::machine::memory::{Memory, raw};
use crate::machine::object::Object;
use crate::machine::run::Run;
use crate::machine::scalar::Scalar;

impl Cells<'_> {
    /// The object's byte, if the run may free it.
    pub(in crate::machine) fn freed_flag(&self, object: Object) -> Option<u64> {
        match object {
            Object::Allocated(number) if self.may_free => Some(2 * number as u64),
            Object::Pointee(number) if self.may_free => Some(2 * number as u64 + 1),
            _ => None,
        }
    }

    pub(in crate::machine) fn is_freed(
        &mut self,
        run: &mut Run,
        memory: &Memory,
        object: Object,
    ) -> Expr {
        let Some(at) = self.freed_flag(object) else { return Expr::FALSE };
        let byte = self.load(run, memory, Object::Freed, at, raw(1)).expr();
        let lives = run.graph.is_zero(byte);
        run.graph.not(lives)
    }

    /// Sets whether the object is freed, in the runs where `when` holds.
    pub(in crate::machine) fn set_freed(
        &mut self,
        run: &mut Run,
        memory: &mut Memory,
        object: Object,
        when: Expr,
        is_freed: bool,
    ) {
        let Some(at) = self.freed_flag(object) else { return };
        let before = self.load(run, memory, Object::Freed, at, raw(1)).expr();
        let after = run.graph.ite(when, Expr::bits(8, is_freed.into()), before);
        write(run, memory.get_mut(Object::Freed), at, Scalar::Word(after));
    }
}
