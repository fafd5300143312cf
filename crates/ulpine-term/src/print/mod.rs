//! Symbols, operations, values and whole scripts as SMT-LIB writes them.

mod literal;
mod operator;
mod script;
mod symbol;

pub use literal::Literal;
pub use operator::operator;
pub use script::script;
pub use symbol::{is_reserved, is_symbol_byte, symbol};
