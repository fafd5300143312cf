//! The arithmetic that the filters run on.

mod binary32;
mod binary64;
mod encoding;
mod exact;
mod residual;

pub use binary32::Binary32;
pub use binary64::Binary64;
pub(crate) use encoding::Encoding;
pub use exact::Exact;

use crate::ordinal::Ordinal;
use crate::{Format, Rounding};

/// A format together with a way to compute in it: [`Binary32`], [`Binary64`] or [`Exact`].
///
/// A filter gives the same result on any arithmetic of the same format. The trait is sealed.
pub trait Arithmetic: Copy + Operations<<Self as Arithmetic>::Ordinal> {
    /// The integer type that holds an [ordinal](crate::Float::ordinal): `i64` or `IBig`.
    type Ordinal: Ordinal;

    /// The format computed in.
    fn format(self) -> Format;
}

/// Correctly rounded operations on ordinals. Any ordinal past the infinities stands for NaN.
pub trait Operations<O> {
    /// `x + y`.
    fn sum(self, rm: Rounding, x: &O, y: &O) -> O;
    /// `x * y`.
    fn product(self, rm: Rounding, x: &O, y: &O) -> O;
    /// `x / y`.
    fn quotient(self, rm: Rounding, x: &O, y: &O) -> O;
    /// `x * y + w`, rounded once.
    fn fused(self, rm: Rounding, x: &O, y: &O, w: &O) -> O;
    /// The square root.
    fn root(self, rm: Rounding, x: &O) -> O;
    /// `x` rounded to an integer.
    fn integral(self, rm: Rounding, x: &O) -> O;
    /// The exact value, if the hardware holds it.
    fn widened(self, x: &O) -> Option<f64>;
    /// A hardware value rounded to this format.
    fn narrowed(self, rm: Rounding, x: f64) -> O;
}
