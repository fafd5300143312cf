//! Conversions between types.

use ulpine_filter::{Class, Float, Format, IBig, Rounding};
use ulpine_ir::event::{Event, FloatOp};
use ulpine_ir::types::{Bits, Form, Int, Type};
use ulpine_ir::{Computation, Emit, Operand, Premise, Shape, Undefined};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Operators;
use crate::lower::code::value::{Data, Value};

const ADDRESS_AS_NUMBER: &str = "a conversion between a pointer and an integer";

impl Operators<'_> {
    /// The result is a scalar whenever the type is, if only an unknown one.
    pub(in crate::lower) fn convert(&mut self, value: Value, to: &Type) -> Value {
        let span = value.span;
        let operand = match (&value.ty.form, value.ty.int(), &to.form) {
            (Form::Record(_), _, Form::Record(_)) if self.file.types().passes_as(&value.ty, to) => {
                return value;
            }
            (_, _, Form::Void) => return self.code.void(),
            (Form::Bool, _, Form::Bool) | (Form::Pointer(_), _, Form::Pointer(_)) => {
                value.operand()
            }
            (_, _, Form::Bool) => {
                let holds = self.truth(&value);
                self.code.ite(holds, Expr::bits(8, 1).into(), Expr::bits(8, 0).into())
            }
            (_, Some(from), Form::Int(to)) => self.code.resize(value.operand(), from, to.bits),
            (_, Some(from), Form::Float(format)) => self.int_to_float(&value, from, *format),
            (Form::Float(from), _, Form::Int(to)) => self.float_to_int(&value, *from, *to),
            (Form::Float(from), _, Form::Float(to)) => self.change_format(&value, *from, *to),
            (_, Some(from), Form::Pointer(target)) if self.file.types().has_volatile(target) => {
                let width =
                    Int { bits: 8 * self.file.types().target.pointer as u32, signed: false };
                let address = self.code.resize(value.operand(), from, width.bits);
                let address = self.code.resize(address, width, 64);
                self.environment.premises.insert(Premise::Devices);
                self.code.compute(Computation::Device(address))
            }
            (Form::Pointer(_), _, Form::Int(to)) => {
                let gap = self.code.gap(ADDRESS_AS_NUMBER);
                self.code.compute(Computation::Integer(value.operand(), to.bits, gap))
            }
            (_, Some(_), Form::Pointer(_)) => {
                let gap = self.code.gap(ADDRESS_AS_NUMBER);
                return Value { span, ..self.code.unknown(self.file.types(), to.clone(), gap) };
            }
            _ => {
                let gap = self.file.type_gap(
                    self.code.at,
                    if matches!(value.data, Data::Nothing) { &value.ty } else { to },
                );
                return Value { span, ..self.code.unknown(self.file.types(), to.clone(), gap) };
            }
        };
        Value { ty: to.clone(), data: Data::Scalar(operand), span }
    }

    /// Whether a value is not zero.
    pub(in crate::lower) fn truth(&mut self, value: &Value) -> Operand {
        let is_zero = match (value.ty.shape(), value.ty.int()) {
            (_, Some(int)) => {
                self.code.apply(Op::Equal, &[value.operand(), Expr::bits(int.bits, 0).into()])
            }
            (Some(Shape::Pointer), _) => {
                self.code.compute(Computation::SamePointer(value.operand(), Operand::Null))
            }
            (Some(_), _) => {
                let [value] = self.floats().as_taken(Op::FpEq, [value]);
                self.code.is(Class::Zero, value.operand())
            }
            (None, _) => self.code.unknown_truth(self.file.type_gap(self.code.at, &value.ty)),
        };
        self.code.not(is_zero)
    }

    fn int_to_float(&mut self, value: &Value, from: Int, format: Format) -> Operand {
        let op = if from.signed { Op::FpFromSigned(format) } else { Op::FpFromUnsigned(format) };
        let result = self.floats().operation(op, format, &[value]);
        self.code.float_event(FloatOp::FromInteger(from, format), &[value], result, None);
        result
    }

    pub(in crate::lower) fn float_to_int(
        &mut self,
        value: &Value,
        format: Format,
        to: Int,
    ) -> Operand {
        // The float fits if it is strictly between the integers just outside the type. Rounding
        // those outward to floats changes no comparison with a float.
        let bound = |limit: IBig, outward| {
            Expr::float(&Float::from_integer(format, &limit, outward)).into()
        };
        let below = bound(IBig::from(to.least()) - 1, Rounding::Down);
        let above = bound(IBig::from(to.greatest()) + 1, Rounding::Up);
        let op = if to.signed { Op::FpToSigned(to.bits) } else { Op::FpToUnsigned(to.bits) };
        let [value] = &self.floats().as_taken(op, [value]);
        let x = value.operand();
        let inside =
            [self.code.apply(Op::FpLt, &[below, x]), self.code.apply(Op::FpLt, &[x, above])];
        let fits = self.code.all(&inside);
        let misfits = self.code.not(fits);
        self.code.event(Event::FloatToInt { value: value.described(), misfits });
        let result = self.code.apply(op, &[Expr::rounding(Rounding::TowardZero).into(), x]);
        self.code.unless_undefined(Undefined::FloatToInt, misfits, result, to.bits)
    }

    fn change_format(&mut self, value: &Value, from: Format, to: Format) -> Operand {
        if from == to {
            return value.operand();
        }
        let [value] = &self.floats().as_taken(Op::FpConvert(to), [value]);
        let result = self.floats().operation(Op::FpConvert(to), to, &[value]);
        if to.precision() < from.precision() || to.emax() < from.emax() {
            let saturates = self.floats().saturates(Op::FpConvert(to), to, &[value.operand()]);
            self.code.float_event(FloatOp::Narrow, &[value], result, saturates);
        }
        result
    }

    /// The value of a bit-field, in the type that it is declared with.
    pub(in crate::lower) fn widened(&mut self, field: Operand, bits: Bits, ty: &Type) -> Value {
        if u64::from(bits.width) > 8 * self.file.types().target.int
            && self.file.types().size(ty).is_some_and(|size| u64::from(bits.width) < 8 * size)
        {
            self.environment.premises.insert(Premise::WideBitFields);
        }
        self.convert(self.code.scalar_value(bits.narrowed(ty), field), ty)
    }

    pub(in crate::lower) fn if_it_fits(&mut self, value: Value, width: Int) -> Value {
        if value.ty.int().is_none() {
            return value;
        }
        let cut = self.convert(value.clone(), &Type::integer(width.bits, width.signed));
        let cut = self.convert(cut, &value.ty);
        let fits = self.code.apply(Op::Equal, &[cut.operand(), value.operand()]);
        let gap = self.code.gap("GCC's arithmetic in the width of a bit-field");
        let other = self.code.unknown(self.file.types(), value.ty.clone(), gap);
        let result = self.code.ite(fits, value.operand(), other.operand());
        Value { span: value.span, ..self.code.scalar_value(value.ty, result) }
    }
}
