//! The classical projections: each narrows one variable of a constraint from the others.
//!
//! A *direct* projection, such as [`add`], gives the least interval that holds every result.
//! ([`rem`] alone gives a wider one.)
//!
//! An *indirect* projection, such as [`add_operand`], takes the result `z` and all operands, and
//! returns one operand narrowed. It cuts the other operands into pieces on which the operation is
//! monotone, and keeps a value if the least and greatest result that it gives with some piece
//! enclose a member of `z`. When the other operands are single values, that is exactly the hull
//! of the solutions.
//!
//! Every projection is sound in every rounding mode, and monotone: narrower arguments never give
//! a wider result.
//!
//! ```
//! use ulpine_filter::{Binary64, Interval, Rounding::NearestEven, project};
//!
//! // The ordinal of a positive float is its encoding.
//! let ordinal = |x: f64| x.to_bits() as i64;
//! let between = |lo, hi| Interval { range: Some((ordinal(lo), ordinal(hi))), nan: false };
//!
//! let (x, y) = (between(1.0, 100.0), between(2.0, 4.0));
//! assert_eq!(project::mul(Binary64, NearestEven, &x, &y), between(2.0, 400.0));
//!
//! let z = between(8.0, 16.0);
//! assert_eq!(project::mul_operand(Binary64, NearestEven, &z, &x, &y), between(2.0, 8.0));
//! ```

mod add;
mod boundary;
mod classify;
mod compare;
mod convert;
mod div;
mod fma;
mod integral;
mod mul;
mod rem;
mod scaling;
mod search;
mod sign;
mod sqrt;
mod square;
mod sub;

pub use add::{add, add_operand, double_operand};
pub use classify::{classify, classify_operand};
pub use compare::{Comparison, compare, compare_operands};
pub use convert::{convert, convert_operand};
pub use div::{div, div_dividend, div_divisor};
pub use fma::{fma, fma_addend, fma_factor};
pub use integral::{round_to_integral, round_to_integral_operand};
pub use mul::{mul, mul_operand};
pub use rem::rem;
pub use sign::{abs, abs_operand, neg};
pub use sqrt::{sqrt, sqrt_operand};
pub use square::{square, square_operand};
pub use sub::{sub, sub_left, sub_right};
