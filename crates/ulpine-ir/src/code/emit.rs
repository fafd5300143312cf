//! Shorthand for whatever adds instructions to a function.

use ulpine_filter::Class;
use ulpine_term::expr::{Expr, Sort, decode};
use ulpine_term::{Op, Value, eval};

use super::instruction::Computation;
use super::place::Operand;
use crate::gap::Gap;
use crate::types::{Int, Shape};

pub const NOT_FINITE: &[Class] = &[Class::Nan, Class::Infinite];

/// Logic on constants is worked out here, and costs a run nothing.
pub trait Emit {
    /// Sets a new register.
    fn compute(&mut self, computation: Computation) -> Operand;

    fn apply(&mut self, op: Op, args: &[Operand]) -> Operand {
        self.compute(Computation::Apply(op, args.into()))
    }

    fn not(&mut self, truth: Operand) -> Operand {
        match truth.constant() {
            Some(known) => Expr::bool(known == Expr::FALSE).into(),
            None => self.apply(Op::Not, &[truth]),
        }
    }

    fn all(&mut self, truths: &[Operand]) -> Operand {
        join(self, Op::And, true, truths)
    }

    fn any(&mut self, truths: &[Operand]) -> Operand {
        join(self, Op::Or, false, truths)
    }

    fn ite(&mut self, condition: Operand, yes: Operand, no: Operand) -> Operand {
        self.apply(Op::Ite, &[condition, yes, no])
    }

    fn is(&mut self, class: Class, float: Operand) -> Operand {
        match float.constant().map(|known| (known.sort, known.constant())) {
            Some((Sort::Float(format), Some(bits))) => {
                let answer = eval::apply(Op::FpIs(class), &[&Value::Float(decode(format, bits))]);
                Expr::bool(answer == Value::Bool(true)).into()
            }
            _ => self.apply(Op::FpIs(class), &[float]),
        }
    }

    fn is_none_of(&mut self, classes: &[Class], floats: &[Operand]) -> Operand {
        let pairs =
            floats.iter().flat_map(|float| classes.iter().map(move |class| (*class, *float)));
        let tests: Vec<_> = pairs.map(|(class, float)| self.is(class, float)).collect();
        let any = self.any(&tests);
        self.not(any)
    }

    fn resize(&mut self, word: Operand, from: Int, bits: u32) -> Operand {
        match bits.checked_sub(from.bits) {
            Some(0) => word,
            Some(more) if from.signed => self.apply(Op::SignExtend(more), &[word]),
            Some(more) => self.apply(Op::ZeroExtend(more), &[word]),
            None => self.apply(Op::Extract { high: bits - 1, low: 0 }, &[word]),
        }
    }

    /// Whether a word is this number.
    fn equals(&mut self, word: Operand, int: Int, number: i128) -> Operand {
        match word.constant() {
            Some(known) => Expr::bool(known == Expr::signed(int.bits, number)).into(),
            None => self.apply(Op::Equal, &[word, int.constant(number).into()]),
        }
    }

    /// Whether a word, read as unsigned, is greater than this number.
    fn exceeds(&mut self, word: Operand, int: Int, limit: u128) -> Operand {
        match word.constant().and_then(Expr::constant) {
            Some(known) => Expr::bool(known > limit).into(),
            None => self.apply(Op::BvUlt, &[Expr::bits(int.bits, limit).into(), word]),
        }
    }

    fn unknown_number(&mut self, sort: Sort, gap: Gap) -> Operand {
        self.compute(Computation::Unknown(Shape::Number(sort), gap))
    }

    fn unknown_truth(&mut self, gap: Gap) -> Operand {
        self.unknown_number(Sort::Bool, gap)
    }
}

fn join(code: &mut (impl Emit + ?Sized), op: Op, neutral: bool, truths: &[Operand]) -> Operand {
    let deciding = Expr::bool(!neutral);
    if truths.iter().any(|truth| truth.constant() == Some(deciding)) {
        return deciding.into();
    }
    let open = truths.iter().copied().filter(|truth| truth.constant().is_none());
    open.reduce(|a, b| code.apply(op, &[a, b])).unwrap_or(Expr::bool(neutral).into())
}
