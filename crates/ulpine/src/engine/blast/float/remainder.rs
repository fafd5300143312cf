//! The IEEE remainder.

use super::{Exact, Unpacked};
use crate::engine::blast::circuit::{Circuit, FALSE};
use crate::engine::blast::hard::Hard;
use crate::engine::blast::int::Int;

impl Unpacked {
    pub(crate) fn rem(&self, g: &Circuit, y: &Unpacked) -> Unpacked {
        let x = self;
        // Everything is counted in halves of the last place of `y`.
        let shift = x.regular_exponent().minus(g, &y.regular_exponent()).plus(g, 1);
        let half = [&y.significand()[..], &[FALSE]].concat();
        let whole = [&[FALSE], &y.significand()[..]].concat();
        let modulus = [&[FALSE], &whole[..]].concat();

        // Reducing by `2y` first shows whether the quotient is odd, which settles a tie.
        let rest =
            Hard::Modulo { value: x.significand(), shift: shift.amount(g), modulus }.result(g);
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
