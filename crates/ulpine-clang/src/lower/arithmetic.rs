//! The arithmetic and comparison operators.

use ulpine_filter::Format;
use ulpine_ir::event::{Event, FloatOp, IntegerOperation};
use ulpine_ir::types::{Form, Int, Type};
use ulpine_ir::*;
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::{Lowering, Value};

impl Lowering<'_> {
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
                let gap = self.type_gap(&ty);
                self.unmodelled_float(&gap, &[]);
                return self.unknown(ty, gap);
            }
        };
        self.scalar_value(ty, result)
    }

    /// Unary `+`, `-` and `~`, on a promoted operand.
    pub(super) fn sign_operator(&mut self, op: &str, value: Value) -> Value {
        let result = match (op, value.ty.int()) {
            ("+", _) => return value,
            ("~", Some(_)) => self.apply(Op::BvNot, &[value.operand()]),
            ("-", Some(int)) => self.integer_operation(Op::BvNeg, int, &[&value]),
            ("-", None) if matches!(value.ty.form, Form::Float(_)) => self.negation(&value),
            _ => return self.unknown(value.ty.clone(), self.type_gap(&value.ty)),
        };
        self.scalar_value(value.ty, result)
    }

    pub(super) fn compare(&mut self, op: &str, left: &Value, right: &Value) -> Operand {
        let strict = match op {
            ">" => return self.compare("<", right, left),
            ">=" => return self.compare("<=", right, left),
            "!=" => {
                let same = self.compare("==", left, right);
                return self.not(same);
            }
            _ => op == "<",
        };
        if left.ty.shape().is_none() {
            return self.unknown_truth(self.type_gap(&left.ty));
        }
        let right = self.convert(right.clone(), &left.ty);
        let on_floats = if op == "==" {
            Op::FpEq
        } else if strict {
            Op::FpLt
        } else {
            Op::FpLeq
        };
        let mut sides = self.as_taken(on_floats, [left, &right]).map(|side| side.operand());
        let [equal, less, at_most] = match (&left.ty.form, left.ty.int()) {
            (Form::Pointer(_), _) if op == "==" => {
                return self.compute(Computation::SamePointer(sides[0], sides[1]));
            }
            (Form::Pointer(_), _) => {
                sides = [
                    self.compute(Computation::Distance(sides[0], sides[1])),
                    Expr::bits(64, 0).into(),
                ];
                [Op::Equal, Op::BvSlt, Op::BvSle]
            }
            (_, Some(Int { signed: true, .. })) => [Op::Equal, Op::BvSlt, Op::BvSle],
            (_, Some(_)) => [Op::Equal, Op::BvUlt, Op::BvUle],
            (_, None) => [Op::FpEq, Op::FpLt, Op::FpLeq],
        };
        let order = if strict { less } else { at_most };
        self.apply(if op == "==" { equal } else { order }, &sides)
    }

    fn integer(&mut self, op: &str, int: Int, left: &Value, right: &Value) -> Operand {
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
                let by_zero = self.equals(right.operand(), int, 0);
                self.unless_undefined(Undefined::IntDivByZero, by_zero, result, int.bits)
            }
            _ => self.apply(op, &[left.operand(), right.operand()]),
        }
    }

    fn shift(&mut self, op: &str, int: Int, left: &Value, right: &Value) -> Operand {
        let count_type = right.ty.int().unwrap_or(int);
        let count = self.resize(right.operand(), count_type, int.bits);
        let down = if int.signed { Op::BvAshr } else { Op::BvLshr };
        let op = if op == "<<" { Op::BvShl } else { down };
        let result = self.apply(op, &[left.operand(), count]);
        self.integer_event(op, int, &[left, right], result);
        let bad_count = self.exceeds(right.operand(), count_type, u128::from(int.bits) - 1);
        self.unless_undefined(Undefined::Shift, bad_count, result, int.bits)
    }

    fn integer_operation(&mut self, op: Op, int: Int, values: &[&Value]) -> Operand {
        let operands = values.iter().map(|value| value.operand()).collect();
        let result = self.compute(Computation::Apply(op, operands));
        self.integer_event(op, int, values, result);
        result
    }

    fn integer_event(&mut self, op: Op, int: Int, values: &[&Value], result: Operand) {
        if self.body.is_constant() {
            return;
        }
        let operands = values.iter().map(|value| value.described()).collect();
        let wraps = !int.signed || self.wraps;
        self.event(Event::Integer(IntegerOperation { op, int, operands, result, wraps }));
    }

    fn float(&mut self, op: &str, format: Format, left: &Value, right: &Value) -> Operand {
        let (op, described) = match op {
            "+" => (Op::FpAdd, FloatOp::Add(format)),
            "-" => (Op::FpSub, FloatOp::Sub(format)),
            "*" => (Op::FpMul, FloatOp::Mul),
            _ => (Op::FpDiv, FloatOp::Div),
        };
        let [left, right] = &self.as_taken(op, [left, right]);
        let result = self.operation(op, format, &[left, right]);
        let saturates = self.saturates(op, format, &[left.operand(), right.operand()]);
        self.float_event(described, &[left, right], result, saturates);
        result
    }

    fn offset(&mut self, op: &str, pointer: &Value, count: Value) -> Value {
        let Some(mut index) =
            pointer.ty.pointee().and_then(|element| self.index(&count, element, None))
        else {
            return self.unknown(pointer.ty.clone(), self.gap("arithmetic on this pointer"));
        };
        if op == "-" {
            index.value = self.apply(Op::BvNeg, &[index.value]);
        }
        let place = Place { indices: vec![index], ..Place::behind(pointer.operand()) };
        let moved = self.compute(Computation::Address(place));
        self.scalar_value(pointer.ty.clone(), moved)
    }

    fn difference(&mut self, left: &Value, right: &Value, element: &Type, ty: &Type) -> Value {
        let Some(stride) = self.stride(element) else {
            return self.unknown(ty.clone(), self.gap("arithmetic on this pointer"));
        };
        let bytes = self.compute(Computation::Distance(left.operand(), right.operand()));
        let count = self.apply(Op::BvSdiv, &[bytes, Expr::bits(64, stride.into()).into()]);
        self.convert(self.scalar_value(Type::integer(64, true), count), ty)
    }
}
