//! The operators of the theories of reals and integers, computed exactly.

use dashu_int::ops::{Abs, DivEuclid, RemEuclid};
use dashu_ratio::RBig;

use super::number::{Leaf, MAX_CASES, too_many_cases};
use super::{Relation, Result, Theory};
use crate::smtlib::error::{invalid, unsupported};
use crate::smtlib::operand::{NumberId, Operand, Type};
use crate::{BitVec, Sort, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::smtlib) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Euclidean, as is `Modulo`.
    Quotient,
    Modulo,
    Absolute,
    ToReal,
    Floor,
    IsInteger,
    Compare(Relation),
    ToBitVec(u32),
    OfFloat,
    OfUnsigned,
    OfSigned,
}

impl Theory {
    pub(super) fn arithmetic(&mut self, op: Arithmetic, args: &[Operand]) -> Result<Operand> {
        use Arithmetic::*;
        match (op, args) {
            (Compare(relation), _) => self.compare_chain(relation, args).map(Operand::Term),
            (OfFloat, &[Operand::Term(float)]) if matches!(self.sort(float), Sort::Float(_)) => {
                self.number(Type::Real, vec![(None, Leaf::OfFloat(float))])
            }
            (OfFloat, _) => Err(self.mismatch("one float", args.iter().copied())),
            (OfUnsigned | OfSigned, &[Operand::Term(word)])
                if matches!(self.sort(word), Sort::BitVec(_)) =>
            {
                let Some(Value::BitVec(word)) = self.fixed_value(word) else {
                    return Err(unsupported("the integer of a bit-vector that is not constant"));
                };
                let value =
                    if op == OfSigned { word.signed() } else { word.unsigned().clone().into() };
                self.number(Type::Int, vec![(None, Leaf::Constant(value.into()))])
            }
            (OfUnsigned | OfSigned, _) => {
                Err(self.mismatch("one bit-vector", args.iter().copied()))
            }
            _ => self.calculate(op, &self.all_numbers(args)?),
        }
    }

    pub(super) fn all_numbers(&self, args: &[Operand]) -> Result<Vec<NumberId>> {
        let number = |arg: &Operand| match arg {
            Operand::Number(number) => Ok(*number),
            Operand::Term(_) => Err(self.mismatch("reals or integers", args.iter().copied())),
        };
        args.iter().map(number).collect()
    }

    fn calculate(&mut self, op: Arithmetic, args: &[NumberId]) -> Result<Operand> {
        use Arithmetic::*;
        let integers = args.iter().all(|&arg| self.numbers.type_of(arg) == Type::Int);
        let same = if integers { Type::Int } else { Type::Real };
        match (op, args) {
            (Quotient | Modulo | ToBitVec(_), _) if !integers => {
                Err(invalid("expected integers, but got a real"))
            }
            (Subtract, &[a]) => self.map_number(a, same, |value| Ok(-value)),
            (Absolute, &[a]) => self.map_number(a, same, |value| Ok(value.clone().abs())),
            (Floor, &[a]) => self.map_number(a, Type::Int, |value| Ok(value.floor().into())),
            (ToReal, &[a]) => self.number(Type::Real, self.numbers.cases(a)),
            (IsInteger, &[a]) => self
                .select_by_value(a, |theory, value| Ok(theory.solver.constant(value.is_int())))
                .map(Operand::Term),
            (ToBitVec(width), &[a]) => self
                .select_by_value(a, |theory, value| {
                    Ok(theory.solver.constant(BitVec::new(width, value.floor())?))
                })
                .map(Operand::Term),
            (Add | Multiply, &[a]) => Ok(Operand::Number(a)),
            (Add | Subtract | Multiply | Divide | Quotient, &[first, _, ..])
            | (Modulo, &[first, _]) => {
                let of = if op == Divide { Type::Real } else { same };
                args[1..].iter().try_fold(Operand::Number(first), |left, &right| {
                    let left = self.all_numbers(&[left])?[0];
                    self.combine(op, of.clone(), left, right)
                })
            }
            _ => Err(invalid(format!("it does not take {} arguments", args.len()))),
        }
    }

    fn combine(&mut self, op: Arithmetic, of: Type, a: NumberId, b: NumberId) -> Result<Operand> {
        let (left, right) = (self.constants(a)?, self.constants(b)?);
        if left.len() * right.len() > 4 * MAX_CASES {
            return Err(too_many_cases());
        }
        let mut cases = Vec::new();
        for (left_guard, x) in &left {
            for (right_guard, y) in &right {
                cases.push((
                    self.both(*left_guard, *right_guard)?,
                    Leaf::Constant(binary(op, x, y)?),
                ));
            }
        }
        self.number(of, cases)
    }
}

fn binary(op: Arithmetic, x: &RBig, y: &RBig) -> Result<RBig> {
    Ok(match op {
        Arithmetic::Add => x + y,
        Arithmetic::Subtract => x - y,
        Arithmetic::Multiply => x * y,
        _ if y.is_zero() => {
            return Err(unsupported("a division by zero, whose result is an unknown number"));
        }
        Arithmetic::Quotient => x.numerator().div_euclid(y.numerator()).into(),
        Arithmetic::Modulo => x.numerator().rem_euclid(y.numerator()).into(),
        _ => x / y,
    })
}
