//! The ways to make a float.

use dashu_ratio::RBig;

use super::number::{MAX_BITS, round, too_large};
use super::{Arithmetic, Result, Theory};
use crate::smtlib::error::invalid;
use crate::smtlib::operand::{NumberId, Operand, Type};
use crate::{Float, Format, Op, Rounding, Sort, Term, UBig, Value};

impl Theory {
    /// `(fp sign exponent fraction)`.
    pub(super) fn float_of_fields(&mut self, args: &[Term]) -> Result<Term> {
        use Sort::BitVec;
        if let &[sign, exponent, fraction] = args
            && let (BitVec(1), &BitVec(exponent_bits), &BitVec(fraction_bits)) =
                (self.sort(sign), self.sort(exponent), self.sort(fraction))
        {
            let format = Format::new(exponent_bits, fraction_bits + 1).map_err(invalid)?;
            let append = |bits: UBig, &field| {
                let word = self.literal(field)?.bit_vec();
                Some(bits << word.width() as usize | word.unsigned())
            };
            if let Some(bits) = args.iter().try_fold(UBig::ZERO, append) {
                return Ok(self.solver.constant(Float::from_bits(format, &bits)));
            }
            let high = self.op(Op::Concat, &[sign, exponent])?;
            let bits = self.op(Op::Concat, &[high, fraction])?;
            return self.op(Op::FpFromBits(format), &[bits]);
        }
        let expected = "three bit-vectors: a sign bit, an exponent and a fraction";
        Err(self.mismatch(expected, args.iter().copied().map(Operand::Term)))
    }

    /// `to_fp`, whose meaning depends on the sorts of its arguments.
    pub(super) fn convert_to_float(&mut self, format: Format, args: &[Operand]) -> Result<Term> {
        match *args {
            [Operand::Term(bits)] => self.op(Op::FpFromBits(format), &[bits]),
            [Operand::Term(mode), Operand::Term(source)] => match self.sort(source) {
                Sort::BitVec(_) => self.op(Op::FpFromSigned(format), &[mode, source]),
                _ => self.op(Op::FpConvert(format), &[mode, source]),
            },
            [Operand::Term(mode), Operand::Number(number)]
                if *self.sort(mode) == Sort::Rounding =>
            {
                self.round_number(format, mode, number)
            }
            // Z3's form for a real times a power of two.
            [mode, real @ Operand::Number(_), Operand::Number(exponent)]
                if self.numbers.type_of(exponent) == Type::Int =>
            {
                let scale = self.map_number(exponent, Type::Real, power_of_two)?;
                let scaled = self.arithmetic(Arithmetic::Multiply, &[real, scale])?;
                self.convert_to_float(format, &[mode, scaled])
            }
            _ => {
                let expected = "a bit-vector, or a rounding mode and a float, bit-vector or real";
                Err(self.mismatch(expected, args.iter().copied()))
            }
        }
    }

    fn round_number(&mut self, format: Format, mode: Term, number: NumberId) -> Result<Term> {
        self.select_by_value(number, |theory, value| {
            if let Some(&Value::Rounding(mode)) = theory.literal(mode) {
                return Ok(theory.solver.constant(round(value, format, mode)));
            }
            let usual = theory.solver.constant(round(value, format, Rounding::NearestEven));
            Rounding::ALL.into_iter().try_fold(usual, |otherwise, candidate| {
                let rounded = theory.solver.constant(round(value, format, candidate));
                if rounded == usual {
                    return Ok(otherwise);
                }
                let candidate = theory.solver.constant(candidate);
                let chosen = theory.op(Op::Equal, &[mode, candidate])?;
                theory.op(Op::Ite, &[chosen, rounded, otherwise])
            })
        })
    }
}

fn power_of_two(exponent: &RBig) -> Result<RBig> {
    let exponent = i64::try_from(exponent.numerator()).map_err(|_| too_large())?;
    if exponent.unsigned_abs() > MAX_BITS as u64 {
        return Err(too_large());
    }
    let power = RBig::from(UBig::ONE << exponent.unsigned_abs() as usize);
    Ok(if exponent < 0 { RBig::ONE / power } else { power })
}
