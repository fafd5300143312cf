//! Filtering by maximum ULP: bounds on the operands from the result alone, in constant time.
//!
//! Floats thin out as they grow. Operands that are too large are too coarse to give a small
//! result, whatever the other operand is. These are the filters of Bagnara, Carlier, Gori and
//! Gotlieb, *Exploiting Binary Floating-Point Representations for Constraint Propagation*.
//!
//! [`add_operands`], [`sub_operands`], [`mul_operands`] and [`div_operands`] take the interval of
//! the result. They apply when it is finite, of one sign, and free of zeros and NaN. The other
//! functions are the closed forms behind them. Those take the ordinals of positive finite floats,
//! and return `None` for anything else.
//!
//! ```
//! use ulpine_filter::{Binary32, Interval, Rounding, max_ulp};
//!
//! // The ordinal of a positive float is its encoding, and `!` negates it.
//! let ordinal = |x: f32| i64::from(x.to_bits());
//! let z = Interval { range: Some((ordinal(1.0), ordinal(2.0))), nan: false };
//!
//! let terms = max_ulp::add_operands(Binary32, Rounding::NearestEven, &z).unwrap();
//! assert_eq!(terms.range, Some((!ordinal(33554430.0), ordinal(33554432.0))));
//! ```

mod add;
mod div;
mod mul;

pub use add::{add_bounds, add_operands, mu, sub_operands};
pub use div::{div_operands, dividend_bound, divisor_bound};
pub use mul::{mul_bound, mul_operands};

use crate::Interval;
use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;
use crate::span::Span;

/// The magnitudes in `z` and whether it is negative, if the filters apply to it.
#[inline]
fn one_signed<A: Arithmetic>(a: A, z: &Interval<A::Ordinal>) -> Option<(Span<A::Ordinal>, bool)> {
    let zs = z.span().filter(|_| !z.nan)?;
    let negative = zs.hi.has_sign_bit();
    let magnitudes = zs.negated_if(negative);
    (magnitudes.lo > 0.into() && magnitudes.hi < a.infinity()).then_some((magnitudes, negative))
}
