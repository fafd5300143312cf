//! Objects, and their addresses.

mod access;
mod bit_field;
pub(super) mod length;

use ulpine_ir::event::Subscript;
use ulpine_ir::gap::Gap;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Bits, Type};
use ulpine_ir::{Base, Computation, Emit, Instruction, Operand, Place, Shape, Variable};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::code::Builder;
use super::code::value::Value;
use super::file::File;
use super::float::FloatState;
use super::operator::Operators;
use super::tables::Tables;
use crate::tree::Node;

pub(super) struct Lvalue {
    pub ty: Type,
    pub storage: Storage,
    pub span: Span,
    /// Only an access makes it a fault that one is outside its array.
    pub subscripts: Vec<Subscript>,
    /// It ends what a pointer points to, so there may be more memory after it.
    pub is_last: bool,
}

pub(super) enum Storage {
    At(Place),
    Bits(Place, Bits),
    /// Part of a variable that has no model, and so overlaps nothing that has one.
    Opaque(Gap),
}

/// Objects whose place is already lowered.
pub(super) struct Memory<'s> {
    pub code: &'s mut Builder,
    pub fpu: &'s mut FloatState,
    pub file: &'s File<'s>,
    pub program: &'s mut Tables,
}

impl Memory<'_> {
    fn operators(&mut self) -> Operators<'_> {
        Operators {
            code: self.code,
            fpu: self.fpu,
            file: self.file,
            environment: &mut self.program.environment,
        }
    }

    pub(super) fn located(&self, ty: Type, storage: Storage) -> Lvalue {
        Lvalue { ty, storage, span: self.code.at, subscripts: Vec::new(), is_last: false }
    }

    pub(super) fn whole(&self, variable: Variable) -> Lvalue {
        let ty = self.program.variable_type(self.code, variable).clone();
        let storage = match self.file.types().size(&ty) {
            Some(_) => Storage::At(variable.into()),
            None => Storage::Opaque(self.file.type_gap(self.code.at, &ty)),
        };
        self.located(ty, storage)
    }

    /// An object that may be any that unknown code can reach.
    pub(super) fn anywhere(&mut self, node: &Node, gap: Gap) -> Lvalue {
        let pointer = self.code.compute(Computation::Unknown(Shape::Pointer, gap));
        self.located(self.file.scopes.inferred(&node.ty), Storage::At(Place::behind(pointer)))
    }

    pub(super) fn unmodelled_part(&mut self, whole: Lvalue, node: &Node) -> Lvalue {
        if let Storage::Opaque(_) = whole.storage {
            return Lvalue { ty: self.file.scopes.inferred(&node.ty), ..whole };
        }
        let gap = self.file.type_gap(self.code.at, &whole.ty);
        self.address(whole);
        self.anywhere(node, gap)
    }

    pub(super) fn behind(&mut self, pointer: &Value, node: &Node) -> Lvalue {
        let Some(ty) = pointer.ty.pointee() else {
            return self.anywhere(node, self.file.type_gap(self.code.at, &pointer.ty));
        };
        if let Some(bytes @ 2..) = self.file.types().align(ty).filter(|_| self.file.testing) {
            self.code.emit(Instruction::Aligned(pointer.operand(), bytes));
        }
        let storage = Storage::At(Place::behind(pointer.operand()));
        Lvalue {
            is_last: self.file.types().record(ty).is_some(),
            ..self.located(ty.clone(), storage)
        }
    }

    pub(super) fn address(&mut self, lvalue: Lvalue) -> Value {
        let pointer = match lvalue.storage {
            Storage::At(mut place) | Storage::Bits(mut place, _) => {
                match place.base {
                    Base::Variable(Variable::Local(local)) => {
                        self.code.function.locals[local.0].escapes = true
                    }
                    Base::Variable(Variable::Global(global)) => {
                        let global = &mut self.program.globals[global.0];
                        (global.written, global.shared) = (true, true);
                    }
                    Base::Pointer(_) => {}
                }
                place.indices.iter_mut().for_each(|index| index.length = None);
                self.code.compute(Computation::Address(place))
            }
            Storage::Opaque(gap) => self.code.compute(Computation::Unknown(Shape::Pointer, gap)),
        };
        self.code.scalar_value(lvalue.ty.pointer_to(), pointer)
    }

    /// `&((struct s *)0)->member`, which is how `offsetof` is written.
    pub(super) fn offset_from_null(&mut self, lvalue: &Lvalue) -> Option<Value> {
        let ty = Type::integer(64, false);
        let Storage::At(place @ Place { base: Base::Pointer(Operand::Null), .. }) = &lvalue.storage
        else {
            return None;
        };
        let start = Expr::bits(64, place.offset.into()).into();
        let offset = place.indices.iter().fold(start, |sum, index| {
            let stride = Expr::bits(64, index.stride.into()).into();
            let bytes = self.code.apply(Op::BvMul, &[index.value, stride]);
            self.code.apply(Op::BvAdd, &[sum, bytes])
        });
        Some(self.code.scalar_value(ty, offset))
    }
}
