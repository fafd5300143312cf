//! Splits preprocessed text into its declarations at file scope.

use std::ops::Range;

use super::attribute::specifier_length;
use super::token::{Token, nesting};

/// One declaration or function, with the pragmas before it.
pub(super) struct Passage {
    pub tokens: Range<usize>,
    /// Where the body of a function begins, or else the end.
    pub body: usize,
}

pub(super) fn passages(tokens: &[Token]) -> Vec<Passage> {
    let mut all: Vec<Passage> = Vec::new();
    let (mut start, mut at, mut depth) = (0, 0, 0);
    let (mut previous, mut is_initialised, mut body) = ("", false, None);
    while let Some(token) = tokens.get(at) {
        let skipped = specifier_length(&tokens[at..]).max(token.text.starts_with("#pragma").into());
        at += skipped.max(1);
        if skipped > 0 {
            continue;
        }
        is_initialised |= depth == 0 && token.text == "=";
        if depth == 0 && token.text == "{" && !is_initialised && matches!(previous, "" | ")" | "]")
        {
            body = Some(at - 1);
            // The parameters of an old-style definition have been taken for declarations.
            if previous.is_empty()
                && let Some(head) = all.iter().rposition(|it| is_head(&tokens[it.tokens.clone()]))
            {
                start = all[head].tokens.start;
                all.truncate(head);
            }
        }
        depth += nesting(token);
        previous = token.text;
        if depth <= 0 && (token.text == ";" || (token.text == "}" && body.is_some())) {
            all.push(Passage { tokens: start..at, body: body.take().unwrap_or(at) });
            (start, depth, previous, is_initialised) = (at, 0, "", false);
        }
    }
    all.push(Passage { tokens: start..tokens.len(), body: tokens.len() });
    all
}

/// Whether this is like `int f(x) int x;`.
fn is_head(tokens: &[Token]) -> bool {
    (1..tokens.len()).any(|at| {
        tokens[at - 1].text == ")" && tokens[at].is_word() && specifier_length(&tokens[at..]) == 0
    })
}

impl Passage {
    /// The file and the lines that it lies in. The preprocessor moves what follows a macro's call
    /// of several lines up to the first of them, so they last until the next line with a token.
    pub(super) fn place<'t>(&self, all: &[Token<'t>]) -> Option<(&'t str, Range<u32>)> {
        let mut code = all[self.tokens.clone()].iter().filter(|it| !it.text.starts_with("#pragma"));
        let first = code.clone().find(|token| token.text != ";")?;
        let last = code.rfind(|token| token.file == first.file)?.line.max(first.line);
        let mut later = all[self.tokens.end..].iter();
        let next = later.find(|token| token.file == first.file && token.line > last);
        Some((first.file, first.line..next.map_or(u32::MAX, |token| token.line)))
    }

    /// The words outside all braces, among which are the names that it declares.
    pub(super) fn words<'t>(&self, all: &[Token<'t>]) -> Vec<&'t str> {
        let mut depth = 0;
        let outside = all[self.tokens.start..self.body].iter().filter(|token| {
            depth += i32::from(token.text == "{") - i32::from(token.text == "}");
            depth == 0 && token.is_word()
        });
        outside.map(|token| token.text).collect()
    }

    /// The words of the declaration around this token of the body, if that is a static one.
    pub(super) fn static_around<'t>(&self, all: &[Token<'t>], at: usize) -> Vec<&'t str> {
        let is_end = |token: &&Token| matches!(token.text, ";" | "{" | "}");
        let before = all[self.body..at].iter().rev().take_while(|token| !is_end(token));
        let after = all[at..self.tokens.end].iter().take_while(|token| !is_end(token));
        let words: Vec<_> = before.chain(after).map(|token| token.text).collect();
        if words.contains(&"static") { words } else { Vec::new() }
    }
}
