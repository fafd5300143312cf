//! Symbols, strings and values as SMT-LIB writes them.

use std::fmt;

use super::syntax::{is_reserved, is_symbol_byte};
use super::theory::Builtin;
use crate::{Class, Float, Format, Op, Rounding, Value};

/// Words that this reader takes as symbols, but a stricter one does not.
const RESERVED_ELSEWHERE: [&str; 12] = [
    "assert",
    "echo",
    "exit",
    "pop",
    "push",
    "reset",
    "lambda",
    "BINARY",
    "DECIMAL",
    "HEXADECIMAL",
    "NUMERAL",
    "STRING",
];

pub(super) fn symbol(name: &str) -> String {
    let numeric = matches!(name.as_bytes(), [] | [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..]);
    let simple = name.bytes().all(is_symbol_byte)
        && !numeric
        && !is_reserved(name.as_bytes())
        && !RESERVED_ELSEWHERE.contains(&name);
    if simple { name.into() } else { format!("|{name}|") }
}

/// On one line, since clients read replies by the line.
pub(super) fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\"").replace(char::is_control, " "))
}

/// An operation as the head of a term.
pub(super) fn operator(op: Op) -> String {
    const NAMES: &str = "not and or xor => = distinct ite select store concat bvnot bvneg bvand \
        bvor bvxor bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr bvult \
        bvule bvslt bvsle fp.neg fp.abs fp.add fp.sub fp.mul fp.div fp.fma fp.sqrt fp.rem \
        fp.roundToIntegral fp.min fp.max fp.lt fp.leq fp.eq fp.isNormal fp.isSubnormal fp.isZero \
        fp.isInfinite fp.isNaN fp.isNegative fp.isPositive fp.to_ieee_bv";
    use Builtin::{Chain, LeftAssociative, Plain, RightAssociative};
    let means_op = |name: &&str| {
        matches!(
            Builtin::named(name.as_bytes()),
            Some(Plain(own) | Chain(own) | LeftAssociative(own) | RightAssociative(own)) if own == op
        )
    };
    let to_float =
        |name, to: Format| format!("(_ {name} {} {})", to.exponent_bits(), to.precision());
    match op {
        Op::Extract { high, low } => format!("(_ extract {high} {low})"),
        Op::ZeroExtend(more) => format!("(_ zero_extend {more})"),
        Op::SignExtend(more) => format!("(_ sign_extend {more})"),
        Op::FpConvert(to) | Op::FpFromSigned(to) | Op::FpFromBits(to) => to_float("to_fp", to),
        Op::FpFromUnsigned(to) => to_float("to_fp_unsigned", to),
        Op::FpToSigned(width) => format!("(_ fp.to_sbv {width})"),
        Op::FpToUnsigned(width) => format!("(_ fp.to_ubv {width})"),
        _ => NAMES.split(' ').find(means_op).expect("every operation has a name").into(),
    }
}

/// Displays a value as a term.
pub(super) struct Literal<'a>(pub(super) &'a Value);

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
            other => unreachable!("{other:?} has no literal"),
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

/// Displays a value for people: floats in decimal, arrays as tables.
pub(super) struct Readable<'a>(pub(super) &'a Value);

impl fmt::Display for Readable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Value::Float(float) => write!(f, "{float}"),
            Value::BitVec(word) => write!(f, "{}", word.unsigned()),
            Value::Element(_, number) => write!(f, "@{number}"),
            Value::Array(array) => {
                f.write_str("[")?;
                for (index, element) in array.entries() {
                    write!(f, "{} -> {}, ", Readable(index), Readable(element))?;
                }
                write!(f, "else {}]", Readable(array.default_element()))
            }
            _ => Literal(self.0).fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::operator;
    use crate::testing::operations;
    use crate::{Format, Op};

    #[test]
    fn every_operation_has_a_name() {
        let ops = [operations(Format::BINARY32, 8), vec![Op::Select, Op::Store]].concat();
        let names: std::collections::BTreeSet<_> = ops.iter().map(|&op| operator(op)).collect();
        // Three conversions are all `to_fp`.
        assert_eq!(names.len(), ops.len() - 2);
    }
}
