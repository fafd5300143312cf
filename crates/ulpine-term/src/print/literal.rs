//! Values as terms.

use std::fmt;

use super::symbol::symbol;
use crate::{Class, Float, Rounding, Value};

/// Displays a value as a term.
pub struct Literal<'a>(pub &'a Value);

impl fmt::Display for Literal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::Rounding(mode) => f.write_str(match mode {
                Rounding::NearestEven => "RNE",
                Rounding::NearestAway => "RNA",
                Rounding::Up => "RTP",
                Rounding::Down => "RTN",
                Rounding::TowardZero => "RTZ",
            }),
            Value::BitVec(word) => write!(f, "#b{}", bits(word.unsigned(), word.width())),
            Value::Float(float) => write_float(f, float),
            Value::Array(array) => {
                array.entries().try_for_each(|_| f.write_str("(store "))?;
                write!(f, "((as const {}) {})", self.0.sort(), Literal(array.default_element()))?;
                array.entries().try_for_each(|(index, element)| {
                    write!(f, " {} {})", Literal(index), Literal(element))
                })
            }
            Value::Element(sort, number) => {
                let name = symbol(&format!("@{}_{number}", sort.replace('|', "")));
                write!(f, "(as {name} {sort})")
            }
        }
    }
}

fn write_float(f: &mut fmt::Formatter<'_>, float: &Float) -> fmt::Result {
    let format = float.format();
    if float.is(Class::Nan) {
        return write!(f, "(_ NaN {} {})", format.exponent_bits(), format.precision());
    }
    let bits = bits(&float.to_bits(), format.width());
    let (exponent, fraction) = bits[1..].split_at(format.exponent_bits() as usize);
    write!(f, "(fp #b{} #b{exponent} #b{fraction})", &bits[..1])
}

/// Padded here, because a formatter's width ends at 65,535.
fn bits(value: &crate::UBig, width: u32) -> String {
    let digits = format!("{value:b}");
    "0".repeat(width as usize - digits.len()) + &digits
}
