//! From clang's locations to the text that the user wrote.

use serde::Deserialize;
use ulpine_ir::source::{Sources, Span};

use super::Node;

/// A token. One that comes from a macro has a spelling and an expansion instead of an offset.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Location {
    offset: u32,
    tok_len: u32,
    col: u32,
    /// Once files are resolved, the line as `#line` numbers it.
    line: Option<u32>,
    file: Option<String>,
    #[serde(skip)]
    file_number: u32,
    presumed_line: Option<u32>,
    is_macro_arg_expansion: bool,
    spelling_loc: Option<Box<Location>>,
    expansion_loc: Option<Box<Location>>,
}

/// The first and last tokens of a node.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Range {
    begin: Location,
    end: Location,
}

/// Clang names a file or a line only when it differs from the last one, so this walks in the order printed.
pub(super) fn resolve_files(root: &mut Node, sources: &mut Sources) {
    let (mut current, mut line) = (0, None);
    root.each_location(&mut |location| {
        if let Some(name) = location.file.take() {
            current = sources.intern(&name);
        }
        line = location.presumed_line.or(location.line).or(line);
        (location.file_number, location.line) = (current, line);
    });
}

/// Drops documentation comments, so that children can be found by position, and spare room.
pub(super) fn compact(node: &mut Node) {
    node.inner.retain(|child| child.kind != "FullComment");
    for children in [&mut node.array_filler, &mut node.inner] {
        children.shrink_to_fit();
        children.iter_mut().for_each(compact);
    }
}

impl Location {
    fn each_part(&mut self, visit: &mut impl FnMut(&mut Location)) {
        for part in [&mut self.spelling_loc, &mut self.expansion_loc].into_iter().flatten() {
            part.each_part(visit);
        }
        visit(self);
    }

    /// The token itself, or the name of the outermost macro that it comes from.
    fn outermost(&self) -> &Location {
        self.expansion_loc.as_deref().unwrap_or(self)
    }

    /// The token where the user wrote it, unless it comes from a macro's definition.
    fn written(&self) -> Option<&Location> {
        let (Some(spelling), Some(expansion)) = (&self.spelling_loc, &self.expansion_loc) else {
            return Some(self);
        };
        let in_call =
            spelling.file_number == expansion.file_number && spelling.offset > expansion.offset;
        (expansion.is_macro_arg_expansion && in_call).then_some(spelling)
    }

    fn span(&self) -> Span {
        let end = self.offset + self.tok_len;
        Span { file: self.file_number, start: self.offset, end, caret: self.offset }
    }

    /// The token, or the whole call of the macro that it comes from.
    fn whole_call(&self, sources: &Sources) -> Span {
        let mut span = self.outermost().span();
        if self.expansion_loc.is_some() {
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

impl Node {
    fn each_location(&mut self, visit: &mut impl FnMut(&mut Location)) {
        for location in [&mut self.loc, &mut self.range.begin, &mut self.range.end] {
            location.each_part(visit);
        }
        for child in self.array_filler.iter_mut().chain(&mut self.inner) {
            child.each_location(visit);
        }
    }

    /// Gives each file in the tree the number that this table has for it.
    pub fn renumber_files(&mut self, numbers: &[u32]) {
        self.each_location(&mut |at| at.file_number = numbers[at.file_number as usize]);
        self.each_mut(&mut |node| {
            node.marks.iter_mut().for_each(|mark| mark.at.file = numbers[mark.at.file as usize]);
        });
    }

    /// The text of this node, or of the macro calls that it comes from.
    pub fn span(&self, sources: &Sources) -> Span {
        let Range { begin, end } = &self.range;
        let call = |location: &Location| location.expansion_loc.as_ref().map(|call| call.offset);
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
        let [from, to] = [self, later]
            .map(|node| node.range.begin.spelling_loc.as_deref().unwrap_or(&node.range.begin));
        let length =
            to.offset.checked_sub(from.offset).filter(|_| from.file_number == to.file_number)?;
        sources.from(from.file_number, from.offset).get(..length as usize)
    }

    /// The first token of this node, even in a macro's definition.
    pub(super) fn first_spelling(&self) -> Span {
        self.range.begin.spelling_loc.as_deref().unwrap_or(&self.range.begin).span()
    }

    /// The line of a declaration's name in the preprocessed text.
    pub(super) fn presumed_line(&self) -> u32 {
        self.loc.outermost().line.unwrap_or_default()
    }

    /// The last token of this node, even in a macro's definition.
    pub fn last_spelling(&self) -> Span {
        self.range.end.spelling_loc.as_deref().unwrap_or(&self.range.end).span()
    }

    /// The name in a declaration.
    pub fn name_span(&self) -> Span {
        self.loc.outermost().span()
    }

    /// The name of the outermost macro in whose expansion this node begins.
    pub fn macro_call(&self) -> Option<Span> {
        self.range.begin.expansion_loc.as_deref().map(Location::span)
    }

    /// Whether the file that clang was run on declares this, while its unit is not yet linked.
    /// Clang's own declarations have no place.
    pub fn is_in_main_file(&self) -> bool {
        let name = self.name_span();
        name.file == 0 && name.end > name.start
    }

    pub fn begins_in_macro_definition(&self) -> bool {
        self.range.begin.written().is_none()
    }

    /// The line and column by which clang names a type that has no tag.
    pub fn anonymous_place(&self, sources: &Sources) -> (u32, u32) {
        let location = self.loc.outermost();
        let line = location.presumed_line.unwrap_or_else(|| sources.line_number(location.span()));
        (line, location.col)
    }
}
