//! Casts and implicit conversions.

use ulpine_filter::{Class, Float, Format, IBig, Rounding};
use ulpine_ir::event::{Event, FloatOp};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::{Form, Int, Type};
use ulpine_ir::*;
use ulpine_term::Op;
use ulpine_term::expr::{Expr, Sort};

use super::{Data, Lowering, Value};
use crate::tree::Node;

impl<'a> Lowering<'a> {
    pub(super) fn cast(&mut self, node: &'a Node) -> Value {
        let operand = node.child(0);
        let ty = if node.kind == "CStyleCastExpr" {
            self.check_array_sizes(node);
            self.scopes.written(&node.ty)
        } else {
            self.scopes.inferred(&node.ty)
        };
        match node.cast_kind.as_str() {
            "LValueToRValue" => self.read_lvalue(operand),
            "ArrayToPointerDecay" | "FunctionToPointerDecay" => {
                let lvalue = self.lvalue(operand);
                let pointer = self.address(lvalue);
                match pointer.ty.pointee().map(|whole| (&whole.form, whole.volatile)) {
                    Some((Form::Array(element, _), volatile)) => {
                        let element =
                            Type { volatile: volatile || element.volatile, ..Type::clone(element) };
                        Value { ty: element.pointer_to(), ..pointer }
                    }
                    _ => self.convert(pointer, &ty),
                }
            }
            "ToVoid" => {
                self.discard(operand);
                self.void()
            }
            "NullToPointer" if ty.pointee().is_some() => self.scalar_value(ty, Operand::Null),
            "PointerToIntegral" if operand.bare().opcode == "&" => {
                let lvalue = self.lvalue(operand.bare().child(0));
                let address =
                    self.offset_from_null(&lvalue).unwrap_or_else(|| self.address(lvalue));
                self.convert(address, &ty)
            }
            _ => {
                let value = self.value(operand);
                self.convert(value, &ty)
            }
        }
    }

    /// The result is a scalar whenever the type is, if only an unknown one.
    pub(super) fn convert(&mut self, value: Value, to: &Type) -> Value {
        let span = value.span;
        let operand = match (&value.ty.form, value.ty.int(), &to.form) {
            (Form::Record(_), _, Form::Record(_)) if self.types().passes_as(&value.ty, to) => {
                return value;
            }
            (_, _, Form::Void) => return self.void(),
            (Form::Bool, _, Form::Bool) | (Form::Pointer(_), _, Form::Pointer(_)) => {
                value.operand()
            }
            (_, _, Form::Bool) => {
                let holds = self.truth(&value);
                self.ite(holds, Expr::bits(8, 1).into(), Expr::bits(8, 0).into())
            }
            (_, Some(from), Form::Int(to)) => self.resize(value.operand(), from, to.bits),
            (_, Some(from), Form::Float(format)) => self.int_to_float(&value, from, *format),
            (Form::Float(from), _, Form::Int(to)) => self.float_to_int(&value, *from, *to),
            (Form::Float(from), _, Form::Float(to)) => self.change_format(&value, *from, *to),
            (_, Some(from), Form::Pointer(target)) if self.types().has_volatile(target) => {
                let width = Int { bits: 8 * self.types().target.pointer as u32, signed: false };
                let address = self.resize(value.operand(), from, width.bits);
                let address = self.resize(address, width, 64);
                self.environment.premises.insert(Premise::Devices);
                self.compute(Computation::Device(address))
            }
            (_, Some(_), Form::Pointer(_)) | (Form::Pointer(_), _, Form::Int(_)) => {
                let gap = self.gap("a conversion between a pointer and an integer");
                return Value { span, ..self.unknown(to.clone(), gap) };
            }
            _ => {
                let gap =
                    self.type_gap(if matches!(value.data, Data::Nothing) { &value.ty } else { to });
                return Value { span, ..self.unknown(to.clone(), gap) };
            }
        };
        Value { ty: to.clone(), data: Data::Scalar(operand), span }
    }

    /// The type after the integer promotions.
    pub(super) fn promoted(&self, ty: &Type) -> Type {
        let is_small =
            ty.int().is_some_and(|int| u64::from(int.bits) < 8 * self.types().target.int);
        if is_small { self.types().int() } else { ty.clone() }
    }

    /// Whether a value is not zero.
    pub(super) fn truth(&mut self, value: &Value) -> Operand {
        let is_zero = match (value.ty.shape(), value.ty.int()) {
            (_, Some(int)) => {
                self.apply(Op::Equal, &[value.operand(), Expr::bits(int.bits, 0).into()])
            }
            (Some(Shape::Pointer), _) => {
                self.compute(Computation::SamePointer(value.operand(), Operand::Null))
            }
            (Some(_), _) => {
                let [value] = self.as_taken(Op::FpEq, [value]);
                self.is(Class::Zero, value.operand())
            }
            (None, _) => self.unknown_truth(self.type_gap(&value.ty)),
        };
        self.not(is_zero)
    }

    /// The `int` 1 or 0.
    pub(super) fn truth_value(&mut self, holds: Operand) -> Value {
        let (one, zero) = (self.int_constant(1), self.int_constant(0));
        let number = self.ite(holds, one.operand(), zero.operand());
        self.scalar_value(one.ty, number)
    }

    /// The result of an operation, or any value where the operation is undefined.
    pub(super) fn unless_undefined(
        &mut self,
        kind: Undefined,
        undefined: Operand,
        result: Operand,
        bits: u32,
    ) -> Operand {
        if undefined.constant() == Some(Expr::FALSE) {
            return result;
        }
        let gap = Gap { cause: Cause::Undefined(kind), at: self.body.at };
        let any = self.unknown_number(Sort::Bits(bits), gap);
        self.ite(undefined, any, result)
    }

    fn int_to_float(&mut self, value: &Value, from: Int, format: Format) -> Operand {
        let op = if from.signed { Op::FpFromSigned(format) } else { Op::FpFromUnsigned(format) };
        let result = self.operation(op, format, &[value]);
        self.float_event(FloatOp::FromInteger(from, format), &[value], result, None);
        result
    }

    pub(super) fn float_to_int(&mut self, value: &Value, format: Format, to: Int) -> Operand {
        // The float fits if it is strictly between the integers just outside the type. Rounding
        // those outward to floats changes no comparison with a float.
        let bound = |limit: IBig, outward| {
            Expr::float(&Float::from_integer(format, &limit, outward)).into()
        };
        let below = bound(IBig::from(to.least()) - 1, Rounding::Down);
        let above = bound(IBig::from(to.greatest()) + 1, Rounding::Up);
        let op = if to.signed { Op::FpToSigned(to.bits) } else { Op::FpToUnsigned(to.bits) };
        let [value] = &self.as_taken(op, [value]);
        let x = value.operand();
        let inside = [self.apply(Op::FpLt, &[below, x]), self.apply(Op::FpLt, &[x, above])];
        let fits = self.all(&inside);
        let misfits = self.not(fits);
        self.event(Event::FloatToInt { value: value.described(), misfits });
        let result = self.apply(op, &[Expr::rounding(Rounding::TowardZero).into(), x]);
        self.unless_undefined(Undefined::FloatToInt, misfits, result, to.bits)
    }

    fn change_format(&mut self, value: &Value, from: Format, to: Format) -> Operand {
        if from == to {
            return value.operand();
        }
        let [value] = &self.as_taken(Op::FpConvert(to), [value]);
        let result = self.operation(Op::FpConvert(to), to, &[value]);
        if to.precision() < from.precision() || to.emax() < from.emax() {
            let saturates = self.saturates(Op::FpConvert(to), to, &[value.operand()]);
            self.float_event(FloatOp::Narrow, &[value], result, saturates);
        }
        result
    }
}
