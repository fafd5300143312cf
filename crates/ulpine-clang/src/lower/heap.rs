//! `malloc` and its kin.

use ulpine_ir::types::Type;
use ulpine_ir::*;
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::{Lowering, Value};

impl Lowering<'_> {
    /// A function that is declared with other types than stdlib.h gives it is not stdlib.h's.
    pub(super) fn heap(&mut self, name: &str, arguments: &[Value], ty: &Type) -> Option<Value> {
        let is_pointer = |value: &Value| value.ty.pointee().is_some();
        let (manner, size) = match (name, arguments) {
            ("free", [block]) if is_pointer(block) => {
                let block = self.block(block);
                self.emit(Instruction::Free(block));
                return Some(self.void());
            }
            _ if ty.pointee().is_none() => return None,
            ("malloc", [size]) => (Allocation::Plain, self.byte_count(size)?),
            ("alloca", [size]) => (Allocation::Stack, self.byte_count(size)?),
            ("calloc", [count, size]) => {
                let factors = [self.byte_count(count)?, self.byte_count(size)?];
                (Allocation::Zeroed, self.saturating_product(factors))
            }
            ("realloc", [block, size]) if is_pointer(block) => {
                let size = self.byte_count(size)?;
                (Allocation::Resized(self.block(block)), size)
            }
            _ => return None,
        };
        let result = self.local("", ty.clone());
        self.environment.premises.insert(Premise::Heap);
        self.emit(Instruction::Allocate { manner, size, result });
        Some(self.load(result.into(), ty))
    }

    /// What is to be freed.
    fn block(&mut self, pointer: &Value) -> Place {
        self.environment.premises.insert(Premise::Heap);
        self.access_behind(pointer)
    }

    pub(super) fn byte_count(&mut self, size: &Value) -> Option<Operand> {
        size.ty.int()?;
        Some(self.convert(size.clone(), &Type::integer(64, false)).operand())
    }

    /// The product, or a size too large to model where it might wrap.
    pub(super) fn saturating_product(&mut self, factors: [Operand; 2]) -> Operand {
        let limit = Expr::bits(64, u32::MAX.into()).into();
        let large = factors.map(|factor| self.apply(Op::BvUlt, &[limit, factor]));
        let (may_wrap, product) = (self.any(&large), self.apply(Op::BvMul, &factors));
        self.ite(may_wrap, limit, product)
    }
}
