//! The arithmetic and comparison operators.

use ulpine_filter::Format;
use ulpine_ir::event::{Event, FloatOp, IntegerOperation};
use ulpine_ir::types::{Form, Int, Type};
use ulpine_ir::{Computation, Emit, Operand, Place, Undefined};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Operators;
use crate::lower::code::value::Value;

impl Operators<'_> {
    /// `left op right`, which has the type `ty`.
    pub(super) fn arithmetic(&mut self, op: &str, left: Value, right: Value, ty: Type) -> Value {
        let result = match (left.ty.pointee(), right.ty.pointee(), &ty.form) {
            (Some(element), Some(_), _) => return self.difference(&left, &right, element, &ty),
            (Some(_), None, _) => return self.offset(op, &left, right),
            (None, Some(_), _) => return self.offset(op, &right, left),
            (None, None, Form::Int(int))
                if matches!(op, "<<" | ">>") && right.ty.int().is_some() =>
            {
                let left = self.convert(left, &ty);
                self.shift(op, *int, &left, &right)
            }
            (None, None, Form::Int(int)) => {
                let (left, right) = (self.convert(left, &ty), self.convert(right, &ty));
                self.integer(op, *int, &left, &right)
            }
            (None, None, Form::Float(format)) => {
                let (left, right) = (self.convert(left, &ty), self.convert(right, &ty));
                self.float(op, *format, &left, &right)
            }
            _ => {
                let gap = self.file.type_gap(self.code.at, &ty);
                self.code.unmodelled_float(&gap, &[]);
                return self.code.unknown(self.file.types(), ty, gap);
            }
        };
        self.code.scalar_value(ty, result)
    }

    /// Unary `+`, `-` and `~`, on a promoted operand.
    pub(in crate::lower) fn sign_operator(&mut self, op: &str, value: Value) -> Value {
        let result = match (op, value.ty.int()) {
            ("+", _) => return value,
            ("~", Some(_)) => self.code.apply(Op::BvNot, &[value.operand()]),
            ("-", Some(int)) => self.integer_operation(Op::BvNeg, int, &[&value]),
            ("-", None) if matches!(value.ty.form, Form::Float(_)) => {
                self.floats().negation(&value)
            }
            _ => {
                return self.code.unknown(
                    self.file.types(),
                    value.ty.clone(),
                    self.file.type_gap(self.code.at, &value.ty),
                );
            }
        };
        self.code.scalar_value(value.ty, result)
    }

    pub(in crate::lower) fn compare(&mut self, op: &str, left: &Value, right: &Value) -> Operand {
        let strict = match op {
            ">" => return self.compare("<", right, left),
            ">=" => return self.compare("<=", right, left),
            "!=" => {
                let same = self.compare("==", left, right);
                return self.code.not(same);
            }
            _ => op == "<",
        };
        if left.ty.shape().is_none() {
            return self.code.unknown_truth(self.file.type_gap(self.code.at, &left.ty));
        }
        let right = self.convert(right.clone(), &left.ty);
        let on_floats = if op == "==" {
            Op::FpEq
        } else if strict {
            Op::FpLt
        } else {
            Op::FpLeq
        };
        let mut sides =
            self.floats().as_taken(on_floats, [left, &right]).map(|side| side.operand());
        let [equal, less, at_most] = match (&left.ty.form, left.ty.int()) {
            (Form::Pointer(_), _) if op == "==" => {
                return self.code.compute(Computation::SamePointer(sides[0], sides[1]));
            }
            (Form::Pointer(_), _) => {
                sides = [
                    self.code.compute(Computation::Distance(sides[0], sides[1])),
                    Expr::bits(64, 0).into(),
                ];
                [Op::Equal, Op::BvSlt, Op::BvSle]
            }
            (_, Some(Int { signed: true, .. })) => [Op::Equal, Op::BvSlt, Op::BvSle],
            (_, Some(_)) => [Op::Equal, Op::BvUlt, Op::BvUle],
            (_, None) => [Op::FpEq, Op::FpLt, Op::FpLeq],
        };
        let order = if strict { less } else { at_most };
        self.code.apply(if op == "==" { equal } else { order }, &sides)
    }

    pub(in crate::lower) fn integer(
        &mut self,
        op: &str,
        int: Int,
        left: &Value,
        right: &Value,
    ) -> Operand {
        let op = match (op, int.signed) {
            ("+", _) => Op::BvAdd,
            ("-", _) => Op::BvSub,
            ("*", _) => Op::BvMul,
            ("/", true) => Op::BvSdiv,
            ("/", false) => Op::BvUdiv,
            ("%", true) => Op::BvSrem,
            ("%", false) => Op::BvUrem,
            ("&", _) => Op::BvAnd,
            ("|", _) => Op::BvOr,
            _ => Op::BvXor,
        };
        match op {
            Op::BvAdd | Op::BvSub | Op::BvMul => self.integer_operation(op, int, &[left, right]),
            Op::BvSdiv | Op::BvUdiv | Op::BvSrem | Op::BvUrem => {
                let result = self.integer_operation(op, int, &[left, right]);
                let by_zero = self.code.equals(right.operand(), int, 0);
                self.code.unless_undefined(Undefined::IntDivByZero, by_zero, result, int.bits)
            }
            _ => self.code.apply(op, &[left.operand(), right.operand()]),
        }
    }

    fn shift(&mut self, op: &str, int: Int, left: &Value, right: &Value) -> Operand {
        let count_type = right.ty.int().unwrap_or(int);
        let count = self.code.resize(right.operand(), count_type, int.bits);
        let down = if int.signed { Op::BvAshr } else { Op::BvLshr };
        let op = if op == "<<" { Op::BvShl } else { down };
        let result = self.code.apply(op, &[left.operand(), count]);
        self.integer_event(op, int, &[left, right], result);
        let bad_count = self.code.exceeds(right.operand(), count_type, u128::from(int.bits) - 1);
        self.code.unless_undefined(Undefined::Shift, bad_count, result, int.bits)
    }

    fn integer_operation(&mut self, op: Op, int: Int, values: &[&Value]) -> Operand {
        let operands = values.iter().map(|value| value.operand()).collect();
        let result = self.code.compute(Computation::Apply(op, operands));
        self.integer_event(op, int, values, result);
        result
    }

    fn integer_event(&mut self, op: Op, int: Int, values: &[&Value], result: Operand) {
        if self.code.is_constant() {
            return;
        }
        let operands = values.iter().map(|value| value.described()).collect();
        let wraps = !int.signed || self.file.wraps;
        self.code.event(Event::Integer(IntegerOperation { op, int, operands, result, wraps }));
    }

    pub(in crate::lower) fn float(
        &mut self,
        op: &str,
        format: Format,
        left: &Value,
        right: &Value,
    ) -> Operand {
        let (op, described) = match op {
            "+" => (Op::FpAdd, FloatOp::Add(format)),
            "-" => (Op::FpSub, FloatOp::Sub(format)),
            "*" => (Op::FpMul, FloatOp::Mul),
            _ => (Op::FpDiv, FloatOp::Div),
        };
        let [left, right] = &self.floats().as_taken(op, [left, right]);
        let result = self.floats().operation(op, format, &[left, right]);
        let saturates = self.floats().saturates(op, format, &[left.operand(), right.operand()]);
        self.code.float_event(described, &[left, right], result, saturates);
        result
    }

    fn offset(&mut self, op: &str, pointer: &Value, count: Value) -> Value {
        let Some(mut index) =
            pointer.ty.pointee().and_then(|element| self.index(&count, element, None))
        else {
            return self.code.unknown(
                self.file.types(),
                pointer.ty.clone(),
                self.code.gap("arithmetic on this pointer"),
            );
        };
        if op == "-" {
            index.value = self.code.apply(Op::BvNeg, &[index.value]);
        }
        let place = Place { indices: vec![index], ..Place::behind(pointer.operand()) };
        let moved = self.code.compute(Computation::Address(place));
        self.code.scalar_value(pointer.ty.clone(), moved)
    }

    fn difference(&mut self, left: &Value, right: &Value, element: &Type, ty: &Type) -> Value {
        let Some(stride) = self.file.stride(element) else {
            return self.code.unknown(
                self.file.types(),
                ty.clone(),
                self.code.gap("arithmetic on this pointer"),
            );
        };
        let bytes = self.code.compute(Computation::Distance(left.operand(), right.operand()));
        let count = self.code.apply(Op::BvSdiv, &[bytes, Expr::bits(64, stride.into()).into()]);
        self.convert(self.code.scalar_value(Type::integer(64, true), count), ty)
    }
}
