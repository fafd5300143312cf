//! The kinds of undefined behaviour.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Undefined {
    FloatToInt,
    IntOverflow,
    IntDivByZero,
    Shift,
    OutOfBounds,
}

impl fmt::Display for Undefined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Undefined::FloatToInt => "float-to-int",
            Undefined::IntOverflow => "int-overflow",
            Undefined::IntDivByZero => "int-div-by-zero",
            Undefined::Shift => "shift",
            Undefined::OutOfBounds => "out-of-bounds",
        })
    }
}
