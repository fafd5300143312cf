//! The shapes that numeric reasoning is made for, and so the ones on which it could go wrong.

use ulpine::{Float, Format, Op, Rounding, Sort};

use super::Generator;
use crate::oracle::{Id, code};

/// The kinds of [`Generator::step`].
const STEPS: u8 = 17;

impl Generator {
    pub(super) fn numeric_goal(&mut self) -> Id {
        let Sort::Float(format) = self.sorts[0] else { unreachable!("the main sort is a float") };
        let term = match self.rng.u8(..9) {
            0 | 1 => return self.monotonicity(format),
            2 => return self.order_cycle(format),
            3 => self.polynomial(format),
            4 | 5 => self.linear_system(format),
            6 if self.family.has_real_formats() && self.chance(10) => self.recurrence(format),
            6 => self.program(format),
            _ => {
                let [a, b] = self.two_ways(format);
                if self.chance(30) {
                    return self.compare(a, b);
                }
                self.rounded(Op::FpSub, a, b)
            }
        };
        let term = if self.chance(15) { self.apply(Op::FpAbs, &[term]) } else { term };
        if self.chance(60) {
            self.assume_finite(term);
        }
        self.edge(term)
    }

    fn rounded(&mut self, op: Op, a: Id, b: Id) -> Id {
        let mode = self.rounding();
        let term = self.apply(op, &[mode, a, b]);
        if self.chance(8) { self.defined(term) } else { term }
    }

    fn operand(&mut self, format: Format) -> Id {
        let sort = Sort::Float(format);
        let inputs: Vec<_> =
            self.inputs.iter().filter(|&&x| self.table.sort(x) == sort).copied().collect();
        if self.chance(80) { self.pick(&inputs) } else { self.term(&sort, 1) }
    }

    fn coefficient(&mut self, format: Format) -> Id {
        let code =
            if self.chance(75) { self.ordinary(format) } else { self.code(&Sort::Float(format)) };
        self.table.constant(Sort::Float(format), code)
    }

    fn operand_or_coefficient(&mut self, format: Format) -> Id {
        if self.chance(50) { self.operand(format) } else { self.coefficient(format) }
    }

    fn compare(&mut self, a: Id, b: Id) -> Id {
        let op = self.pick(&[Op::FpLt, Op::FpLt, Op::FpLeq, Op::FpLeq, Op::FpEq, Op::Equal]);
        let args = self.pick(&[[a, b], [b, a]]);
        let claim = self.table.apply(op, &args);
        if self.chance(30) { self.table.apply(Op::Not, &[claim]) } else { claim }
    }

    fn assume(&mut self, claim: Id) {
        let claim = self.possible(claim);
        self.asserted.push(claim);
    }

    /// Two ordered terms go through the same steps, and are compared again.
    fn monotonicity(&mut self, format: Format) -> Id {
        let mut pair = [self.operand(format), self.operand(format)];
        let ordered = self.compare(pair[0], pair[1]);
        self.assume(ordered);
        for _ in 0..self.rng.u8(1..4) {
            let mut others = [self.operand_or_coefficient(format); 2];
            if self.chance(20) {
                others[1] = self.operand_or_coefficient(format);
                let ordered = self.compare(others[0], others[1]);
                self.assume(ordered);
            }
            let first = self.rounding();
            let modes =
                [first, if self.chance(90) { first } else { self.constant(&Sort::Rounding) }];
            let (op, swap) = (self.rng.u8(..STEPS), self.chance(40));
            let third = self.operand_or_coefficient(format);
            pair = [0, 1]
                .map(|side| self.step(op, modes[side], [pair[side], others[side], third], swap));
        }
        self.compare(pair[0], pair[1])
    }

    fn step(&mut self, number: u8, mode: Id, [x, y, z]: [Id; 3], swap: bool) -> Id {
        let [a, b] = if swap { [y, x] } else { [x, y] };
        match number {
            0 | 1 => self.apply(Op::FpAdd, &[mode, a, b]),
            2 => self.apply(Op::FpSub, &[mode, a, b]),
            3 | 4 => self.apply(Op::FpMul, &[mode, a, b]),
            5 | 6 => self.apply(Op::FpDiv, &[mode, a, b]),
            7 => self.apply(Op::FpMul, &[mode, x, x]),
            8 => self.apply(Op::FpSqrt, &[mode, x]),
            9 => self.apply(Op::FpRoundToIntegral, &[mode, x]),
            10 => self.apply(if swap { Op::FpNeg } else { Op::FpAbs }, &[x]),
            11 => self.apply(if swap { Op::FpMin } else { Op::FpMax }, &[x, y]),
            12 => self.apply(Op::FpFma, &[mode, z, a, b]),
            13 => {
                let Sort::Float(format) = self.table.sort(x) else { unreachable!() };
                let half = Float::from(0.5).convert(format, Rounding::NearestEven);
                let half = self.table.constant(Sort::Float(format), code::of_float(&half));
                let sum = self.apply(Op::FpAdd, &[mode, a, b]);
                self.apply(Op::FpMul, &[mode, sum, half])
            }
            // A clamp, or an operation that a test guards.
            14 | 15 => {
                let (test, inner) = (self.compare(x, y), self.rng.u8(..13));
                let guarded =
                    if number == 14 { y } else { self.step(inner, mode, [x, z, y], swap) };
                self.apply(Op::Ite, &[test, guarded, x])
            }
            _ => {
                let there = self.convert(1, mode, x);
                self.convert(0, mode, there)
            }
        }
    }

    fn convert(&mut self, sort: usize, mode: Id, x: Id) -> Id {
        let Sort::Float(format) = self.sorts[sort] else { unreachable!("two formats come first") };
        self.apply(Op::FpConvert(format), &[mode, x])
    }

    /// A ring of comparisons among terms that are close to one another.
    fn order_cycle(&mut self, format: Format) -> Id {
        let first = self.operand(format);
        let mut last = first;
        for _ in 0..self.rng.u8(1..4) {
            let (mode, mut next) = (self.rounding(), self.operand(format));
            if self.chance(50) {
                let (from, other) = (self.pick(&[next, last]), self.operand_or_coefficient(format));
                let (number, swap) = (self.rng.u8(..STEPS), self.chance(30));
                next = self.step(number, mode, [from, other, first], swap);
            }
            let op = self.pick(&[Op::FpLt, Op::FpLeq, Op::FpLeq]);
            let link = self.table.apply(op, &[last, next]);
            self.assume(link);
            last = next;
        }
        self.compare(last, first)
    }

    fn polynomial(&mut self, format: Format) -> Id {
        let (x, mut sum) = (self.operand(format), self.operand_or_coefficient(format));
        for _ in 0..self.rng.u8(1..4) {
            let (op, next) = (
                self.pick(&[Op::FpMul, Op::FpMul, Op::FpDiv]),
                self.operand_or_coefficient(format),
            );
            let product = self.rounded(op, sum, x);
            let op = self.pick(&[Op::FpAdd, Op::FpSub]);
            sum = self.rounded(op, next, product);
        }
        sum
    }

    /// Assumes bounds on some linear forms, and gives one more form.
    fn linear_system(&mut self, format: Format) -> Id {
        for _ in 0..self.rng.u8(1..5) {
            let form = self.linear_form(format);
            let bound = self.cut(form);
            self.assume(bound);
        }
        self.linear_form(format)
    }

    fn linear_form(&mut self, format: Format) -> Id {
        let mut sum = None;
        for _ in 0..self.rng.u8(2..5) {
            let mut term = self.operand(format);
            if self.chance(60) {
                let (op, by) =
                    (self.pick(&[Op::FpMul, Op::FpMul, Op::FpDiv]), self.coefficient(format));
                term = self.rounded(op, term, by);
            }
            let op = self.pick(&[Op::FpAdd, Op::FpSub]);
            sum = Some(sum.map_or(term, |sum| self.rounded(op, sum, term)));
        }
        sum.expect("a form has terms")
    }

    /// Straight-line code, each step of which uses the last and some earlier ones.
    fn program(&mut self, format: Format) -> Id {
        let mut values = vec![self.operand(format), self.operand_or_coefficient(format)];
        for _ in 0..self.rng.u8(2..8) {
            let args = [values[values.len() - 1], self.pick(&values), self.pick(&values)];
            let (number, mode, swap) = (self.rng.u8(..STEPS), self.rounding(), self.chance(50));
            let value = self.step(number, mode, args, swap);
            values.push(if self.chance(30) { self.defined(value) } else { value });
        }
        values[values.len() - 1]
    }

    /// A filter's loop, long enough that its rounding errors cannot all be kept apart.
    fn recurrence(&mut self, format: Format) -> Id {
        let [a, b] = self.pick(&[[1.5, -0.7], [0.9, -0.5], [-1.0, -1.0], [0.5, 0.5]]).map(|gain| {
            let gain = Float::from(gain).convert(format, Rounding::NearestEven);
            self.table.constant(Sort::Float(format), code::of_float(&gain))
        });
        let [mut before, mut last] = [self.operand(format), self.operand(format)];
        for _ in 0..self.rng.u8(20..130) {
            let [p, q] = [[a, last], [b, before]]
                .map(|[k, x]| self.table.apply(Op::FpMul, &[self.mode, k, x]));
            (before, last) = (last, self.table.apply(Op::FpAdd, &[self.mode, p, q]));
        }
        last
    }

    /// Two terms that would be equal but for rounding.
    fn two_ways(&mut self, format: Format) -> [Id; 2] {
        use Op::{FpAdd, FpDiv, FpMul, FpSub};
        let (a, b) = (self.operand(format), self.operand_or_coefficient(format));
        let (c, mode) = (self.operand_or_coefficient(format), self.rounding());
        let (op, inverse) =
            self.pick(&[(FpAdd, FpSub), (FpSub, FpAdd), (FpMul, FpDiv), (FpDiv, FpMul)]);
        let direct = self.rounded(op, a, b);
        match self.rng.u8(..8) {
            0 => [self.rounded(inverse, direct, b), a],
            1 => {
                let inner =
                    self.rounded(if matches!(op, FpAdd | FpMul) { op } else { inverse }, b, c);
                [self.rounded(op, direct, c), self.rounded(op, a, inner)]
            }
            2 => {
                let (sum, parts) =
                    (self.rounded(FpAdd, a, b), [a, b].map(|x| self.rounded(FpMul, x, c)));
                [self.rounded(FpMul, sum, c), self.rounded(FpAdd, parts[0], parts[1])]
            }
            3 => {
                let product = self.rounded(FpMul, a, b);
                [self.apply(Op::FpFma, &[mode, a, b, c]), self.rounded(FpAdd, product, c)]
            }
            4 => {
                let root = self.apply(Op::FpSqrt, &[mode, a]);
                [self.rounded(FpMul, root, root), a]
            }
            5 => {
                let (sum, difference) = (self.rounded(FpAdd, a, b), self.rounded(FpSub, a, b));
                let squares = [a, b].map(|x| self.rounded(FpMul, x, x));
                [self.rounded(FpMul, sum, difference), self.rounded(FpSub, squares[0], squares[1])]
            }
            6 => {
                let other_mode = self.constant(&Sort::Rounding);
                [direct, self.apply(op, &[other_mode, a, b])]
            }
            _ => {
                let [a, b] = [a, b].map(|x| self.convert(1, mode, x));
                let there = self.rounded(op, a, b);
                [direct, self.convert(0, mode, there)]
            }
        }
    }
}
