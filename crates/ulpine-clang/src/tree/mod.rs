//! Clang's syntax tree.

pub(crate) mod codec;
mod json;
mod locate;
mod mark;
mod node;
mod read;
mod stored;
mod text;
mod token;

pub use mark::{Effect, Mark};
pub use node::{Id, Node, TypeName};
pub(crate) use read::{Limits, Unread, read};
pub use text::Text;

/// Names that begin with this are ours, in the text that we add to the user's.
pub(crate) const PREFIX: &str = "__ulpine_";
