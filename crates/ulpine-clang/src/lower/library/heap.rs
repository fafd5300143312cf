//! `malloc` and its kin.

use ulpine_ir::types::Type;
use ulpine_ir::{Allocation, Emit, Instruction, Operand, Place, Premise};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Library;
use crate::lower::code::value::Value;

impl Library<'_> {
    /// A function that is declared with other types than stdlib.h gives it is not stdlib.h's.
    pub(super) fn heap(&mut self, name: &str, arguments: &[Value], ty: &Type) -> Option<Value> {
        let is_pointer = |value: &Value| value.ty.pointee().is_some();
        let (manner, size) = match (name, arguments) {
            ("free", [block]) if is_pointer(block) => {
                let block = self.block(block);
                self.code.emit(Instruction::Free(block));
                return Some(self.code.void());
            }
            _ if ty.pointee().is_none() => return None,
            ("malloc", [size]) => (Allocation::Plain, self.operators().byte_count(size)?),
            ("alloca", [size]) => (Allocation::Stack, self.operators().byte_count(size)?),
            ("calloc", [count, size]) => {
                let factors =
                    [self.operators().byte_count(count)?, self.operators().byte_count(size)?];
                (Allocation::Zeroed, self.saturating_product(factors))
            }
            ("realloc", [block, size]) if is_pointer(block) => {
                let size = self.operators().byte_count(size)?;
                (Allocation::Resized(self.block(block)), size)
            }
            _ => return None,
        };
        let result = self.code.local("", ty.clone());
        self.program.environment.premises.insert(Premise::Heap);
        self.code.emit(Instruction::Allocate { manner, size, result });
        Some(self.code.load(self.file.types(), result.into(), ty))
    }

    /// What is to be freed.
    fn block(&mut self, pointer: &Value) -> Place {
        self.program.environment.premises.insert(Premise::Heap);
        self.code.access_behind(pointer)
    }

    /// The product, or a size too large to model where it might wrap.
    pub(super) fn saturating_product(&mut self, factors: [Operand; 2]) -> Operand {
        let limit = Expr::bits(64, u32::MAX.into()).into();
        let large = factors.map(|factor| self.code.apply(Op::BvUlt, &[limit, factor]));
        let (may_wrap, product) = (self.code.any(&large), self.code.apply(Op::BvMul, &factors));
        self.code.ite(may_wrap, limit, product)
    }
}
