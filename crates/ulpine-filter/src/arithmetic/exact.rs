//! Any format, on big integers.

use super::{Arithmetic, Encoding, Operations};
use crate::{Float, Format, IBig, Rounding};

/// The [`Arithmetic`] of any format, computed by [`Float`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Exact(pub Format);

impl Arithmetic for Exact {
    type Ordinal = IBig;

    #[inline]
    fn format(self) -> Format {
        self.0
    }
}

impl Operations<IBig> for Exact {
    fn sum(self, rm: Rounding, x: &IBig, y: &IBig) -> IBig {
        self.encode(&self.decode(x).add(&self.decode(y), rm))
    }

    fn product(self, rm: Rounding, x: &IBig, y: &IBig) -> IBig {
        self.encode(&self.decode(x).mul(&self.decode(y), rm))
    }

    fn quotient(self, rm: Rounding, x: &IBig, y: &IBig) -> IBig {
        self.encode(&self.decode(x).div(&self.decode(y), rm))
    }

    fn fused(self, rm: Rounding, x: &IBig, y: &IBig, w: &IBig) -> IBig {
        self.encode(&self.decode(x).fma(&self.decode(y), &self.decode(w), rm))
    }

    fn root(self, rm: Rounding, x: &IBig) -> IBig {
        self.encode(&self.decode(x).sqrt(rm))
    }

    fn integral(self, rm: Rounding, x: &IBig) -> IBig {
        self.encode(&self.decode(x).round_to_integral(rm))
    }

    fn widened(self, _: &IBig) -> Option<f64> {
        None
    }

    fn narrowed(self, rm: Rounding, x: f64) -> IBig {
        self.encode(&Float::from(x).convert(self.0, rm))
    }
}
