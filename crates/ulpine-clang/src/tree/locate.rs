//! From clang's locations to the text that the user wrote.

use ulpine_ir::source::{Sources, Span};

use super::node::Node;
use super::token::{Location, Token};

impl Node {
    fn each_token(&mut self, visit: impl Fn(&mut Token)) {
        self.each_mut(&mut |node| {
            let name = node.details.as_mut().map(|details| &mut details.loc);
            for location in [&mut node.begin, &mut node.end].into_iter().chain(name) {
                visit(&mut location.outermost);
                visit(&mut location.spelling);
            }
        });
    }

    /// Gives each token in the tree the offset that this makes of its file and offset.
    pub(crate) fn move_tokens(&mut self, moved: impl Fn(u32, u32) -> u32) {
        self.each_token(|token| token.offset = moved(token.file, token.offset));
    }

    /// Makes this node end where another does.
    pub(crate) fn extend_to(&mut self, last: &Node) {
        self.end = last.end;
    }

    /// Gives each file in the tree the number that this table has for it.
    pub fn renumber_files(&mut self, numbers: &[u32]) {
        self.each_token(|token| token.file = numbers[token.file as usize]);
        self.each_mut(&mut |node| {
            for mark in node.details.iter_mut().flat_map(|details| &mut details.marks) {
                mark.at.file = numbers[mark.at.file as usize];
            }
        });
    }

    /// The text of this node, or of the macro calls that it comes from.
    pub fn span(&self, sources: &Sources) -> Span {
        let Node { begin, end, .. } = self;
        let call = |location: &Location| location.macro_call().map(|call| call.offset);
        let (first, last) = match (begin.written(), end.written()) {
            (Some(first), Some(last))
                if call(begin) == call(end) && first.offset <= last.offset =>
            {
                (first.span(), last.span())
            }
            _ => (begin.whole_call(sources), end.whole_call(sources)),
        };
        let end = if first.file == last.file { last.end.max(first.end) } else { first.end };
        Span { end, ..first }
    }

    /// As [`Node::span`], with the caret on a binary operator where the user wrote it.
    pub fn operator_span(&self, sources: &Sources) -> Span {
        let mut span = self.span(sources);
        let left = self.child(0).span(sources);
        let rest = sources.from(left.file, left.end);
        let operator = rest.trim_ascii_start();
        let caret = left.end + (rest.len() - operator.len()) as u32;
        let inside = left.file == span.file && (span.start..span.end).contains(&caret);
        if self.inner.len() == 2 && inside && operator.starts_with(self.opcode.as_bytes()) {
            span.caret = caret;
        }
        span
    }

    /// The text from the start of this node to that of a later one, even in a macro's definition.
    pub fn spelling_before<'s>(&self, later: &Node, sources: &'s Sources) -> Option<&'s [u8]> {
        let [from, to] = [self, later].map(|node| node.begin.spelling);
        let length = to.offset.checked_sub(from.offset).filter(|_| from.file == to.file)?;
        sources.from(from.file, from.offset).get(..length as usize)
    }

    /// The first token of this node, even in a macro's definition.
    pub(crate) fn first_spelling(&self) -> Span {
        self.begin.spelling.span()
    }

    /// The line of a declaration's name in the preprocessed text.
    pub(crate) fn presumed_line(&self) -> u32 {
        self.line
    }

    /// The last token of this node, even in a macro's definition.
    pub fn last_spelling(&self) -> Span {
        self.end.spelling.span()
    }

    /// The name of the outermost macro in whose expansion this node begins.
    pub fn macro_call(&self) -> Option<Span> {
        self.begin.macro_call().map(Token::span)
    }

    /// Whether the file that clang was run on declares this, while its unit is not yet linked.
    /// Clang's own declarations have no place.
    pub fn is_in_main_file(&self) -> bool {
        let name = self.name_span();
        name.file == 0 && name.end > name.start
    }

    pub fn begins_in_macro_definition(&self) -> bool {
        self.begin.written().is_none()
    }

    /// The line and column by which clang names a type that has no tag.
    pub fn anonymous_place(&self, sources: &Sources) -> (u32, u32) {
        let line =
            if self.has_presumed_line { self.line } else { sources.line_number(self.name_span()) };
        (line, self.column)
    }
}
