//! C's types, from what clang prints of them.

mod declare;
mod layout;
mod parse;
mod scopes;

pub(crate) use layout::requested_align;
pub(crate) use scopes::Scopes;
