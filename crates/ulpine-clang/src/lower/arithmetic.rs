//! The arithmetic and comparison operators, with the conditions under which they are undefined.

use ulpine::Op;
use ulpine_ir::types::{Form, Int, Type};
use ulpine_ir::{Kind, *};
use ulpine_term::expr::Expr;

use super::{Lowering, Value};

fn word(int: Int, value: i128) -> Operand {
    Expr::signed(int.bits, value).into()
}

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
                self.unknown_anomalies(&gap, &[]);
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
            ("-", Some(int)) => {
                let is_least = self.apply(Op::Equal, &[value.operand(), word(int, int.least())]);
                if self.can_overflow(int) {
                    self.check(Kind::IntOverflow, is_least, &[&value]);
                }
                self.apply(Op::BvNeg, &[value.operand()])
            }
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

    fn can_overflow(&self, int: Int) -> bool {
        int.signed && !self.wanted.wrapping
    }

    fn integer(&mut self, op: &str, int: Int, left: &Value, right: &Value) -> Operand {
        let (a, b) = (left.operand(), right.operand());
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
        let result = self.apply(op, &[a, b]);
        match op {
            Op::BvAdd | Op::BvSub | Op::BvMul if self.can_overflow(int) => {
                let overflows = match op {
                    Op::BvMul => self.product_overflows(int, a, b, result),
                    _ => self.sum_overflows(op, int, a, b),
                };
                self.check(Kind::IntOverflow, overflows, &[left, right]);
                result
            }
            Op::BvSdiv | Op::BvUdiv | Op::BvSrem | Op::BvUrem => {
                let by_zero = self.apply(Op::Equal, &[b, word(int, 0)]);
                self.check(Kind::IntDivByZero, by_zero, &[left, right]);
                // This traps even under -fwrapv.
                if int.signed {
                    let overflows = self.is_least_and_minus_one(int, a, b);
                    self.check(Kind::IntOverflow, overflows, &[left, right]);
                }
                self.unless_undefined(Kind::IntDivByZero, by_zero, result, int.bits)
            }
            _ => result,
        }
    }

    /// Compares `a` with a limit, which is a constant whenever `b` is.
    fn sum_overflows(&mut self, op: Op, int: Int, a: Operand, b: Operand) -> Operand {
        let inverse = if op == Op::BvAdd { Op::BvSub } else { Op::BvAdd };
        let top = self.apply(inverse, &[word(int, int.greatest() as i128), b]);
        let bottom = self.apply(inverse, &[word(int, int.least()), b]);
        let (above, below) =
            (self.apply(Op::BvSlt, &[top, a]), self.apply(Op::BvSlt, &[a, bottom]));
        let negative = self.apply(Op::BvSlt, &[b, word(int, 0)]);
        if op == Op::BvAdd {
            self.ite(negative, below, above)
        } else {
            self.ite(negative, above, below)
        }
    }

    fn product_overflows(&mut self, int: Int, a: Operand, b: Operand, result: Operand) -> Operand {
        if int.bits > 64 {
            let quotient = self.apply(Op::BvSdiv, &[result, b]);
            let exact =
                [self.apply(Op::Equal, &[b, word(int, 0)]), self.apply(Op::Equal, &[quotient, a])];
            let exact = self.any(&exact);
            let cases = [self.not(exact), self.is_least_and_minus_one(int, a, b)];
            return self.any(&cases);
        }
        let wide = Int { bits: 2 * int.bits, ..int };
        let factors = [a, b].map(|factor| self.resize(factor, int, wide.bits));
        let product = self.apply(Op::BvMul, &factors);
        let above = self.apply(Op::BvSlt, &[word(wide, int.greatest() as i128), product]);
        let below = self.apply(Op::BvSlt, &[product, word(wide, int.least())]);
        self.any(&[above, below])
    }

    fn is_least_and_minus_one(&mut self, int: Int, a: Operand, b: Operand) -> Operand {
        let both =
            [(a, int.least()), (b, -1)].map(|(x, k)| self.apply(Op::Equal, &[x, word(int, k)]));
        self.all(&both)
    }

    fn shift(&mut self, op: &str, int: Int, left: &Value, right: &Value) -> Operand {
        let (a, count_type) = (left.operand(), right.ty.int().unwrap_or(int));
        let widest = word(count_type, i128::from(int.bits) - 1);
        let bad_count = self.apply(Op::BvUlt, &[widest, right.operand()]);
        let count = self.resize(right.operand(), count_type, int.bits);
        let mut too_large = Expr::FALSE.into();
        if op == "<<" && self.can_overflow(int) {
            // As unsigned numbers, the negative operands are too large as well.
            let room = self.apply(Op::BvLshr, &[word(int, int.greatest() as i128), count]);
            too_large = self.apply(Op::BvUlt, &[room, a]);
        }
        let (probe, condition) =
            (self.goal(Kind::Shift, None, &[left, right]), self.any(&[bad_count, too_large]));
        let shown = vec![a, right.operand()];
        self.emit(Instruction::Check { condition, probe, undefined: None, shown });
        self.emit(Instruction::ShiftWraps(too_large));
        self.emit(Instruction::Check {
            condition: bad_count,
            probe: None,
            undefined: Some(Kind::Shift),
            shown: Vec::new(),
        });
        let down = if int.signed { Op::BvAshr } else { Op::BvLshr };
        let result = self.apply(if op == "<<" { Op::BvShl } else { down }, &[a, count]);
        self.unless_undefined(Kind::Shift, bad_count, result, int.bits)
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
