//! The lemma that a component of a vector, divided by its norm, is at most 1 in size.
//!
//! Control code normalises all the time. Intervals cannot see that `x` and `sqrt(x*x + y*y)` grow
//! together, and case splits find it out only slowly. When rounding to nearest, `sqrt(x*x)` is `|x|`
//! unless the square is subnormal, and `r * (1 / r)` is at most 1. The rest is monotonicity.

use std::cell::Cell;

use smallvec::SmallVec;
use ulpine::{Float, Format, Op, Rounding};

use super::{Expr, Graph, Sort};

type Operands = SmallVec<[Expr; 3]>;

/// The most terms that are looked at for one lemma.
const FUEL: u32 = 200;

/// The node is not greater than 1 in size, given all of this. A NaN breaks none of it.
pub(super) struct UnitBound {
    /// It is not less than [`least_divisor`].
    pub divisor: Expr,
    /// None is less than zero.
    pub addends: Vec<Expr>,
    /// None is greater than 1 in size.
    pub factors: Vec<Expr>,
}

/// The square of any float from here up is normal. `None` for a format too small for the lemma.
pub(super) fn least_divisor(format: Format) -> Option<Float> {
    let exponent = (1 - format.emax()) / 2;
    let is_usual = format.precision() >= 3 && (3..=1023).contains(&format.emax());
    is_usual.then(|| Float::from(2f64.powi(exponent as i32)).convert(format, Rounding::Up))
}

struct Matcher<'g> {
    graph: &'g Graph,
    fuel: Cell<u32>,
}

impl Graph {
    pub(super) fn unit_bound(&self, node: Expr) -> Option<UnitBound> {
        let Sort::Float(_) = node.sort else { return None };
        let matcher = Matcher { graph: self, fuel: Cell::new(FUEL) };
        let (op, operands) = matcher.operation(node)?;
        match (op, &operands[..]) {
            (Op::FpDiv, &[dividend, divisor]) => matcher.quotient(dividend, divisor),
            (Op::FpMul, &[a, b]) => matcher.scaled(a, b).or_else(|| matcher.scaled(b, a)),
            _ => None,
        }
    }
}

impl Matcher<'_> {
    /// The operation and its operands, if it is exact or rounds to nearest.
    fn operation(&self, node: Expr) -> Option<(Op, Operands)> {
        self.fuel.set(self.fuel.get().checked_sub(1)?);
        match self.graph.application(node)? {
            (op, [mode, rest @ ..]) if mode.sort == Sort::Rounding => {
                let is_nearest = *mode == Expr::rounding(Rounding::NearestEven);
                is_nearest.then(|| self.in_float(op, rest).unwrap_or((op, rest.into())))
            }
            (op, operands) => Some((op, operands.into())),
        }
    }

    /// `(float)(1.0 / x)` and `(float)sqrt(x)` of a `float` give what they would in `float`.
    fn in_float(&self, op: Op, operands: &[Expr]) -> Option<(Op, Operands)> {
        let (single, double) = (Format::BINARY32, Format::BINARY64);
        if op != Op::FpConvert(single) || operands[0].sort != Sort::Float(double) {
            return None;
        }
        let narrow = |wide: &Expr| match (wide.constant(), self.graph.application(*wide)) {
            (Some(bits), _) => {
                (f64::from_bits(bits as u64) == 1.0).then(|| Expr::float(&1f32.into()))
            }
            (_, Some((Op::FpConvert(_), &[_, it]))) => {
                (it.sort == Sort::Float(single)).then_some(it)
            }
            _ => None,
        };
        let (op @ (Op::FpDiv | Op::FpSqrt), wide) = self.operation(operands[0])? else {
            return None;
        };
        Some((op, wide.iter().map(narrow).collect::<Option<_>>()?))
    }

    fn unsigned(&self, mut node: Expr) -> Expr {
        while let Some((Op::FpNeg | Op::FpAbs, operands)) = self.operation(node) {
            node = operands[0];
        }
        node
    }

    /// `x * (c / sqrt(…))`. The reciprocal of a finite root is never subnormal.
    fn scaled(&self, x: Expr, scale: Expr) -> Option<UnitBound> {
        let (Op::FpDiv, sides) = self.operation(scale)? else { return None };
        let (c, root) = (sides[0], sides[1]);
        let (Op::FpSqrt, _) = self.operation(root)? else { return None };
        let mut bound = self.quotient(x, root)?;
        bound.factors.push(c);
        Some(bound)
    }

    fn quotient(&self, dividend: Expr, divisor: Expr) -> Option<UnitBound> {
        let x = self.unsigned(dividend);
        if let Some(addends) = self.norm_with(x, divisor) {
            return Some(UnitBound { divisor, addends, factors: Vec::new() });
        }
        let (Op::FpMul, factors) = self.operation(x)? else { return None };
        [(factors[0], factors[1]), (factors[1], factors[0])].into_iter().find_map(|(x, factor)| {
            let addends = self.norm_with(self.unsigned(x), divisor)?;
            Some(UnitBound { divisor, addends, factors: vec![factor] })
        })
    }

    /// If `norm` is at least `sqrt(x*x)`, what must not be negative for that.
    fn norm_with(&self, x: Expr, norm: Expr) -> Option<Vec<Expr>> {
        let (op, operands) = self.operation(norm)?;
        match (op, &operands[..]) {
            (Op::FpSqrt, &[sum]) => self.squares_with(x, sum),
            (Op::FpAdd, &[a, b]) => in_sum([a, b], |addend| self.norm_with(x, addend)),
            _ => None,
        }
    }

    /// The same, if `sum` is at least `x*x`.
    fn squares_with(&self, x: Expr, sum: Expr) -> Option<Vec<Expr>> {
        let (op, operands) = self.operation(sum)?;
        match (op, &operands[..]) {
            (Op::FpMul, &[a, b]) if a == b && self.unsigned(a) == x => Some(Vec::new()),
            (Op::FpFma, &[a, b, c]) if a == b && self.unsigned(a) == x => Some(vec![c]),
            (Op::FpFma, &[a, b, c]) if a == b => self.squares_with(x, c),
            (Op::FpAdd, &[a, b]) => in_sum([a, b], |addend| self.squares_with(x, addend)),
            (Op::Ite, &[_, a, b]) => {
                Some([self.squares_with(x, a)?, self.squares_with(x, b)?].concat())
            }
            _ => None,
        }
    }
}

/// A sum is at least one addend if the other is not negative.
fn in_sum([a, b]: [Expr; 2], matches: impl Fn(Expr) -> Option<Vec<Expr>>) -> Option<Vec<Expr>> {
    [(a, b), (b, a)]
        .into_iter()
        .find_map(|(own, other)| Some([matches(own)?, vec![other]].concat()))
}
