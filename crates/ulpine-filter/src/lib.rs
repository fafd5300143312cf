//! Exact IEEE 754 arithmetic in any binary format.

mod class;
mod float;
mod format;
mod rounding;

pub use class::Class;
pub use dashu_int::{IBig, UBig};
pub use float::Float;
pub use format::{Format, FormatError};
pub use rounding::Rounding;
