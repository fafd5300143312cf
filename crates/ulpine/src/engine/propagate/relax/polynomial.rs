//! Bounds a difference whose two sides are nearly the same polynomial.
//!
//! A first-order form leaves a remainder that shrinks only with the square of the box, which is
//! hopeless for a bound of a few ULPs. So each value is also split into the polynomial that it
//! would be without rounding, in exact rationals, and the error that the roundings add up to.
//! In a difference the polynomials cancel exactly, and little but the errors is left.

use std::collections::BTreeMap;

use dashu_int::ops::BitTest;
use dashu_ratio::RBig;
use smallvec::SmallVec;

use super::relation::{Range, magnitude};
use crate::engine::propagate::tuning;
use crate::graph::{Graph, NodeId, Role};
use crate::limits::Work;
use crate::linear::inflate;
use crate::{Op, Value};

/// Nodes in order, each as often as its power.
type Monomial = SmallVec<[NodeId; 4]>;
type Polynomial = BTreeMap<Monomial, RBig>;

#[derive(Default)]
pub(super) struct Polynomials {
    /// Whether each node is expanded. One that is not is an unknown of the polynomials.
    expanded: Vec<bool>,
    /// For each sum in which most cancels: what is left, with a range for each coefficient.
    remainders: BTreeMap<NodeId, Vec<(Monomial, Range)>>,
}

impl Polynomials {
    pub(super) fn new(graph: &Graph, spent: &mut Work) -> Polynomials {
        let mut found =
            Polynomials { expanded: vec![false; graph.len()], remainders: BTreeMap::new() };
        let (mut known, mut budget): (Vec<(Polynomial, u32)>, _) =
            (Vec::new(), tuning::POLYNOMIAL_PRODUCTS);
        for (id, node) in graph.nodes.iter().enumerate() {
            let operands: Vec<_> = node.operands.iter().map(|&operand| &known[operand].0).collect();
            let depth =
                node.operands.iter().map(|&operand| known[operand].1 + 1).max().unwrap_or(0);
            let sizes = operands.iter().map(|polynomial| polynomial.len());
            budget = budget.saturating_sub(if node.op() == Some(Op::FpMul) {
                sizes.product()
            } else {
                sizes.sum()
            });
            if budget == 0 {
                break;
            }
            let expansion = expand(&node.role, &operands)
                .filter(|p| p.len() <= tuning::MOST_MONOMIALS && depth <= tuning::POLYNOMIAL_DEPTH);
            found.expanded[id] = expansion.is_some();
            if let (Some(sum), Some(Op::FpAdd | Op::FpSub)) = (&expansion, node.op())
                && operands.iter().all(|operand| weight(sum) * 16.0 < weight(operand))
            {
                let outward = |(monomial, coefficient): (&Monomial, &RBig)| {
                    let near = coefficient.to_f64().value();
                    (monomial.clone(), (near.next_down(), near.next_up()))
                };
                found.remainders.insert(id, sum.iter().map(outward).collect());
            }
            known.push(expansion.map_or_else(
                || (Polynomial::from([([id][..].into(), RBig::ONE)]), 0),
                |p| (p, depth),
            ));
        }
        *spent += 200 * (tuning::POLYNOMIAL_PRODUCTS - budget) as Work;
        found
    }

    /// Room for the error of each node that a remainder may depend on.
    pub(super) fn errors(&self) -> Vec<f64> {
        vec![0.0; self.remainders.last_key_value().map_or(0, |(&last, _)| last + 1)]
    }

    /// Notes how far `node` can be from its polynomial, and gives its range if it is a sum that
    /// cancels. To be called for each node in turn, once it is enclosed.
    pub(super) fn bound(
        &self,
        graph: &Graph,
        node: NodeId,
        range: impl Fn(NodeId) -> Option<Range> + Copy,
        errors: &mut [f64],
        spent: &mut Work,
    ) -> Option<Range> {
        if node >= errors.len() || !self.expanded[node] || graph[node].is_constant() {
            return None;
        }
        errors[node] = f64::INFINITY;
        let rounding = super::relation::Relation::of(graph, node, range(node)?, range)?.rounding;
        let operands = &graph[node].operands;
        let (x, y) = (operands[0], operands[operands.len() - 1]);
        let (x_size, y_size) = (magnitude(range(x)?), magnitude(range(y)?));
        let inherited = match graph[node].op()? {
            Op::FpAdd | Op::FpSub => errors[x] + errors[y],
            Op::FpMul => x_size * errors[y] + y_size * errors[x] + errors[x] * errors[y],
            // The divisor's polynomial is a constant, but roundings may have led to it.
            Op::FpDiv if graph[y].is_constant() => errors[x] / y_size,
            Op::FpDiv => return None,
            _ => errors[x],
        };
        errors[node] = Some(inflate(inherited + rounding)).filter(|error| error.is_finite())?;
        *spent += 60;

        let mut sum = (-errors[node], errors[node]);
        for (monomial, coefficient) in self.remainders.get(&node)? {
            let (lo, hi) = monomial
                .iter()
                .try_fold(*coefficient, |product, &factor| multiply(product, range(factor)?))?;
            sum = ((sum.0 + lo).next_down(), (sum.1 + hi).next_up());
        }
        Some(sum)
    }
}

fn multiply(a: Range, b: Range) -> Option<Range> {
    let corners = [a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1];
    let ends = corners
        .iter()
        .fold((f64::MAX, f64::MIN), |(lo, hi), &corner| (lo.min(corner), hi.max(corner)));
    corners
        .iter()
        .all(|corner| corner.is_finite())
        .then_some((ends.0.next_down(), ends.1.next_up()))
}

/// The size of the terms that are not constant.
fn weight(polynomial: &Polynomial) -> f64 {
    polynomial.iter().filter(|term| !term.0.is_empty()).map(|term| term.1.to_f64_fast().abs()).sum()
}

/// What a node would be without rounding, given the same of its operands.
fn expand(role: &Role, operands: &[&Polynomial]) -> Option<Polynomial> {
    let scaled =
        |p: &Polynomial, by: RBig| p.iter().map(|(m, c)| (m.clone(), c * &by)).collect::<Vec<_>>();
    let terms = match (role, operands) {
        (Role::Constant(value), _) => {
            let Value::Float(float) = &**value else { return None };
            // Wider formats have no enclosures, so an inexact value here is never used.
            vec![(Monomial::new(), RBig::try_from(float.to_f64()).ok()?)]
        }
        (Role::Apply(Op::FpConvert(_)), [x]) => scaled(x, RBig::ONE),
        (Role::Apply(Op::FpNeg), [x]) => scaled(x, RBig::NEG_ONE),
        (Role::Apply(Op::FpAdd), [x, y]) => [scaled(x, RBig::ONE), scaled(y, RBig::ONE)].concat(),
        (Role::Apply(Op::FpSub), [x, y]) => {
            [scaled(x, RBig::ONE), scaled(y, RBig::NEG_ONE)].concat()
        }
        (Role::Apply(Op::FpDiv), [x, y]) if y.len() == 1 => {
            scaled(x, RBig::ONE / y.get(&Monomial::new())?)
        }
        (Role::Apply(Op::FpMul), [x, y]) => {
            let times = |((m, a), (n, b)): ((&Monomial, &RBig), (&Monomial, &RBig))| {
                let mut monomial: Monomial = m.iter().chain(n).copied().collect();
                monomial.sort_unstable();
                (monomial, a * b)
            };
            x.iter().flat_map(|left| y.iter().map(move |right| (left, right))).map(times).collect()
        }
        _ => return None,
    };
    let mut sum = Polynomial::new();
    for (monomial, coefficient) in terms {
        *sum.entry(monomial).or_default() += coefficient;
    }
    sum.retain(|_, coefficient| !coefficient.is_zero());
    // Repeated squaring would double both of these at each step.
    let is_modest = |(monomial, coefficient): (&Monomial, &RBig)| {
        monomial.len() <= 24
            && coefficient.numerator().bit_len() + coefficient.denominator().bit_len() <= 4096
    };
    sum.iter().all(is_modest).then_some(sum)
}
