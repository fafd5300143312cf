//! Exact IEEE 754 arithmetic in any binary format, and filters that narrow intervals of floats.
//!
//! - [`Float`] is a value of any [`Format`], with every operation in every [`Rounding`].
//! - [`Interval`] is a set of candidates for one variable: a range of floats, and perhaps NaN.
//! - [`project`] narrows one variable of a constraint such as `z = x + y` from all the others.
//! - [`max_ulp`] bounds the operands from the result alone.
//!
//! No filter ever removes a solution. Each is generic over an [`Arithmetic`]: [`Binary32`] and
//! [`Binary64`] run on the hardware, and [`Exact`] runs any format on big integers.
//!
//! Filters name a float by its [ordinal](Float::ordinal), its place in the order of its format.
//!
//! ```
//! use ulpine_filter::{Binary32, Float, Interval, Rounding, project};
//!
//! let ordinal = |x: f32| i64::try_from(Float::from(x).ordinal().unwrap()).unwrap();
//! let between = |lo, hi| Interval { range: Some((ordinal(lo), ordinal(hi))), nan: false };
//!
//! // Which x vanish in x + 1e12?
//! let (x, large) = (Interval::full(Binary32), between(1e12, 1e12));
//! let x = project::add_operand(Binary32, Rounding::NearestEven, &large, &x, &large);
//! assert_eq!(x, between(-32767.998, 32767.998));
//! ```

#![forbid(unsafe_code)]

mod arithmetic;
mod class;
mod float;
mod format;
mod interval;
pub mod max_ulp;
mod ordinal;
pub mod project;
mod rounding;
mod span;

pub use arithmetic::{Arithmetic, Binary32, Binary64, Exact};
pub use class::Class;
pub use dashu_int::{IBig, UBig};
pub use float::Float;
pub use format::{Format, FormatError};
pub use interval::Interval;
pub use project::Comparison;
pub use rounding::Rounding;
