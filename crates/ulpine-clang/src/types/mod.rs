//! C's types, from what clang prints of them.

mod declare;
mod layout;
mod parse;

pub(crate) use declare::Scopes;
