//! Floats that are known to lie in an interval.

use super::Unpacked;
use crate::Float;
use crate::engine::blast::circuit::{Circuit, FALSE, TRUE};
use crate::engine::blast::int::Span;

impl Unpacked {
    /// Requires `low <= self <= high` with `-0 < +0`, or NaN if allowed. Gives the same value with
    /// the sign, the classes and the exponents that this leaves.
    pub(crate) fn between(&self, g: &Circuit, low: &Float, high: &Float, or_nan: bool) -> Unpacked {
        let (is_point, x) = (low == high, self);
        let (low, high) = (Unpacked::constant(low), Unpacked::constant(high));
        let signs = [g.or(low.negative, !x.negative), g.or(!high.negative, x.negative)];
        let inside = g.all([low.leq(g, x), x.leq(g, &high), g.all(signs)]);
        let nan = g.and(x.nan, or_nan.into());
        g.require(g.or(inside, nan));
        if is_point && !or_nan {
            return low;
        }

        let mut exponents = low.exponent.span.hull(high.exponent.span);
        let all = super::exponents(x.format);
        if low.negative != high.negative {
            exponents.low = all.low - 1;
        }
        let with_nan = Span::new(exponents.low, if or_nan { all.high + 1 } else { exponents.high });
        Unpacked {
            nan,
            infinite: g.and(x.infinite, (exponents.high > all.high).into()),
            zero: g.and(x.zero, (exponents.low < all.low).into()),
            negative: match (low.negative, high.negative) {
                (FALSE, _) => FALSE,
                (_, TRUE) => !nan,
                _ => x.negative,
            },
            exponent: x.exponent.assuming(with_nan),
            regular: x.regular.within(exponents.within(all)),
            ..x.clone()
        }
    }
}
