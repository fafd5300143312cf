//! What some code may do that its callers have to know of.

use std::ops::BitOr;

use ulpine::Op;
use ulpine_ir::*;

use super::function::Flow;

/// A set of the constants below.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::check) struct Traits(u8);

impl Traits {
    /// It runs code that we lack, allocates, or reads a volatile object.
    pub(in crate::check) const OUTSIDE: Traits = Traits(1);
    pub(in crate::check) const HALTS: Traits = Traits(2);
    /// It reads or writes a global that is no constant, or anything through a pointer.
    pub(in crate::check) const READS: Traits = Traits(4);
    pub(in crate::check) const WRITES: Traits = Traits(8);
    /// A pointer that it is given may outlive the call, or go to code that we lack.
    pub(in crate::check) const LEAKS: Traits = Traits(16);
    /// It may tell one NaN from another.
    pub(in crate::check) const SEES_BITS: Traits = Traits(32);
    /// It has a loop whose count of passes is no constant.
    pub(in crate::check) const OPEN_LOOP: Traits = Traits(64);

    pub(in crate::check) fn has(self, any: Traits) -> bool {
        self.0 & any.0 != 0
    }

    pub(super) fn when(self, holds: bool) -> Traits {
        if holds { self } else { Traits::default() }
    }

    /// Those of one instruction. A callee's are left out.
    pub(in crate::check) fn of(flow: &Flow, instruction: &Instruction) -> Traits {
        let is_shared = |base: Base| match base {
            Base::Variable(Variable::Local(_)) => false,
            Base::Variable(Variable::Global(id)) => {
                flow.program.globals[id.0].role != Role::Constant
            }
            Base::Pointer(_) => true,
        };
        let own = match instruction {
            Instruction::Set(_, computation) => match computation {
                Computation::LoadVolatile { .. } | Computation::Draw(_) => Traits::OUTSIDE,
                Computation::Load(from, _) | Computation::LoadBits(from, _) => {
                    Traits::READS.when(is_shared(from.base))
                }
                Computation::Integer(..) => Traits::LEAKS,
                Computation::Address(_)
                | Computation::SignBit(_)
                | Computation::Apply(Op::FpToBits, _) => Traits::SEES_BITS,
                _ => Traits::default(),
            },
            Instruction::Store(to, value) => {
                let is_pointer = matches!(
                    flow.definition(*value),
                    Some((_, Computation::Address(_) | Computation::Load(_, Shape::Pointer)))
                );
                let is_whole = matches!(to.base, Base::Variable(it @ Variable::Local(local))
                    if flow.is_private(it)
                        && local != LocalId::RESULT
                        && flow.function.locals[local.0].ty.shape().is_some());
                let may_pun = matches!(to.base, Base::Variable(Variable::Local(_))) && !is_whole;
                let is_result = matches!(to.base, Base::Variable(Variable::Local(LocalId::RESULT)));
                Traits::LEAKS.when(is_pointer && !is_whole)
                    | Traits::SEES_BITS.when(may_pun && !is_result)
            }
            Instruction::Copy { from, .. } => Traits::READS.when(is_shared(from.base)),
            Instruction::Clobber { calls: false, .. } | Instruction::CallThrough { .. } => {
                Traits::OUTSIDE | Traits::LEAKS
            }
            Instruction::Event(event, _) => {
                Traits::OUTSIDE.when(matches!(**event, event::Event::Output))
            }
            Instruction::Assume(_) => Traits::HALTS,
            Instruction::StoreBits(..)
            | Instruction::Fill { .. }
            | Instruction::Clear(_)
            | Instruction::Forget(Variable::Local(_), _)
            | Instruction::Call { .. }
            | Instruction::Disjoint(..)
            | Instruction::Unordered(_)
            | Instruction::Doubt(..)
            | Instruction::Aligned(..)
            | Instruction::Check { .. }
            | Instruction::ShiftWraps(_) => Traits::default(),
            _ => Traits::OUTSIDE,
        };
        own | Traits::WRITES.when(instruction.written().is_some_and(is_shared))
    }
}

impl BitOr for Traits {
    type Output = Traits;

    fn bitor(self, other: Traits) -> Traits {
        Traits(self.0 | other.0)
    }
}
