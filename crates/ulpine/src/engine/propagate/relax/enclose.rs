//! A first-order enclosure of each float in terms of the inputs, with each rounding as an
//! explicit bounded error. Unlike intervals, it knows that `x - x` is small.

use super::super::trail::Trail;

use crate::engine::Work;
use crate::graph::{Graph, NodeId, Space, to_real};
use crate::linear::{Form, ball, inflate, two_product};
use crate::rewrite::holds;
use crate::{Format, Op, Rounding};

/// The terms that all forms together may have. Long chains get shorter forms.
const TERMS_IN_ALL: usize = 1 << 21;

pub(super) struct Enclosure {
    pub(super) form: Form,
    /// The node's domain, cut to the range of its form.
    pub(super) range: (f64, f64),
    /// Whether the form is just the node's own symbol, scaled to its domain.
    pub(super) is_leaf: bool,
}

/// An enclosure for each float that is known to be finite and that binary64 holds.
pub(super) fn enclose(graph: &Graph, trail: &Trail, spent: &mut Work) -> Vec<Option<Enclosure>> {
    let longest = (TERMS_IN_ALL / graph.len().max(1)).clamp(8, 400);
    let mut all: Vec<Option<Enclosure>> = Vec::with_capacity(graph.len());
    for node in 0..graph.len() {
        let enclosure = finite_range(graph, trail, node).map(|(lo, hi)| {
            let (centre, radius) = ball((lo, hi));
            let derived = derive(graph, trail, &all, node, (lo, hi)).filter(|form| {
                form.slack < radius && form.radius() < 1e300 && form.centre.abs() < 1e300
            });
            let is_leaf = derived.is_none();
            let mut form = derived.unwrap_or(Form { centre, terms: Vec::new(), slack: radius });
            *spent += 70 + 6 * form.terms.len() as Work;
            if form.terms.len() > longest {
                form.condense();
            }
            // Where a value is used twice, its error gets a name so that it can cancel.
            if form.slack > 0.0 && (is_leaf || graph.users(node).len() > 1) {
                form.terms.push((node, std::mem::take(&mut form.slack)));
            }
            let (least, most) = form.range();
            Enclosure { form, range: (lo.max(least).min(hi), hi.min(most).max(lo)), is_leaf }
        });
        all.push(enclosure);
    }
    *spent += 8 * graph.len() as Work;
    all
}

pub(super) fn finite_range(graph: &Graph, trail: &Trail, node: NodeId) -> Option<(f64, f64)> {
    let Space::Float(format) = graph[node].space else { return None };
    let (lo, hi) = trail.numbers(node).filter(|_| holds(Format::BINARY64, format))?;
    let (lo, hi) = (to_real(format, lo), to_real(format, hi));
    (lo > -1e300 && hi < 1e300).then_some((lo, hi))
}

fn magnitude((lo, hi): (f64, f64)) -> f64 {
    lo.abs().max(hi.abs())
}

/// The gap between floats of the format at a magnitude.
pub(super) fn ulp(format: Format, magnitude: f64) -> f64 {
    let exponent = ((magnitude.to_bits() >> 52) as i64 - 1023).max(format.emin()) + 1
        - i64::from(format.precision());
    f64::from_bits(if exponent > -1023 {
        ((exponent + 1023) as u64) << 52
    } else {
        1 << (exponent + 1074)
    })
}

/// How far the exact result can be from a rounded one in `range`.
fn rounding_error(format: Format, mode: Rounding, range: (f64, f64)) -> Option<f64> {
    let gap = ulp(format, magnitude(range));
    match mode {
        Rounding::NearestEven | Rounding::NearestAway => Some(inflate(gap / 2.0)),
        // In these modes an overflow of any size may stop at the greatest finite value.
        _ => (magnitude(range) < to_real(format, Space::Float(format).ends().1 - 1)).then_some(gap),
    }
}

fn derive(
    graph: &Graph,
    trail: &Trail,
    known: &[Option<Enclosure>],
    id: NodeId,
    range: (f64, f64),
) -> Option<Form> {
    let node = &graph[id];
    let (op, format) = (node.op()?, node.space.format());
    let operand = |place: usize| known[node.operands[place]].as_ref();
    if op == Op::Ite {
        return Some(operand(if trail.truth(node.operands[0])? { 1 } else { 2 })?.form.clone());
    }
    let (x, y) = (operand(0)?, operand(node.operands.len().min(2) - 1)?);
    let scaled = |factor| Form::combine(factor, &x.form, 0.0, Form::ZERO);
    let Some(mode) = node.mode else {
        return match op {
            Op::FpAbs if x.range.0 >= 0.0 => Some(scaled(1.0)),
            Op::FpAbs if x.range.1 > 0.0 => None,
            Op::FpAbs | Op::FpNeg => Some(scaled(-1.0)),
            _ => None,
        };
    };
    let error = rounding_error(format, mode, range)?;
    let exact_range = ((range.0 - error).next_down(), (range.1 + error).next_up());
    let is_nearest = matches!(mode, Rounding::NearestEven | Rounding::NearestAway);
    let (form, error) = match op {
        Op::FpAdd | Op::FpSub => {
            // The nearest float to a sum is no further from it than either addend is.
            let absorbed =
                if is_nearest { magnitude(x.range).min(magnitude(y.range)) } else { error };
            (
                Form::combine(1.0, &x.form, if op == Op::FpAdd { 1.0 } else { -1.0 }, &y.form),
                error.min(absorbed),
            )
        }
        Op::FpMul if node.operands[0] == node.operands[1] => (square(x), error),
        // Scaling by a power of two is exact, short of underflow.
        Op::FpMul if y.range.0 == y.range.1 && y.range.0.to_bits() << 12 == 0 => {
            (product(x, y), ulp(format, 0.0))
        }
        Op::FpMul => (product(x, y), error),
        Op::FpFma => (Form::combine(1.0, &product(x, y), 1.0, &operand(2)?.form), error),
        Op::FpDiv => (quotient(x, y, exact_range)?, error),
        Op::FpSqrt => (root(x, exact_range)?, error),
        Op::FpConvert(_) if holds(format, graph[node.operands[0]].space.format()) => {
            (scaled(1.0), 0.0)
        }
        Op::FpConvert(_) => (scaled(1.0), error),
        Op::FpRoundToIntegral => (scaled(1.0), if is_nearest { 0.5 } else { 1.0 }),
        _ => return None,
    };
    Some(form.shifted(0.0, error))
}

/// `xy = nx + my - mn + (x - m)(y - n)`, around the middles `m` and `n`.
fn product(x: &Enclosure, y: &Enclosure) -> Form {
    let ((m, r), (n, s)) = (ball(x.range), ball(y.range));
    if s == 0.0 {
        return Form::combine(n, &x.form, 0.0, Form::ZERO);
    }
    let (mn, error) = two_product(m, n);
    Form::combine(n, &x.form, m, &y.form).shifted(-mn, error + r * s)
}

/// `x² = 2mx - m² + (x - m)²`, whose last term is never negative.
fn square(x: &Enclosure) -> Form {
    let (m, r) = ball(x.range);
    let ((mm, error), half) = (two_product(m, m), inflate(r * r / 2.0));
    Form::combine(2.0 * m, &x.form, 0.0, Form::ZERO).shifted(-mm, error).shifted(half, half)
}

/// With `x = qy`, `a ≈ 1/n` and `b ≈ -am` around the middles `m` of `q` and `n` of `y`:
/// `q = ax + by - bn + q(1 - an) - (y - n)(am + b) - a(q - m)(y - n)`.
fn quotient(x: &Enclosure, y: &Enclosure, q: (f64, f64)) -> Option<Form> {
    let ((m, r), (n, s)) = (ball(q), ball(y.range));
    let a = 1.0 / n;
    let b = if s == 0.0 { 0.0 } else { -a * m };
    let (bn, error) = two_product(b, n);
    let rest = magnitude(q) * inflate(a.mul_add(-n, 1.0).abs())
        + s * inflate(a.mul_add(m, b).abs())
        + inflate(a.abs() * r) * s;
    (s < n.abs()).then(|| Form::combine(a, &x.form, b, &y.form).shifted(-bn, error + rest))
}

/// With `x = s²` and `a ≈ 1/2m` around the middle `m` of `s`:
/// `s = ax + m/2 + (1 - 2am)(s - m/2) - a(s - m)²`.
fn root(x: &Enclosure, s: (f64, f64)) -> Option<Form> {
    let (m, r) = ball(s);
    let a = 0.5 / m;
    let (half, rest) =
        (inflate(inflate(a * r) * r / 2.0), inflate(a.mul_add(-2.0 * m, 1.0).abs()) * (m + r));
    (m > 1e-200).then(|| {
        Form::combine(a, &x.form, 0.0, Form::ZERO).shifted(m / 2.0, rest).shifted(-half, half)
    })
}
