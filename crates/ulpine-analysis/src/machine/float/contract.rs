//! Contraction: a sum that takes a product as it was before its rounding.

use ulpine::{Class, Float, Format, IBig, Op, Rounding};
use ulpine_ir::gap::Cause;
use ulpine_ir::{Contraction, Fusing};
use ulpine_term::expr::{Expr, Sort, decode};

use super::origin::{Narrow, Origin, Product};
use crate::machine::Machine;
use crate::machine::scalar::Scalar;

const OPEN: Cause = Cause::Unspecified("whether a product is fused with the sum");

fn constant(value: Expr) -> Option<Float> {
    let Sort::Float(format) = value.sort else { return None };
    Some(decode(format, value.constant()?))
}

/// The operand that an operation such as `x * 1` leaves as it is, and whether its sign changes.
/// Compilers drop such operations.
pub(super) fn unchanged_by(op: Op, operands: &[Expr]) -> Option<(usize, bool)> {
    let keeps = |position: usize| {
        let other = constant(*operands.get(1 - position)?)?.to_f64();
        let is_negated = match (op, position) {
            (Op::FpMul, _) | (Op::FpDiv, 0) if other.abs() == 1.0 => other < 0.0,
            (Op::FpAdd, _) | (Op::FpSub, 1) if other == 0.0 && other.is_sign_negative() => {
                op == Op::FpSub
            }
            (Op::FpSub, 0) if other == 0.0 && other.is_sign_positive() => false,
            _ => return None,
        };
        (position < operands.len()).then_some((position, is_negated))
    };
    keeps(0).or_else(|| keeps(1))
}

/// The reciprocal of a power of two. Compilers multiply by it in place of a division.
fn exact_reciprocal(divisor: Expr) -> Option<Expr> {
    let divisor = constant(divisor)?;
    let one = Float::from(1f32).convert(divisor.format(), Rounding::NearestEven);
    let [down, up] = [Rounding::Down, Rounding::Up].map(|mode| one.div(&divisor, mode));
    (down == up && down.is(Class::Normal)).then(|| Expr::float(&down))
}

impl Machine<'_> {
    /// `args` are the rounding mode and the operands.
    pub(super) fn contracted(
        &mut self,
        op: Op,
        own: Option<Contraction>,
        narrowed: Option<Contraction>,
        args: &[Scalar],
    ) -> Scalar {
        let mut result = self.apply(op, args);
        match op {
            Op::FpConvert(Format::BINARY32) => {
                let narrow = args[1].narrow();
                return narrow
                    .map_or(result.clone(), |it| self.choose(it.when, &it.value, &result));
            }
            Op::FpConvert(_) => {
                let narrow = Narrow { when: Expr::TRUE, value: args[1].clone(), is_exact: true };
                return result.with_origin(Origin { product: None, narrow: Some(narrow) });
            }
            _ => {}
        }
        if let Some(own) = own {
            if matches!(op, Op::FpAdd | Op::FpSub) {
                result = self.sum(op, own, args, result);
            }
            if own.crosses_statements {
                result = self.with_factors(op, &args[1..], result);
            }
        }
        let narrow = narrowed.and_then(|narrowed| self.in_float(op, narrowed, args));
        let product = result.product();
        result.with_origin(Origin { product, narrow })
    }

    /// `(float)(a * 2.5)` and its like give the same in `float`, and may be fused there.
    fn in_float(&mut self, op: Op, contraction: Contraction, args: &[Scalar]) -> Option<Narrow> {
        let (x, y) = (self.exactly_narrow(&args[1])?, self.exactly_narrow(&args[2])?);
        let is_exact = unchanged_by(op, &[args[1].expr(), args[2].expr()]).is_some();
        let when = self.trace.graph.and(x.when, y.when);
        let value =
            self.contracted(op, Some(contraction), None, &[args[0].clone(), x.value, y.value]);
        Some(Narrow { when, value, is_exact })
    }

    /// Compilers make `floorf(x)` of `floor((double)x)`, and so with its kin.
    fn exactly_narrow(&mut self, wide: &Scalar) -> Option<Narrow> {
        let graph = &mut self.trace.graph;
        if !matches!(graph.application(wide.expr()), Some((Op::FpRoundToIntegral, _))) {
            return wide.narrow().filter(|narrow| narrow.is_exact);
        }
        let Sort::Float(format) = wide.expr().sort else { return None };
        let nearest = Expr::rounding(Rounding::NearestEven);
        let narrow = graph.apply(Op::FpConvert(Format::BINARY32), &[nearest, wide.expr()]);
        let back = graph.apply(Op::FpConvert(format), &[nearest, narrow]);
        let when = graph.apply(Op::Equal, &[back, wide.expr()]);
        Some(Narrow { when, value: self.computed(narrow), is_exact: true })
    }

    /// Gives the result its factors, if a compiler may compute it as a product.
    fn with_factors(&mut self, op: Op, operands: &[Scalar], result: Scalar) -> Scalar {
        let [x, y] = [0, 1].map(|position| operands[position].expr());
        if let Some((position, is_negated)) = unchanged_by(op, &[x, y]) {
            let same = &operands[position];
            let same =
                if is_negated { &self.apply(Op::FpNeg, std::slice::from_ref(same)) } else { same };
            return result.with_origin(Origin { product: same.product(), narrow: None });
        }
        let Sort::Float(format) = x.sort else { return result };
        let factor = match op {
            Op::FpMul => Some(y),
            Op::FpDiv => exact_reciprocal(y),
            Op::FpAdd if x == y => {
                Some(Expr::float(&Float::from(2f32).convert(format, Rounding::NearestEven)))
            }
            _ => None,
        };
        factor.map_or(result.clone(), |factor| self.as_product(result, [x, factor]))
    }

    fn sum(&mut self, op: Op, contraction: Contraction, args: &[Scalar], plain: Scalar) -> Scalar {
        if contraction.crosses_statements && !self.is_concrete() {
            args[1..].iter().for_each(|addend| self.note_if_input(addend.expr()));
        }
        let mut addends = [args[1].clone(), args[2].clone()];
        if !addends.iter().any(|addend| addend.product().is_some()) {
            return plain;
        }
        if op == Op::FpSub {
            addends[1] = self.apply(Op::FpNeg, &addends[1..]);
        }
        let [may_fuse, prefers_second, _] = self.policy();
        let mut fuses = match contraction.fusing {
            Fusing::Likely => may_fuse,
            Fusing::Unlikely | Fusing::Folding => Expr::FALSE,
        };
        let mut value = plain.expr();
        for (own, other) in [(&addends[1], &addends[0]), (&addends[0], &addends[1])] {
            let Some(product) = own.product() else { continue };
            let when = self.can_fuse(contraction, product, own.expr(), other.expr());
            if when == Expr::FALSE {
                continue;
            }
            let fused = self.fused(args[0].expr(), product, own.expr(), other.expr(), plain.expr());
            if fused != plain.expr() && contraction.fusing != Fusing::Unlikely {
                self.note_fusible(product, own.expr(), fused);
            }
            if fused != value {
                let choice = match self.limits.policy.leaves_fusing_open
                    && contraction.fusing != Fusing::Unlikely
                {
                    true => self.trace.graph.unknown(Sort::Bool, self.gap(OPEN)),
                    false => self.choice(OPEN, fuses),
                };
                let is_fused = self.trace.graph.and(when, choice);
                value = self.trace.graph.ite(is_fused, fused, value);
            }
            let is_taken = self.trace.graph.and(when, prefers_second);
            fuses = self.trace.graph.and_not(fuses, is_taken);
        }
        if value == plain.expr() { plain } else { self.computed(value) }
    }

    fn can_fuse(
        &mut self,
        contraction: Contraction,
        product: Product,
        rounded: Expr,
        addend: Expr,
    ) -> Expr {
        if contraction.fusing != Fusing::Folding || self.is_concrete() {
            return product.when;
        }
        let [a, b] = product.factors.unwrap_or([rounded; 2]);
        let are_known = self.are_known(&[a, b, addend]);
        self.trace.graph.and(product.when, are_known)
    }

    fn fused(
        &mut self,
        mode: Expr,
        product: Product,
        rounded: Expr,
        addend: Expr,
        plain: Expr,
    ) -> Expr {
        let (Sort::Float(format), None) = (plain.sort, product.factors) else {
            let [a, b] = self.showing_sign(product.factors.unwrap_or_default());
            return self.trace.graph.apply(Op::FpFma, &[mode, a, b, addend]);
        };
        // The exact product lies between the neighbours of the rounded one, if that is finite.
        let (any, graph) = (self.choice(OPEN, plain), &mut self.trace.graph);
        let least = Float::from_ordinal(format, &IBig::ONE);
        let [low, high] =
            [(Rounding::Down, least.neg()), (Rounding::Up, least)].map(|(way, step)| {
                let neighbour =
                    graph.apply(Op::FpAdd, &[Expr::rounding(way), rounded, Expr::float(&step)]);
                graph.apply(Op::FpAdd, &[mode, neighbour, addend])
            });
        let (above, below) =
            (graph.apply(Op::FpLeq, &[low, any]), graph.apply(Op::FpLeq, &[any, high]));
        let (is_between, is_infinite) =
            (graph.and(above, below), graph.apply(Op::FpIs(Class::Infinite), &[rounded]));
        let is_possible = graph.or(is_between, is_infinite);
        graph.ite(is_possible, any, plain)
    }

    /// A square's factors as magnitudes, from which intervals see its sign.
    fn showing_sign(&mut self, [a, b]: [Expr; 2]) -> [Expr; 2] {
        let graph = &mut self.trace.graph;
        let (mut unsigned, mut is_negative) = (a, false);
        while let Some((Op::FpNeg, &[inner])) =
            graph.application(unsigned).filter(|_| unsigned != b)
        {
            (unsigned, is_negative) = (inner, !is_negative);
        }
        if unsigned != b {
            return [a, b];
        }
        let size = graph.apply(Op::FpAbs, &[b]);
        [if is_negative { graph.apply(Op::FpNeg, &[size]) } else { size }, size]
    }

    fn note_fusible(&mut self, product: Product, rounded: Expr, fused: Expr) {
        let choices = &mut self.trace.float_choices;
        choices.may_fuse = true;
        let is_infinite = |value| constant(value).map(|it| it.is(Class::Infinite));
        if (is_infinite(rounded), is_infinite(fused)) == (Some(true), Some(false)) {
            choices.spared.insert(product.at);
        }
    }

    /// A caller that inlines the function may pass a product for an input.
    fn note_if_input(&mut self, addend: Expr) {
        let (graph, choices) = (&self.trace.graph, &mut self.trace.float_choices);
        if choices.depends_on_callers {
            return;
        }
        let computes = |node: Expr| {
            !matches!(node.sort, Sort::Float(_))
                || matches!(
                    graph.application(node),
                    Some((Op::FpAdd | Op::FpSub | Op::FpMul | Op::FpDiv | Op::FpFma, _))
                )
        };
        let is_input = |node: Expr| graph.operands(node).is_empty() && graph.gap(node).is_none();
        choices.depends_on_callers =
            graph.cone_until(&[addend], computes).into_iter().any(is_input);
    }
}
