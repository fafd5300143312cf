//! From bytes to sorts and postfix code.

mod decode;
mod expect;
mod identifier;
mod lexer;
mod sort;
mod term;

pub(super) use lexer::{Lexer, Token};
pub(super) use sort::{read_pattern, read_type};
pub(super) use term::TermReader;
