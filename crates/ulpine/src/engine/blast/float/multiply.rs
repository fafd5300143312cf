//! Products, quotients and square roots.

use super::{Exact, Unpacked};
use crate::engine::blast::circuit::{Bit, Circuit, FALSE};
use crate::engine::blast::hard::Hard;
use crate::engine::blast::mode::Mode;
use crate::engine::blast::word::{self, Word};

/// The bits after the leading one, of a word that has it in one of its top two places.
fn fraction_of(g: &Circuit, word: &[Bit]) -> Word {
    let width = word.len() - 1;
    g.select(word[width], &word[..width], &word::top_aligned(&word[..width - 1], width))
}

impl Unpacked {
    pub(super) fn product(&self, g: &Circuit, y: &Unpacked) -> Exact {
        let x = self;
        let product = g.significand_product(&x.significand(), &y.significand());
        let (infinite, zero) = (g.or(x.infinite, y.infinite), g.or(x.zero, y.zero));
        Exact {
            nan: g.or(g.or(x.nan, y.nan), g.and(infinite, zero)),
            infinite,
            zero,
            negative: g.xor(x.negative, y.negative),
            exponent: x.regular_exponent().add(g, &y.regular_exponent(), word::top(&product)),
            fraction: fraction_of(g, &product),
        }
    }

    pub(crate) fn mul(&self, g: &Circuit, mode: Mode, y: &Unpacked) -> Unpacked {
        self.product(g, y).round(g, mode, self.format)
    }

    pub(crate) fn div(&self, g: &Circuit, mode: Mode, y: &Unpacked) -> Unpacked {
        let x = self;
        let digits = Hard::Quotient(x.significand(), y.significand()).result(g);
        let (inexact, quotient) = digits.split_at(1);
        let exact = Exact {
            nan: g.any([x.nan, y.nan, g.and(x.zero, y.zero), g.and(x.infinite, y.infinite)]),
            infinite: g.or(x.infinite, y.zero),
            zero: g.or(x.zero, y.infinite),
            negative: g.xor(x.negative, y.negative),
            exponent: x.regular_exponent().add(g, &y.regular_exponent().not(), word::top(quotient)),
            fraction: [inexact, &fraction_of(g, quotient)].concat(),
        };
        exact.round(g, mode, x.format)
    }

    pub(crate) fn sqrt(&self, g: &Circuit, mode: Mode) -> Unpacked {
        let (exponent, odd) = self.regular_exponent().halved();
        let significand = self.significand();
        let (single, double) = ([&significand[..], &[FALSE]], [&[FALSE], &significand[..]]);
        let radicand = g.select(odd, &double.concat(), &single.concat());
        let mut fraction = Hard::Root(radicand).result(g);
        fraction.pop();
        let exact = Exact {
            nan: g.or(self.nan, g.and(self.negative, !self.zero)),
            exponent,
            fraction,
            ..self.exact()
        };
        exact.round(g, mode, self.format)
    }
}
