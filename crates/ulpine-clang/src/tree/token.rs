//! Where a token is.

use ulpine_ir::source::{Sources, Span};

#[derive(Clone, Copy, Default)]
pub(super) struct Token {
    pub file: u32,
    pub offset: u32,
    pub length: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Location {
    /// The token itself, or the name of the outermost macro that it comes from.
    pub outermost: Token,
    /// The token itself, even in a macro's definition.
    pub spelling: Token,
    pub is_from_macro: bool,
    pub is_macro_argument: bool,
}

impl Token {
    pub(super) fn span(self) -> Span {
        let Token { file, offset, length } = self;
        Span { file, start: offset, end: offset + length, caret: offset }
    }
}

impl Location {
    /// The token where the user wrote it, unless it comes from a macro's definition.
    pub(super) fn written(&self) -> Option<Token> {
        let Location { outermost, spelling, .. } = *self;
        let is_in_call = spelling.file == outermost.file && spelling.offset > outermost.offset;
        (!self.is_from_macro || (self.is_macro_argument && is_in_call)).then_some(spelling)
    }

    /// The name of the outermost macro that it comes from.
    pub(super) fn macro_call(&self) -> Option<Token> {
        self.is_from_macro.then_some(self.outermost)
    }

    /// The token, or the whole call of the macro that it comes from.
    pub(super) fn whole_call(&self, sources: &Sources) -> Span {
        let mut span = self.outermost.span();
        if self.is_from_macro {
            span.end += arguments_length(sources.from(span.file, span.end));
        }
        span
    }
}

/// The length of the parenthesised list at the start of this text, or 0.
fn arguments_length(text: &[u8]) -> u32 {
    let mut depth = 0;
    for (at, byte) in text.iter().enumerate() {
        match byte {
            b'(' => depth += 1,
            b')' if depth == 1 => return at as u32 + 1,
            b')' if depth > 1 => depth -= 1,
            b' ' | b'\t' => {}
            _ if depth == 0 => break,
            _ => {}
        }
    }
    0
}
