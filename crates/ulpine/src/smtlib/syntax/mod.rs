//! From bytes to sorts and postfix code.

mod decode;
mod expect;
mod identifier;
mod lexer;
mod sort;
mod term;

pub(super) use decode::decode_text;
pub(super) use lexer::{Lexer, Token};
pub(super) use sort::{SortBinding, read_shape, read_type};
pub(super) use term::TermReader;
