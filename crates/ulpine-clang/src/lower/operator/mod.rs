//! C's operators and conversions, on values that are already lowered.

mod arithmetic;
mod convert;

use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Base, Environment, Index, Instruction, LocalId, Operand, Place, Undefined};

use super::code::Builder;
use super::code::value::{Data, Value};
use super::file::File;
use super::float::{FloatState, Floats};

/// What one operator of C does.
pub(super) struct Operators<'s> {
    pub code: &'s mut Builder,
    pub fpu: &'s mut FloatState,
    pub file: &'s File<'s>,
    pub environment: &'s mut Environment,
}

impl Operators<'_> {
    fn floats(&mut self) -> Floats<'_> {
        Floats { code: self.code, fpu: self.fpu, file: self.file, environment: self.environment }
    }

    /// An integer operation on a type with no model, such as `_BitInt`, may have its faults too.
    pub(super) fn operate(&mut self, op: &str, left: Value, mut right: Value, ty: Type) -> Value {
        let is_shift = matches!(op, "<<" | ">>");
        let is_float = ["float", "_Float", "double", "__fp16", "__bf16"]
            .iter()
            .any(|it| ty.spelling.contains(it));
        if matches!(ty.form, Form::Opaque) && !is_float && !ty.spelling.contains('[') {
            let kinds = [
                (Undefined::Shift, is_shift),
                (Undefined::IntDivByZero, matches!(op, "/" | "%")),
                (Undefined::IntOverflow, "+-*/%".contains(op) && !ty.spelling.contains("unsigned")),
            ];
            for (kind, _) in kinds.into_iter().filter(|(_, applies)| *applies) {
                self.code.hazard(kind, self.file.type_gap(self.code.at, &ty));
            }
        } else if is_shift && right.ty.int().is_none() {
            right = self.convert(right, &self.file.types().int());
        }
        self.arithmetic(op, left, right, ty)
    }

    /// `old op right`, worked out in the type `wide`.
    pub(super) fn update(&mut self, op: &str, old: &Value, wide: &Type, right: Value) -> Value {
        let wide = if old.ty.pointee().is_some() { &old.ty } else { wide };
        let left = self.convert(old.clone(), wide);
        self.operate(op, left, right, wide.clone())
    }

    pub(super) fn index(
        &mut self,
        count: &Value,
        element: &Type,
        length: Option<u64>,
    ) -> Option<Index> {
        let stride = self.file.stride(element)?;
        // An index as wide as a pointer wraps as one does, whatever its sign.
        let offset = self.convert(
            count.clone(),
            &Type::integer(8 * self.file.types().target.pointer as u32, true),
        );
        let count = if length.is_some() { count.clone() } else { offset };
        Some(Index {
            value: self.convert(count, &Type::integer(64, true)).operand(),
            stride,
            length,
        })
    }

    pub(super) fn store(&mut self, place: Place, ty: &Type, value: Value) {
        match (self.convert(value, ty).data, self.file.types().size(ty), place.base) {
            (Data::Scalar(operand), ..) => self.code.emit(Instruction::Store(place, operand)),
            (Data::Stored(from), Some(size), _) => self.code.copy(place, from.into(), size),
            (_, _, Base::Variable(_)) => {}
            _ => self.code.emit(Instruction::Clobber {
                gap: self.file.type_gap(self.code.at, ty),
                calls: false,
            }),
        }
    }

    /// A local that holds this value.
    pub(super) fn temporary(&mut self, value: Value) -> LocalId {
        if let Data::Stored(local) = value.data {
            return local;
        }
        let local = self.code.local("", value.ty.clone());
        self.store(local.into(), &value.ty.clone(), value);
        local
    }

    pub(super) fn byte_count(&mut self, size: &Value) -> Option<Operand> {
        size.ty.int()?;
        Some(self.convert(size.clone(), &Type::integer(64, false)).operand())
    }
}
