//! Reals and integers. There are no variables of these sorts, so a number is a choice, made by
//! Boolean terms, among a few exact constants and values of floats.

use dashu_int::ops::BitTest;
use dashu_ratio::RBig;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Result, Theory};
use crate::smtlib::error::{Refusal, invalid, unsupported};
use crate::smtlib::operand::{NumberId, Operand, Type};
use crate::term::TermKind;
use crate::{Class, Float, Format, IBig, Model, Op, Rounding, Sort, Term, UBig, Value};

/// The size of a numerator or a denominator. Any binary128 value, in decimal, needs a fifth.
pub(super) const MAX_BITS: usize = 1 << 18;
/// How many values one number may choose among.
pub(super) const MAX_CASES: usize = 1 << 10;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Leaf {
    Constant(RBig),
    /// `fp.to_real` of this term.
    OfFloat(Term),
}

/// When a case applies. `None` is always.
pub(super) type Guard = Option<Term>;

/// In any model, exactly one of the guards holds.
pub(super) type Cases<T> = Vec<(Guard, T)>;

#[derive(Default)]
pub(super) struct Numbers(IndexSet<(Type, Cases<Leaf>), FxBuildHasher>);

impl Numbers {
    fn intern(&mut self, of: Type, cases: Cases<Leaf>) -> Operand {
        Operand::Number(NumberId(self.0.insert_full((of, cases)).0 as u32))
    }

    pub(super) fn one(&mut self, of: &Type) -> Operand {
        self.intern(of.clone(), vec![(None, Leaf::Constant(RBig::ONE))])
    }

    pub(super) fn type_of(&self, number: NumberId) -> Type {
        self.0[number.0 as usize].0.clone()
    }

    pub(super) fn cases(&self, number: NumberId) -> Cases<Leaf> {
        self.0[number.0 as usize].1.clone()
    }
}

pub(super) fn round(value: &RBig, format: Format, mode: Rounding) -> Float {
    Float::from_ratio(format, value.numerator(), value.denominator(), mode)
}

pub(super) fn too_large() -> Refusal {
    unsupported(format!("a real or integer constant of over {MAX_BITS} bits"))
}

pub(super) fn too_many_cases() -> Refusal {
    unsupported(format!("a real or integer term that can take over {MAX_CASES} values"))
}

impl Theory {
    /// `digits / 10^decimals`, which is an integer only if it is written without a point.
    pub(in crate::smtlib) fn decimal(
        &mut self,
        negative: bool,
        digits: UBig,
        decimals: Option<usize>,
    ) -> Result<Operand> {
        let scale = UBig::from(10u8).pow(decimals.unwrap_or(0));
        if digits.bit_len().max(scale.bit_len()) > MAX_BITS {
            return Err(too_large());
        }
        let value = RBig::from_parts(IBig::from_parts(negative.into(), digits), scale);
        let of = if decimals.is_some() { Type::Real } else { Type::Int };
        Ok(self.numbers.intern(of, vec![(None, Leaf::Constant(value))]))
    }

    /// Joins the cases that have one value, so that a sum of n choices has n cases, not 2^n.
    pub(super) fn number(&mut self, of: Type, cases: Cases<Leaf>) -> Result<Operand> {
        let mut guards: IndexMap<Leaf, Vec<Term>, FxBuildHasher> = IndexMap::default();
        for (guard, leaf) in cases {
            if let Leaf::Constant(value) = &leaf
                && value.numerator().bit_len().max(value.denominator().bit_len()) > MAX_BITS
            {
                return Err(too_large());
            }
            guards.entry(leaf).or_default().extend(guard);
        }
        let count = guards.len();
        if count > MAX_CASES {
            return Err(too_many_cases());
        }
        let join = |(leaf, guards): (Leaf, Vec<Term>)| match guards[..] {
            _ if count == 1 => Ok((None, leaf)),
            [guard] => Ok((Some(guard), leaf)),
            _ => Ok((Some(self.op(Op::Or, &guards)?), leaf)),
        };
        let cases = guards.into_iter().map(join).collect::<Result<_>>()?;
        Ok(self.numbers.intern(of, cases))
    }

    pub(super) fn both(&mut self, a: Guard, b: Guard) -> Result<Guard> {
        match (a, b) {
            (Some(a), Some(b)) => self.op(Op::And, &[a, b]).map(Some),
            _ => Ok(a.or(b)),
        }
    }

    /// An integer if both are.
    pub(super) fn joint_type(&self, a: NumberId, b: NumberId) -> Type {
        if self.numbers.type_of(a) == Type::Int { self.numbers.type_of(b) } else { Type::Real }
    }

    pub(super) fn choose_number(
        &mut self,
        test: Term,
        a: NumberId,
        b: NumberId,
    ) -> Result<Operand> {
        let test = self.term_of(Operand::Term(test), Sort::Bool)?;
        let mut cases = Vec::new();
        for (branch, number) in [(test, a), (self.op(Op::Not, &[test])?, b)] {
            for (guard, leaf) in self.numbers.cases(number) {
                cases.push((self.both(Some(branch), guard)?, leaf));
            }
        }
        self.number(self.joint_type(a, b), cases)
    }

    /// The cases of a number in which each float is a finite constant.
    pub(super) fn constants(&self, number: NumberId) -> Result<Cases<RBig>> {
        let constant = |(guard, leaf)| Ok((guard, self.constant_of(leaf)?));
        self.numbers.cases(number).into_iter().map(constant).collect()
    }

    pub(super) fn constant_of(&self, leaf: Leaf) -> Result<RBig> {
        match leaf {
            Leaf::Constant(value) => Ok(value),
            Leaf::OfFloat(term) => match self.fixed_value(term) {
                Some(Value::Float(float)) if is_finite(&float) => exact(&float),
                _ => Err(unsupported(
                    "fp.to_real of anything but a finite constant, except in a comparison with \
                     a constant; state the condition on floats",
                )),
            },
        }
    }

    /// The value of a term that has the same one in every model.
    pub(super) fn fixed_value(&self, term: Term) -> Option<Value> {
        let terms = self.solver.terms();
        let is_fixed = |part| match terms[part].kind {
            TermKind::Constant(_) | TermKind::Fill => true,
            TermKind::Variable(_) | TermKind::Call(_) => false,
            TermKind::Apply(op) => !matches!(
                op,
                Op::FpMin | Op::FpMax | Op::FpToSigned(_) | Op::FpToUnsigned(_) | Op::FpToBits
            ),
        };
        let fixed = terms.cone(&[self.solver.id(term).ok()?]).into_iter().all(is_fixed);
        fixed.then(|| self.solver.evaluate(&Model::default(), term).ok())?
    }

    pub(super) fn map_number(
        &mut self,
        number: NumberId,
        of: Type,
        map: impl Fn(&RBig) -> Result<RBig>,
    ) -> Result<Operand> {
        let case = |(guard, value)| Ok((guard, Leaf::Constant(map(&value)?)));
        let cases = self.constants(number)?.into_iter().map(case).collect::<Result<_>>()?;
        self.number(of, cases)
    }

    /// The term that `make` gives for the value that the number has.
    pub(super) fn select_by_value(
        &mut self,
        number: NumberId,
        make: impl Fn(&mut Theory, &RBig) -> Result<Term>,
    ) -> Result<Term> {
        let cases = self.constants(number)?;
        let cases = cases.iter().map(|(guard, value)| Ok((*guard, make(self, value)?)));
        let cases = cases.collect::<Result<_>>()?;
        self.select(cases)
    }

    pub(super) fn select(&mut self, mut cases: Cases<Term>) -> Result<Term> {
        let (_, last) = cases.pop().expect("a number has a value");
        cases.into_iter().try_rfold(last, |otherwise, (guard, term)| match guard {
            Some(guard) if term != otherwise => self.op(Op::Ite, &[guard, term, otherwise]),
            _ => Ok(term),
        })
    }

    /// A number's value in the last model, as a term.
    pub(in crate::smtlib) fn show_number(&self, number: NumberId) -> Result<String> {
        let holds = |guard| self.solver.value(guard) == Ok(true.into());
        let mut cases = self.numbers.cases(number).into_iter();
        let value = match cases.find(|(guard, _)| guard.is_none_or(holds)) {
            Some((_, Leaf::Constant(value))) => value,
            Some((_, Leaf::OfFloat(term))) => match self.solver.value(term)? {
                Value::Float(float) if is_finite(&float) => exact(&float)?,
                _ => return Err(unsupported("the value of fp.to_real of an infinity or NaN")),
            },
            None => return Err(invalid(crate::Error::NoModel)),
        };
        let (numerator, denominator) = value.into_parts();
        let (sign, numerator) = numerator.into_parts();
        let magnitude = match self.numbers.type_of(number) {
            Type::Int => numerator.to_string(),
            _ if denominator.is_one() => format!("{numerator}.0"),
            _ => format!("(/ {numerator}.0 {denominator}.0)"),
        };
        Ok(if sign.into() { format!("(- {magnitude})") } else { magnitude })
    }
}

fn is_finite(float: &Float) -> bool {
    !float.is(Class::Nan) && !float.is(Class::Infinite)
}

/// The value of a finite float.
fn exact(float: &Float) -> Result<RBig> {
    let Some(exponent) = float.exponent() else { return Ok(RBig::ZERO) };
    if exponent.unsigned_abs() > MAX_BITS as u64 {
        return Err(too_large());
    }
    let format = float.format();
    let fraction_bits = format.precision() as usize - 1;
    let last_place = exponent.max(format.emin()) - fraction_bits as i64;
    if last_place >= 0 {
        return Ok(float.to_integer(Rounding::TowardZero).expect("it is finite").into());
    }
    let hidden = UBig::from(float.is(Class::Normal)) << fraction_bits;
    let significand = hidden | float.to_bits().split_bits(fraction_bits).0;
    let numerator = IBig::from_parts(float.is(Class::Negative).into(), significand);
    Ok(RBig::from_parts(numerator, UBig::ONE << -last_place as usize))
}
