//! Floating-point operators, and the anomalies that they make.
//!
//! Each condition asks that the operands be sound, so that an infinity or a NaN is reported where
//! it is made and not wherever it flows.

use ulpine::{Class, Float, Format, IBig, Op, Rounding};
use ulpine_ir::gap::Gap;
use ulpine_ir::{Kind, Operand};
use ulpine_term::expr::Expr;

use super::{Lowering, Value};

pub(super) const NOT_FINITE: &[Class] = &[Class::Nan, Class::Infinite];
const NOT_ORDINARY: &[Class] = &[Class::Nan, Class::Infinite, Class::Zero];

fn operands(values: &[&Value]) -> Vec<Operand> {
    values.iter().map(|value| value.operand()).collect()
}

impl Lowering<'_> {
    pub(super) fn float(
        &mut self,
        op: &str,
        format: Format,
        left: &Value,
        right: &Value,
    ) -> Operand {
        let op = match op {
            "+" => Op::FpAdd,
            "-" => Op::FpSub,
            "*" => Op::FpMul,
            _ => Op::FpDiv,
        };
        let [left, right] = &self.as_taken(op, [left, right]);
        let (both, a, b) = ([left, right], left.operand(), right.operand());
        let result = self.operation(op, format, &both);
        let saturates = self.saturates(op, format, &[a, b]);
        if op == Op::FpDiv {
            self.check_if(Kind::FloatOverflow, &both, |this| {
                vec![this.is_none_of(NOT_ORDINARY, &[a, b]), this.is_too_large(result, saturates)]
            });
            self.check_if(Kind::FloatDivByZero, &both, |this| {
                vec![this.is_none_of(NOT_ORDINARY, &[a]), this.is(Class::Zero, b)]
            });
        } else {
            self.check_overflow(result, saturates, &both);
        }
        self.check_nan(result, &both);
        match op {
            Op::FpMul | Op::FpDiv => self.check_underflow(result, &both),
            _ => self.check_sum(op, format, result, &both),
        }
        result
    }

    /// `saturates` is from [`Self::saturates`].
    pub(super) fn check_overflow(
        &mut self,
        result: Operand,
        saturates: Option<Operand>,
        from: &[&Value],
    ) {
        self.check_if(Kind::FloatOverflow, from, |this| {
            vec![this.is_none_of(NOT_FINITE, &operands(from)), this.is_too_large(result, saturates)]
        });
    }

    fn is_too_large(&mut self, result: Operand, saturates: Option<Operand>) -> Operand {
        let infinite = self.is(Class::Infinite, result);
        saturates.map_or(infinite, |saturates| self.any(&[infinite, saturates]))
    }

    pub(super) fn check_nan(&mut self, result: Operand, from: &[&Value]) {
        self.check_if(Kind::FloatNan, from, |this| {
            vec![this.is_none_of(&[Class::Nan], &operands(from)), this.is(Class::Nan, result)]
        });
    }

    /// For an operation whose exact result is zero only if an operand is zero or infinite.
    pub(super) fn check_underflow(&mut self, result: Operand, from: &[&Value]) {
        self.check_if(Kind::FloatUnderflow, from, |this| {
            vec![this.is_none_of(NOT_ORDINARY, &operands(from)), this.is(Class::Zero, result)]
        });
    }

    /// The goals of an operation that has no model.
    pub(super) fn unknown_anomalies(&mut self, gap: &Gap, from: &[&Value]) {
        for kind in [Kind::FloatOverflow, Kind::FloatNan] {
            self.check_if(kind, from, |this| {
                vec![
                    this.is_none_of(&[Class::Nan], &operands(from)),
                    this.unknown_truth(gap.clone()),
                ]
            });
        }
    }

    fn check_sum(&mut self, op: Op, format: Format, result: Operand, both: &[&Value; 2]) {
        let [a, b] = both.map(Value::operand);
        self.check_if(Kind::Absorption, both, |this| {
            let addend = if op == Op::FpSub { this.apply(Op::FpNeg, &[b]) } else { b };
            let unchanged = [a, addend].map(|x| this.apply(Op::FpEq, &[result, x]));
            vec![this.is_none_of(NOT_ORDINARY, &[a, b]), this.any(&unchanged)]
        });
        self.check_if(Kind::Cancellation, both, |this| {
            let half = IBig::ONE << (format.precision() / 2) as usize;
            let half = Expr::float(&Float::from_integer(format, &half, Rounding::NearestEven));
            let [left, size] = [a, result].map(|x| this.apply(Op::FpAbs, &[x]));
            let scaled = this.rounded(Op::FpMul, &[size, half.into()]);
            vec![this.is_none_of(NOT_ORDINARY, &[a, b]), this.apply(Op::FpLt, &[scaled, left])]
        });
    }

    pub(super) fn check_if(
        &mut self,
        kind: Kind,
        shown: &[&Value],
        conditions: impl FnOnce(&mut Self) -> Vec<Operand>,
    ) {
        if self.wants(kind) {
            let conditions = conditions(self);
            let all = self.all(&conditions);
            self.check(kind, all, shown);
        }
    }
}
