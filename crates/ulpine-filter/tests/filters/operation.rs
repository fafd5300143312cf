//! One handle on every operation's evaluator, projections and filters, with ordinals as `i64`.

use ulpine_filter::{Arithmetic, Float, IBig, Interval, Rounding, max_ulp, project};

pub(crate) type Set = Interval<i64>;

/// An ordinal, or `None` for NaN.
pub(crate) type Value = Option<i64>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Fma,
    Sqrt,
    Square,
    Double,
    Integral,
    Neg,
    Abs,
}

impl Op {
    pub(crate) fn evaluate(self, rm: Rounding, operands: &[Float]) -> Float {
        let x = &operands[0];
        match self {
            Self::Add => x.add(&operands[1], rm),
            Self::Sub => x.sub(&operands[1], rm),
            Self::Mul => x.mul(&operands[1], rm),
            Self::Div => x.div(&operands[1], rm),
            Self::Rem => x.rem(&operands[1]),
            Self::Fma => x.fma(&operands[1], &operands[2], rm),
            Self::Sqrt => x.sqrt(rm),
            Self::Square => x.mul(x, rm),
            Self::Double => x.add(x, rm),
            Self::Integral => x.round_to_integral(rm),
            Self::Neg => x.neg(),
            Self::Abs => x.abs(),
        }
    }

    pub(crate) fn direct<A: Arithmetic>(self, a: A, rm: Rounding, operands: &[Set]) -> Set {
        let [x, y, w] = &lift_all(operands);
        lower(match self {
            Self::Add => project::add(a, rm, x, y),
            Self::Sub => project::sub(a, rm, x, y),
            Self::Mul => project::mul(a, rm, x, y),
            Self::Div => project::div(a, rm, x, y),
            Self::Rem => project::rem(a, x, y),
            Self::Fma => project::fma(a, rm, x, y, w),
            Self::Sqrt => project::sqrt(a, rm, x),
            Self::Square => project::square(a, rm, x),
            Self::Double => project::add(a, rm, x, x),
            Self::Integral => project::round_to_integral(a, rm, x),
            Self::Neg => project::neg(x),
            Self::Abs => project::abs(x),
        })
    }

    /// The operand at `place`, narrowed.
    pub(crate) fn indirect<A: Arithmetic>(
        self,
        a: A,
        rm: Rounding,
        z: Set,
        operands: &[Set],
        place: usize,
    ) -> Set {
        let (z, [x, y, w]) = (&lift(z), &lift_all(operands));
        lower(match (self, place) {
            (Self::Add, 0) => project::add_operand(a, rm, z, x, y),
            (Self::Add, _) => project::add_operand(a, rm, z, y, x),
            (Self::Sub, 0) => project::sub_left(a, rm, z, x, y),
            (Self::Sub, _) => project::sub_right(a, rm, z, x, y),
            (Self::Mul, 0) => project::mul_operand(a, rm, z, x, y),
            (Self::Mul, _) => project::mul_operand(a, rm, z, y, x),
            (Self::Div, 0) => project::div_dividend(a, rm, z, x, y),
            (Self::Div, _) => project::div_divisor(a, rm, z, x, y),
            (Self::Rem, _) => return operands[place],
            (Self::Fma, 0) => project::fma_factor(a, rm, z, x, y, w),
            (Self::Fma, 1) => project::fma_factor(a, rm, z, y, x, w),
            (Self::Fma, _) => project::fma_addend(a, rm, z, x, y, w),
            (Self::Sqrt, _) => project::sqrt_operand(a, rm, z, x),
            (Self::Square, _) => project::square_operand(a, rm, z, x),
            (Self::Double, _) => project::double_operand(a, rm, z, x),
            (Self::Integral, _) => project::round_to_integral_operand(a, rm, z, x),
            (Self::Neg, _) => project::neg(z).intersect(x),
            (Self::Abs, _) => project::abs_operand(z, x),
        })
    }

    /// Both operands, from the result alone.
    pub(crate) fn max_ulp<A: Arithmetic>(self, a: A, rm: Rounding, z: Set) -> Option<[Set; 2]> {
        let z = &lift(z);
        let (x, y) = match self {
            Self::Add => max_ulp::add_operands(a, rm, z).map(|x| (x.clone(), x)),
            Self::Sub => max_ulp::sub_operands(a, rm, z),
            Self::Mul => max_ulp::mul_operands(a, rm, z).map(|x| (x.clone(), x)),
            Self::Div => max_ulp::div_operands(a, rm, z),
            _ => None,
        }?;
        Some([lower(x), lower(y)])
    }
}

pub(crate) fn point(x: Value) -> Set {
    Interval { range: x.map(|x| (x, x)), nan: x.is_none() }
}

pub(crate) fn holds(set: Set, x: Value) -> bool {
    x.map_or(set.nan, |x| set.range.is_some_and(|(lo, hi)| lo <= x && x <= hi))
}

pub(crate) fn value_of(x: &Float) -> Value {
    x.ordinal().map(|ordinal| ordinal.try_into().unwrap())
}

pub(crate) fn lift<O: From<i64>>(x: Set) -> Interval<O> {
    Interval { range: x.range.map(|(lo, hi)| (lo.into(), hi.into())), nan: x.nan }
}

pub(crate) fn lower<O: Into<IBig>>(x: Interval<O>) -> Set {
    let small = |x: O| i64::try_from(x.into()).unwrap();
    Interval { range: x.range.map(|(lo, hi)| (small(lo), small(hi))), nan: x.nan }
}

fn lift_all<O: From<i64>>(operands: &[Set]) -> [Interval<O>; 3] {
    std::array::from_fn(|place| lift(operands[place % operands.len()]))
}
