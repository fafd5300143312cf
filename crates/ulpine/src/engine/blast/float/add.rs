//! Sums, and fused multiply-add.

use super::{Exact, Unpacked};
use crate::Rounding;
use crate::engine::blast::circuit::{Circuit, FALSE};
use crate::engine::blast::int::{Int, Span};
use crate::engine::blast::mode::Mode;
use crate::engine::blast::word;

/// The guard, round and sticky bits. If the lesser operand loses bits beyond them, at most one
/// leading bit cancels, so the sum still rounds as the exact one does.
const EXTRA_BITS: usize = 3;

impl Unpacked {
    pub(crate) fn add(&self, g: &Circuit, mode: Mode, other: &Unpacked) -> Unpacked {
        // A fixed order of the operands makes `x + y` and `y + x` one circuit.
        let (x, y) = if self.fraction <= other.fraction { (self, other) } else { (other, self) };
        let [x, y] = [x, y].map(|x| Exact { exponent: x.exponent.clone(), ..x.exact() });
        // A sum in the subnormal range is exact.
        sum(g, mode, &x, &y).round_fraction(g, mode, self.fraction.len()).fit(g, mode, self.format)
    }

    pub(crate) fn fma(&self, g: &Circuit, mode: Mode, y: &Unpacked, z: &Unpacked) -> Unpacked {
        let (product, z) = (self.product(g, y), z.exact());
        let least = Int::from(product.exponent.span.hull(z.exponent.span).low - 1);
        let [product, z] = [&product, &z].map(|x| Exact {
            exponent: Int::select(g, x.zero, &least, &x.exponent),
            fraction: g.mask(!x.zero, &word::top_aligned(&x.fraction, product.fraction.len())),
            ..*x
        });
        sum(g, mode, &product, &z).round(g, mode, self.format)
    }
}

/// The operands have fractions of one width. A zero has no fraction, and the least exponent.
fn sum(g: &Circuit, mode: Mode, x: &Exact, y: &Exact) -> Exact {
    let swap = x.exponent.less_or(g, &y.exponent, g.less(&x.fraction, &y.fraction));
    let [a, b] = [x, y].map(|x| [&[FALSE; EXTRA_BITS], &x.fraction[..], &[!x.zero]].concat());
    let (greater, lesser) = (g.select(swap, &b, &a), g.select(swap, &a, &b));
    let (xs, ys) = (x.exponent.span, y.exponent.span);
    let high = Int::select(g, swap, &y.exponent, &x.exponent);
    let high = high.assuming(Span::new(xs.low.max(ys.low), i64::MAX));
    let low = Int::select(g, swap, &x.exponent, &y.exponent);
    let low = low.assuming(Span::new(i64::MIN, xs.high.min(ys.high)));
    let gap = high.minus(g, &low).assuming(Span::new(0, i64::MAX));
    let aligned = g.shift_right_sticky(&lesser, &gap.amount(g));

    let subtracts = g.xor(x.negative, y.negative);
    let (mut total, carry) = g.add(&greater, &g.invert_if(subtracts, &aligned), subtracts);
    total.push(g.and(carry, !subtracts));
    let sum = Exact::normalized(g, g.ite(swap, y.negative, x.negative), &total, &high.plus(g, 1));

    let negative = g.ite(g.and(sum.zero, subtracts), mode.is(Rounding::Down), sum.negative);
    Exact {
        nan: g.any([x.nan, y.nan, g.all([x.infinite, y.infinite, subtracts])]),
        infinite: g.or(x.infinite, y.infinite),
        negative: g.ite(x.infinite, x.negative, g.ite(y.infinite, y.negative, negative)),
        ..sum
    }
}
