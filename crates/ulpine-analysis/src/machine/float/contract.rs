//! Contraction: a sum that takes a product as it was before its rounding.

use ulpine::{Class, Float, Format, IBig, Op, Rounding};
use ulpine_ir::gap::Cause;
use ulpine_ir::{Contraction, Fusing};
use ulpine_term::expr::{Expr, Sort, decode};

use super::Floats;
use crate::formula::Graph;
use crate::machine::run::Run;
use crate::machine::scalar::{Narrow, Origin, Product, Scalar};
use crate::machine::value;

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

impl Floats {
    /// `args` are the rounding mode and the operands.
    pub(super) fn contracted(
        &mut self,
        run: &mut Run,
        op: Op,
        own: Option<Contraction>,
        narrowed: Option<Contraction>,
        args: &[Scalar],
    ) -> Scalar {
        let mut result = value::apply(run, op, args);
        match op {
            Op::FpConvert(Format::BINARY32) => {
                let narrow = args[1].narrow();
                return narrow
                    .map_or(result.clone(), |it| value::choose(run, it.when, &it.value, &result));
            }
            Op::FpConvert(_) => {
                let narrow = Narrow { when: Expr::TRUE, value: args[1].clone(), is_exact: true };
                return result.with_origin(Origin { product: None, narrow: Some(narrow) });
            }
            _ => {}
        }
        if let Some(own) = own {
            if matches!(op, Op::FpAdd | Op::FpSub) {
                result = self.sum(run, op, own, args, result);
            }
            if own.crosses_statements {
                result = as_product(run, op, &args[1..], result);
            }
        }
        let narrow = narrowed.and_then(|narrowed| self.in_float(run, op, narrowed, args));
        let product = result.product();
        result.with_origin(Origin { product, narrow })
    }

    /// `(float)(a * 2.5)` and its like give the same in `float`, and may be fused there.
    fn in_float(
        &mut self,
        run: &mut Run,
        op: Op,
        contraction: Contraction,
        args: &[Scalar],
    ) -> Option<Narrow> {
        let (x, y) = (exactly_narrow(run, &args[1])?, exactly_narrow(run, &args[2])?);
        let is_exact = unchanged_by(op, &[args[1].expr(), args[2].expr()]).is_some();
        let when = run.graph.and(x.when, y.when);
        let value =
            self.contracted(run, op, Some(contraction), None, &[args[0].clone(), x.value, y.value]);
        Some(Narrow { when, value, is_exact })
    }

    fn sum(
        &mut self,
        run: &mut Run,
        op: Op,
        contraction: Contraction,
        args: &[Scalar],
        plain: Scalar,
    ) -> Scalar {
        if contraction.crosses_statements && !run.is_concrete {
            args[1..].iter().for_each(|addend| self.note_if_input(run, addend.expr()));
        }
        let mut addends = [args[1].clone(), args[2].clone()];
        if !addends.iter().any(|addend| addend.product().is_some()) {
            return plain;
        }
        if op == Op::FpSub {
            addends[1] = value::apply(run, Op::FpNeg, &addends[1..]);
        }
        let [may_fuse, prefers_second, _] = self.witness_policy(run);
        let mut fuses = match contraction.fusing {
            Fusing::Likely => may_fuse,
            Fusing::Unlikely | Fusing::Folding => Expr::FALSE,
        };
        let mut value = plain.expr();
        for (own, other) in [(&addends[1], &addends[0]), (&addends[0], &addends[1])] {
            let Some(product) = own.product() else { continue };
            let when = can_fuse(run, contraction, product, own.expr(), other.expr());
            if when == Expr::FALSE {
                continue;
            }
            let fused =
                self.fused(run, args[0].expr(), product, own.expr(), other.expr(), plain.expr());
            if fused != plain.expr() && contraction.fusing != Fusing::Unlikely {
                self.note_fusible(product, own.expr(), fused);
            }
            if fused != value {
                let choice = match self.policy.leaves_fusing_open
                    && contraction.fusing != Fusing::Unlikely
                {
                    true => run.graph.unknown(Sort::Bool, run.gap(OPEN)),
                    false => self.choice(run, OPEN, fuses),
                };
                let is_fused = run.graph.and(when, choice);
                value = run.graph.ite(is_fused, fused, value);
            }
            let is_taken = run.graph.and(when, prefers_second);
            fuses = run.graph.and_not(fuses, is_taken);
        }
        if value == plain.expr() { plain } else { value::computed(run, value) }
    }

    fn fused(
        &mut self,
        run: &mut Run,
        mode: Expr,
        product: Product,
        rounded: Expr,
        addend: Expr,
        plain: Expr,
    ) -> Expr {
        let (Sort::Float(format), None) = (plain.sort, product.factors) else {
            let [a, b] = showing_sign(&mut run.graph, product.factors.unwrap_or_default());
            return run.graph.apply(Op::FpFma, &[mode, a, b, addend]);
        };
        // The exact product lies between the neighbours of the rounded one, if that is finite.
        let (any, graph) = (self.choice(run, OPEN, plain), &mut run.graph);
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

    fn note_fusible(&mut self, product: Product, rounded: Expr, fused: Expr) {
        let choices = &mut self.choices;
        choices.may_fuse = true;
        let is_infinite = |value| constant(value).map(|it| it.is(Class::Infinite));
        if (is_infinite(rounded), is_infinite(fused)) == (Some(true), Some(false)) {
            choices.spared.insert(product.at);
        }
    }

    /// A caller that inlines the function may pass a product for an input.
    fn note_if_input(&mut self, run: &mut Run, addend: Expr) {
        let (graph, choices) = (&run.graph, &mut self.choices);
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
        let cone =
            graph.cone_until(&[addend], |node| computes(node) || self.no_inputs.contains(&node));
        choices.depends_on_callers = cone.iter().copied().any(is_input);
        run.steps += cone.len() as u64;
        self.no_inputs.extend(cone);
    }
}

/// Compilers make `floorf(x)` of `floor((double)x)`, and so with its kin.
fn exactly_narrow(run: &mut Run, wide: &Scalar) -> Option<Narrow> {
    let graph = &mut run.graph;
    if !matches!(graph.application(wide.expr()), Some((Op::FpRoundToIntegral, _))) {
        return wide.narrow().filter(|narrow| narrow.is_exact);
    }
    let Sort::Float(format) = wide.expr().sort else { return None };
    let nearest = Expr::rounding(Rounding::NearestEven);
    let narrow = graph.apply(Op::FpConvert(Format::BINARY32), &[nearest, wide.expr()]);
    let back = graph.apply(Op::FpConvert(format), &[nearest, narrow]);
    let when = graph.apply(Op::Equal, &[back, wide.expr()]);
    Some(Narrow { when, value: value::computed(run, narrow), is_exact: true })
}

/// Gives the result its factors, if a compiler may compute it as a product.
fn as_product(run: &mut Run, op: Op, operands: &[Scalar], result: Scalar) -> Scalar {
    let [x, y] = [0, 1].map(|position| operands[position].expr());
    if let Some((position, is_negated)) = unchanged_by(op, &[x, y]) {
        let same = &operands[position];
        let same = if is_negated {
            &value::apply(run, Op::FpNeg, std::slice::from_ref(same))
        } else {
            same
        };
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
    factor.map_or(result.clone(), |factor| result.with_factors(Some([x, factor]), run.at))
}

fn can_fuse(
    run: &mut Run,
    contraction: Contraction,
    product: Product,
    rounded: Expr,
    addend: Expr,
) -> Expr {
    if contraction.fusing != Fusing::Folding || run.is_concrete {
        return product.when;
    }
    let [a, b] = product.factors.unwrap_or([rounded; 2]);
    let are_known = run.are_known(&[a, b, addend]);
    run.graph.and(product.when, are_known)
}

/// A square's factors as magnitudes, from which intervals see its sign.
fn showing_sign(graph: &mut Graph, [a, b]: [Expr; 2]) -> [Expr; 2] {
    let (mut unsigned, mut is_negative) = (a, false);
    while let Some((Op::FpNeg, &[inner])) = graph.application(unsigned).filter(|_| unsigned != b) {
        (unsigned, is_negative) = (inner, !is_negative);
    }
    if unsigned != b {
        return [a, b];
    }
    let size = graph.apply(Op::FpAbs, &[b]);
    [if is_negative { graph.apply(Op::FpNeg, &[size]) } else { size }, size]
}
