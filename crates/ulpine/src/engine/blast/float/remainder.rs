//! The IEEE remainder.
//!
//! Long division would take a row for each step of the gap between the exponents: two thousand
//! in binary64. Raising two to that power by squaring takes a product for each bit of the gap.

use super::{Exact, Unpacked};
use crate::engine::blast::graph::{Bit, FALSE, Graph, TRUE};
use crate::engine::blast::int::Int;
use crate::engine::blast::word::{self, Word};

impl Unpacked {
    pub(crate) fn rem(&self, g: &Graph, y: &Unpacked) -> Unpacked {
        let x = self;
        // Everything is counted in halves of the last place of `y`.
        let shift = x.regular_exponent().minus(g, &y.regular_exponent()).plus(g, 1);
        let half = [&y.significand()[..], &[FALSE]].concat();
        let whole = [&[FALSE], &y.significand()[..]].concat();
        let twice = [&[FALSE], &whole[..]].concat();

        // Reducing by `2y` first shows whether the quotient is odd, which settles a tie.
        let rest = shifted_modulo(g, &x.significand(), &shift.amount(g), &twice);
        let (rest, odd) = g.reduce(&rest, &whole);
        let rest = &rest[..whole.len()];
        let overshoots = g.less_or(&half, rest, odd);
        let magnitude = g.select(overshoots, &g.subtract(&whole, rest).0, rest);
        let magnitude = &magnitude[..magnitude.len() - 1];
        let top = y.regular_exponent().plus(g, -1);
        let reduced = Exact::normalized(g, g.xor(x.negative, overshoots), magnitude, &top);

        let unchanged = g.any([x.zero, y.infinite, shift.below(g, 0)]);
        let exact = Exact {
            nan: g.any([x.nan, y.nan, x.infinite, y.zero]),
            infinite: FALSE,
            zero: g.ite(unchanged, x.zero, reduced.zero),
            negative: g.ite(unchanged, x.negative, reduced.negative),
            exponent: Int::select(g, unchanged, &x.regular_exponent(), &reduced.exponent),
            fraction: g.select(unchanged, &x.fraction, &reduced.fraction),
        };
        exact.canonical(g, x.format)
    }
}

/// `value * 2^shift % modulus`, where the modulus has its top bit set and is wider than the value.
fn shifted_modulo(g: &Graph, value: &[Bit], shift: &[Bit], modulus: &[Bit]) -> Word {
    let width = modulus.len();
    let times = |a: &[Bit], b: &[Bit]| {
        let product = g.multiply(a, b, a.len() + b.len());
        g.long_divide(&product[a.len()..], &product[..a.len()], modulus).1
    };
    // The leading bits of the shift give a power that is still below the modulus.
    let (low, high) = shift.split_at(shift.len().saturating_sub((width - 1).ilog2() as usize));
    let mut power = g.shift_left(&word::resized(&[TRUE], width, FALSE), high);
    for &bit in low.iter().rev() {
        let square = times(&power, &power);
        power = g.select(bit, &g.long_divide(&square, &[FALSE], modulus).1, &square);
    }
    times(value, &power)
}
