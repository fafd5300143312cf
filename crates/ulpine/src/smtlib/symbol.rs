//! Symbols, and the text of their spellings.

use std::borrow::Cow;

/// A spelling, by its place in the table of names. `x` and `|x|` are one symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Symbol(pub(super) u32);

/// Reads bytes as UTF-8 or, if they are not that, as Latin-1.
pub(super) fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
    }
}
