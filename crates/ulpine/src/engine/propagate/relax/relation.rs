//! Each operation as a linear function of its operands, give or take a bounded error.

use smallvec::{SmallVec, smallvec};

use crate::graph::{Graph, NodeId, Space, to_real};
use crate::linear::{ball, inflate, two_product};
use crate::rewrite::holds;
use crate::{Format, Op, Rounding};

/// A finite range of reals.
pub(super) type Range = (f64, f64);

/// `Σ weight * operand + shift ± slack`.
#[derive(Clone, Debug)]
pub(super) struct Relation {
    pub(super) weights: SmallVec<[(NodeId, f64); 3]>,
    pub(super) shift: f64,
    pub(super) slack: f64,
    /// The part of the slack that is the operation's own rounding.
    pub(super) rounding: f64,
}

type Operand = (NodeId, Range);

pub(super) fn magnitude((lo, hi): Range) -> f64 {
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
fn rounding_error(format: Format, mode: Rounding, range: Range) -> Option<f64> {
    let gap = ulp(format, magnitude(range));
    match mode {
        Rounding::NearestEven | Rounding::NearestAway => Some(inflate(gap / 2.0)),
        // In these modes an overflow of any size may stop at the greatest finite value.
        _ => (magnitude(range) < to_real(format, Space::Float(format).ends().1 - 1)).then_some(gap),
    }
}

impl Relation {
    pub(super) fn multiple(node: NodeId, factor: f64) -> Relation {
        Relation::new(smallvec![(node, factor)], 0.0, 0.0)
    }

    pub(super) fn mean(a: NodeId, b: NodeId, slack: f64) -> Relation {
        Relation::new(smallvec![(a, 0.5), (b, 0.5)], 0.0, slack)
    }

    fn new(weights: SmallVec<[(NodeId, f64); 3]>, shift: f64, slack: f64) -> Relation {
        Relation { weights, shift, slack, rounding: 0.0 }
    }

    /// For an arithmetic node that lies in `range`, with operands in the given ranges.
    pub(super) fn of(
        graph: &Graph,
        id: NodeId,
        range: Range,
        range_of: impl Fn(NodeId) -> Option<Range>,
    ) -> Option<Relation> {
        let node = &graph[id];
        let (op, format) = (node.op()?, node.space.format());
        let operand = |place: usize| Some((node.operands[place], range_of(node.operands[place])?));
        let (x, y) = (operand(0)?, operand(node.operands.len().min(2) - 1)?);
        let Some(mode) = node.mode else {
            return match op {
                Op::FpAbs if x.1.0 >= 0.0 => Some(Relation::multiple(x.0, 1.0)),
                Op::FpAbs if x.1.1 > 0.0 => None,
                Op::FpAbs | Op::FpNeg => Some(Relation::multiple(x.0, -1.0)),
                _ => None,
            };
        };
        let error = rounding_error(format, mode, range)?;
        let exact_range = ((range.0 - error).next_down(), (range.1 + error).next_up());
        let is_nearest = matches!(mode, Rounding::NearestEven | Rounding::NearestAway);
        let same = Relation::multiple(x.0, 1.0);
        let (exact, rounding) = match op {
            Op::FpAdd | Op::FpSub => {
                // The nearest float to a sum is no further from it than either addend is.
                let absorbed = if is_nearest { magnitude(x.1).min(magnitude(y.1)) } else { error };
                (same.plus(y.0, if op == Op::FpAdd { 1.0 } else { -1.0 }), error.min(absorbed))
            }
            Op::FpMul if x.0 == y.0 => (square(x), error),
            // Scaling by a power of two is exact, short of underflow.
            Op::FpMul if y.1.0 == y.1.1 && y.1.0.to_bits() << 12 == 0 => {
                (product(x, y), ulp(format, 0.0))
            }
            Op::FpMul => (product(x, y), error),
            Op::FpFma => (product(x, y).plus(operand(2)?.0, 1.0), error),
            Op::FpDiv => (quotient(x, y, exact_range)?, error),
            Op::FpSqrt => (root(x.0, exact_range)?, error),
            Op::FpConvert(_) if holds(format, graph[x.0].space.format()) => (same, 0.0),
            Op::FpConvert(_) => (same, error),
            Op::FpRoundToIntegral => (Relation::integer_part(x, mode), 0.0),
            _ => return None,
        };
        Some(Relation { slack: inflate(exact.slack + rounding), rounding, ..exact })
    }

    /// The integer that an operand rounds to.
    fn integer_part((x, (lo, hi)): Operand, mode: Rounding) -> Relation {
        let (shift, slack) = match mode {
            Rounding::NearestEven | Rounding::NearestAway => (0.0, 0.5),
            Rounding::TowardZero if lo < 0.0 && hi > 0.0 => (0.0, 1.0),
            Rounding::TowardZero if lo < 0.0 => (0.5, 0.5),
            Rounding::Up => (0.5, 0.5),
            Rounding::Down | Rounding::TowardZero => (-0.5, 0.5),
        };
        Relation::new(smallvec![(x, 1.0)], shift, slack)
    }

    /// For a node in `range` that converts the word `integer` back to a float, where that is a
    /// float in `source` converted to a word.
    pub(super) fn through_integer(
        graph: &Graph,
        [id, integer]: [NodeId; 2],
        [range, source]: [Range; 2],
    ) -> Option<Relation> {
        let (width, signed) = match (graph[id].op()?, graph[integer].op()?) {
            (Op::FpFromSigned(_), Op::FpToSigned(width)) => (width - 1, true),
            (Op::FpFromUnsigned(_), Op::FpToUnsigned(width)) => (width, false),
            _ => return None,
        };
        // A value that does not fit saturates, and is then unrelated to its source.
        let end = 2f64.powi(width as i32);
        if source.0.floor() < (if signed { -end } else { 0.0 }) || source.1.ceil() >= end {
            return None;
        }
        let format = graph[id].space.format();
        let is_exact = magnitude(range) < 2f64.powi(format.precision() as i32)
            && magnitude(source) + 1.0 <= to_real(format, Space::Float(format).ends().1 - 1);
        let rounding = if is_exact { 0.0 } else { rounding_error(format, graph[id].mode?, range)? };
        let exact =
            Relation::integer_part((graph[integer].operands[0], source), graph[integer].mode?);
        Some(Relation { slack: inflate(exact.slack + rounding), rounding, ..exact })
    }

    fn plus(mut self, node: NodeId, weight: f64) -> Relation {
        self.weights.push((node, weight));
        self
    }

    /// Adds an amount between zero and `most`, which may be negative.
    fn up_to(self, most: f64) -> Relation {
        let shift = self.shift + most / 2.0;
        Relation {
            shift,
            slack: inflate(self.slack + most.abs() / 2.0 + shift.abs() * f64::EPSILON / 2.0),
            ..self
        }
    }
}

/// `xy = nx + my - mn + (x - m)(y - n)`, around the middles `m` and `n`.
fn product(x: Operand, y: Operand) -> Relation {
    let ((m, r), (n, s)) = (ball(x.1), ball(y.1));
    if s == 0.0 {
        return Relation::multiple(x.0, n);
    }
    let (mn, error) = two_product(m, n);
    Relation::new(smallvec![(x.0, n), (y.0, m)], -mn, error + r * s)
}

/// `x² = 2mx - m² + (x - m)²`, whose last term is never negative.
fn square(x: Operand) -> Relation {
    let (m, r) = ball(x.1);
    let (mm, error) = two_product(m, m);
    Relation::new(smallvec![(x.0, 2.0 * m)], -mm, error).up_to(inflate(r * r))
}

/// With `x = qy`, `a ≈ 1/n` and `b ≈ -am` around the middles `m` of `q` and `n` of `y`:
/// `q = ax + by - bn + q(1 - an) - (y - n)(am + b) - a(q - m)(y - n)`.
fn quotient(x: Operand, y: Operand, q: Range) -> Option<Relation> {
    let ((m, r), (n, s)) = (ball(q), ball(y.1));
    let a = 1.0 / n;
    let b = if s == 0.0 { 0.0 } else { -a * m };
    let (bn, error) = two_product(b, n);
    let rest = magnitude(q) * inflate(a.mul_add(-n, 1.0).abs())
        + s * inflate(a.mul_add(m, b).abs())
        + inflate(a.abs() * r) * s;
    (s < n.abs()).then(|| Relation::new(smallvec![(x.0, a), (y.0, b)], -bn, error + rest))
}

/// With `x = s²` and `a ≈ 1/2m` around the middle `m` of `s`:
/// `s = ax + m/2 + (1 - 2am)(s - m/2) - a(s - m)²`.
fn root(x: NodeId, s: Range) -> Option<Relation> {
    let (m, r) = ball(s);
    let a = 0.5 / m;
    let rest = inflate(a.mul_add(-2.0 * m, 1.0).abs()) * (m + r);
    (m > 1e-200).then(|| {
        Relation::new(smallvec![(x, a)], m / 2.0, rest).up_to(-inflate(inflate(a * r) * r))
    })
}
