//! Affine forms over `f64`, with every rounding of their own arithmetic accounted for.

use crate::graph::NodeId;

/// Covers the rounding in a sum of up to a million magnitudes, and any underflow in it.
pub(crate) fn inflate(magnitude: f64) -> f64 {
    magnitude * (1.0 + 1.0 / f64::from(1 << 30)) + 1e-300
}

/// The rounded sum, and the size of its error.
#[inline]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, ((a - (sum - part)) + (b - part)).abs())
}

/// The rounded product, and the size of its error.
#[inline]
pub(crate) fn two_product(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    (product, if a.abs() == 1.0 { 0.0 } else { a.mul_add(b, -product).abs() })
}

/// The middle of a range, and a radius that reaches both ends.
pub(crate) fn ball((lo, hi): (f64, f64)) -> (f64, f64) {
    let middle = lo.midpoint(hi);
    (middle, if lo == hi { 0.0 } else { (hi - middle).max(middle - lo).next_up() })
}

/// `centre + Σ coefficient * symbol ± slack`, where each symbol is an unknown in [-1, 1] that
/// is named after a node. Forms that share a symbol move together.
#[derive(Clone, Debug, Default)]
pub(crate) struct Form {
    pub(crate) centre: f64,
    /// In order of symbol.
    pub(crate) terms: Vec<(NodeId, f64)>,
    pub(crate) slack: f64,
}

impl Form {
    pub(crate) const ZERO: &Form = &Form { centre: 0.0, terms: Vec::new(), slack: 0.0 };

    /// `a * x + b * y`.
    pub(crate) fn combine(a: f64, x: &Form, b: f64, y: &Form) -> Form {
        let mut error = a.abs() * x.slack + b.abs() * y.slack;
        let mut mix = |p: f64, q: f64| {
            let scale =
                |factor, value| if value == 0.0 { (0.0, 0.0) } else { two_product(factor, value) };
            let ((p, p_error), (q, q_error)) = (scale(a, p), scale(b, q));
            let (sum, sum_error) = two_sum(p, q);
            error += p_error + q_error + sum_error;
            sum
        };
        let centre = mix(x.centre, y.centre);
        let mut terms = Vec::with_capacity(x.terms.len().max(y.terms.len()) + 4);
        let (mut i, mut j) = (0, 0);
        while i < x.terms.len() || j < y.terms.len() {
            let [left, right] = [x.terms.get(i), y.terms.get(j)]
                .map(|term| term.copied().unwrap_or((NodeId::MAX, 0.0)));
            let symbol = left.0.min(right.0);
            let share =
                |(own, coefficient): (NodeId, f64)| if own == symbol { coefficient } else { 0.0 };
            let coefficient = mix(share(left), share(right));
            if coefficient != 0.0 {
                terms.push((symbol, coefficient));
            }
            i += usize::from(left.0 == symbol);
            j += usize::from(right.0 == symbol);
        }
        Form { centre, terms, slack: inflate(error) }
    }

    /// Adds `amount ± slack`.
    pub(crate) fn shifted(mut self, amount: f64, slack: f64) -> Form {
        let (centre, error) = two_sum(self.centre, amount);
        (self.centre, self.slack) = (centre, inflate(self.slack + slack + error));
        self
    }

    pub(crate) fn radius(&self) -> f64 {
        inflate(self.terms.iter().map(|term| term.1.abs()).sum::<f64>() + self.slack)
    }

    /// The least and greatest value. After an overflow they are infinite or NaN.
    pub(crate) fn range(&self) -> (f64, f64) {
        let radius = self.radius();
        ((self.centre - radius).next_down(), (self.centre + radius).next_up())
    }

    /// Moves the smaller half of the terms into the slack.
    pub(crate) fn condense(&mut self) {
        let mut sizes: Vec<_> = self.terms.iter().map(|term| term.1.abs()).collect();
        let threshold = *sizes.select_nth_unstable_by(self.terms.len() / 2, f64::total_cmp).1;
        let dropped: f64 = self
            .terms
            .extract_if(.., |term| term.1.abs() <= threshold)
            .map(|term| term.1.abs())
            .sum();
        self.slack = inflate(self.slack + dropped);
    }
}
