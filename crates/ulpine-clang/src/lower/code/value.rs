//! The results of expressions.

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type, Types};
use ulpine_ir::{
    Computation, Emit, Instruction, LocalId, Operand, Place, Register, Undefined, Variable, event,
};
use ulpine_term::expr::{Expr, Sort};

use super::Builder;

/// The result of an expression.
#[derive(Clone)]
pub(in crate::lower) struct Value {
    pub ty: Type,
    pub data: Data,
    pub span: Span,
}

#[derive(Clone)]
pub(in crate::lower) enum Data {
    Scalar(Operand),
    /// A record, in a temporary.
    Stored(LocalId),
    /// Void, or of a type with no model.
    Nothing,
}

impl Value {
    /// The register or constant of a value whose type is a scalar.
    pub(in crate::lower) fn operand(&self) -> Operand {
        match self.data {
            Data::Scalar(operand) => operand,
            _ => unreachable!("a value of type {:?} is not a scalar", self.ty),
        }
    }

    pub(in crate::lower) fn register(&self) -> Option<Register> {
        if let Data::Scalar(Operand::Register(register)) = self.data {
            Some(register)
        } else {
            None
        }
    }

    pub(in crate::lower) fn with(&self, operand: Operand) -> Value {
        Value { data: Data::Scalar(operand), ..self.clone() }
    }

    /// A scalar, as an event names it.
    pub(in crate::lower) fn described(&self) -> event::Value {
        event::Value { operand: self.operand(), ty: self.ty.clone(), span: self.span }
    }
}

impl Builder {
    pub(in crate::lower) fn is_from_system(&self, value: &Value) -> bool {
        value.register().is_some_and(|register| self.from_system.contains(&register))
    }

    pub(in crate::lower) fn scalar_value(&self, ty: Type, operand: Operand) -> Value {
        Value { ty, data: Data::Scalar(operand), span: self.at }
    }

    pub(in crate::lower) fn void(&self) -> Value {
        Value { ty: Type::new(Form::Void, "void"), data: Data::Nothing, span: self.at }
    }

    pub(in crate::lower) fn int_constant(&self, value: i128) -> Value {
        self.scalar_value(Type::new(Form::Int(self.int), ""), self.int.constant(value).into())
    }

    /// The `int` 1 or 0.
    pub(in crate::lower) fn truth_value(&mut self, holds: Operand) -> Value {
        let (one, zero) = (self.int_constant(1), self.int_constant(0));
        let number = self.ite(holds, one.operand(), zero.operand());
        self.scalar_value(one.ty, number)
    }

    pub(in crate::lower) fn one_or(&mut self, other: i128, what: &'static str) -> Operand {
        let is_one = self.compute(Computation::CompilerChoice(self.unspecified(what)));
        self.ite(is_one, self.int_constant(1).operand(), self.int_constant(other).operand())
    }

    /// Any value of a type.
    pub(in crate::lower) fn unknown(&mut self, types: &Types, ty: Type, gap: Gap) -> Value {
        let data = if let Some(shape) = ty.shape() {
            Data::Scalar(self.compute(Computation::Unknown(shape, gap)))
        } else if types.record(&ty).is_some() {
            let temporary = self.local("", ty.clone());
            self.emit(Instruction::Forget(Variable::Local(temporary), gap));
            Data::Stored(temporary)
        } else {
            Data::Nothing
        };
        Value { ty, data, span: self.at }
    }

    /// The result of an operation, or any value where the operation is undefined.
    pub(in crate::lower) fn unless_undefined(
        &mut self,
        kind: Undefined,
        undefined: Operand,
        result: Operand,
        bits: u32,
    ) -> Operand {
        if undefined.constant() == Some(Expr::FALSE) {
            return result;
        }
        let gap = Gap { cause: Cause::Undefined(kind), at: self.at };
        let any = self.unknown_number(Sort::Bits(bits), gap);
        self.ite(undefined, any, result)
    }

    pub(in crate::lower) fn load(&mut self, types: &Types, place: Place, ty: &Type) -> Value {
        let data = if let Some(shape) = ty.shape() {
            Data::Scalar(self.compute(Computation::Load(place, shape)))
        } else if let Some(size) = types.size(ty) {
            let copy = self.local("", ty.clone());
            self.copy(copy.into(), place, size);
            Data::Stored(copy)
        } else {
            Data::Nothing
        };
        Value { ty: ty.clone(), data, span: self.at }
    }

    pub(in crate::lower) fn copy(&mut self, to: Place, from: Place, bytes: u64) {
        self.emit(Instruction::Copy { to, from, size: Expr::bits(64, bytes.into()).into() });
    }

    /// Makes some bytes unknown.
    pub(in crate::lower) fn spoil(&mut self, place: Place, bytes: u64, gap: Gap) {
        let noise =
            self.local("", Type::new(Form::Array(Type::integer(8, false).into(), Some(bytes)), ""));
        self.emit(Instruction::Forget(Variable::Local(noise), gap));
        self.copy(place, noise.into(), bytes);
    }
}
