//! From bytes to sorts and postfix code.

mod decode;
mod expect;
mod identifier;
mod lexer;
mod sort;
mod term;

pub(super) use decode::decode_text;
pub(super) use expect::is_reserved;
pub(super) use lexer::{Lexer, Token, is_symbol_byte};
pub(super) use sort::{SortBinding, read_shape, read_type};
pub(super) use term::TermReader;
