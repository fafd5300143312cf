//! Symbols, strings and values as SMT-LIB writes them.

use std::fmt;

pub(super) use ulpine_term::print::{Literal, operator, symbol};

use crate::Value;

/// On one line, since clients read replies by the line.
pub(super) fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\"").replace(char::is_control, " "))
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
    use crate::smtlib::theory::Builtin::{self, Chain, LeftAssociative, Plain, RightAssociative};
    use crate::testing::operations;
    use crate::{Format, Op};

    #[test]
    fn every_plain_operation_is_read_as_it_is_printed() {
        let ops = [operations(Format::BINARY32, 8), vec![Op::Select, Op::Store]].concat();
        for op in ops.into_iter().filter(|&op| !operator(op).starts_with("(_ ")) {
            let read = Builtin::named(operator(op).as_bytes());
            let Some(Plain(own) | Chain(own) | LeftAssociative(own) | RightAssociative(own)) = read
            else {
                panic!("{} is not an operation", operator(op))
            };
            assert_eq!(own, op);
        }
    }
}
