//! The tokens of preprocessed text.

/// A pragma is one token: its whole line, from the `#` on.
#[derive(Clone, Copy)]
pub(super) struct Token<'t> {
    pub text: &'t str,
    /// As the line markers give them. The file's name still has its escapes.
    pub file: &'t str,
    pub line: u32,
}

impl<'t> Token<'t> {
    pub(super) fn is_word(&self) -> bool {
        self.text.starts_with(|c: char| is_in_word(c) && !c.is_ascii_digit())
    }

    /// The tokens after `#pragma`, if this is one.
    pub(super) fn pragma(&self) -> Option<Vec<Token<'t>>> {
        let rest = self.text.strip_prefix("#pragma")?;
        Some(split(rest).map(|text| Token { text, ..*self }).collect())
    }
}

pub(super) fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut all, mut file, mut line) = (Vec::new(), "", 1u32);
    for text in text.lines() {
        if let Some(marker) = line_marker(text) {
            (line, file) = marker;
            continue;
        }
        if text.starts_with("#pragma") {
            all.push(Token { text, file, line });
        } else if !text.starts_with('#') {
            all.extend(split(text).map(|text| Token { text, file, line }));
        }
        line = line.saturating_add(1);
    }
    all
}

/// `# 12 "a.c" 2`, or `#line 12 "a.c"`.
fn line_marker(text: &str) -> Option<(u32, &str)> {
    let (number, rest) = text.strip_prefix('#')?.trim_start_matches("line").split_once('"')?;
    Some((number.trim().parse().ok()?, rest.rsplit_once('"')?.0))
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '$') || !c.is_ascii()
}

/// Words, numbers, literals and single marks. Digraphs are given their usual spelling.
pub(super) fn split(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        let first = rest.chars().next()?;
        for (digraph, plain) in [("<%", "{"), ("%>", "}"), ("<:", "["), (":>", "]")] {
            if let Some(after) = rest.strip_prefix(digraph) {
                rest = after;
                return Some(plain);
            }
        }
        let length = if matches!(first, '"' | '\'') {
            let mut is_escaped = true;
            let closes = |c| {
                let was_escaped = std::mem::replace(&mut is_escaped, false);
                is_escaped = c == '\\' && !was_escaped;
                c == first && !was_escaped
            };
            rest.find(closes).map(|at| at + 1)
        } else if is_in_word(first) {
            // In a number, a quote separates digits.
            rest.find(|c| !(is_in_word(c) || (c == '\'' && first.is_ascii_digit())))
        } else {
            Some(1)
        };
        let (token, after) = rest.split_at(length.unwrap_or(rest.len()));
        rest = after;
        Some(token)
    })
}

/// How many tokens there are up to and including the bracket that closes the first one.
pub(super) fn bracketed(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let close = tokens.iter().position(|token| {
        depth += nesting(token);
        depth <= 0
    });
    close.map_or(tokens.len(), |at| at + 1)
}

pub(super) fn nesting(token: &Token) -> i32 {
    i32::from(matches!(token.text, "(" | "[" | "{"))
        - i32::from(matches!(token.text, ")" | "]" | "}"))
}

/// The options in a list of strings and numbers, such as `("O2", "no-" "inline,unroll-loops")`.
pub(super) fn options(arguments: &[Token]) -> Vec<String> {
    let parts = arguments.iter().filter(|token| !matches!(token.text, "(" | ")"));
    let joined: String = parts.map(|token| token.text.trim_matches('"')).collect();
    joined.split([',', ' ']).filter(|one| !one.is_empty()).map(str::to_owned).collect()
}
