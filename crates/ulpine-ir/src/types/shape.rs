//! The types of scalars, as a machine sees them.

use ulpine_term::expr::Sort;

use crate::Target;

/// What a register holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Number(Sort),
    Pointer,
}

impl Shape {
    /// The bytes that the value fills in memory. x87's `long double` fills 10, with padding after.
    pub fn size(self, target: &Target) -> u64 {
        match self {
            Shape::Number(sort) => u64::from(sort.width().div_ceil(8)),
            Shape::Pointer => target.pointer,
        }
    }
}
