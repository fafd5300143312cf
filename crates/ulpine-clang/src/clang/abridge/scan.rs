//! Finds the places at which a file's text can be cut.

use std::ops::Range;

/// A chain is cut into pieces of this many links.
const PIECE: usize = 32;
/// A longer chain is left whole, and so refused: the tree that is put together is walked by recursion.
const MAX_LINKS: usize = 20_000;
/// A shorter table costs clang little.
const MIN_ELEMENTS: usize = 1000;

pub(super) struct Cut {
    pub kind: Kind,
    /// The first byte of the node that it is about.
    pub node: usize,
    /// The bytes to replace, in order, and what with.
    pub changes: Vec<(Range<usize>, String)>,
}

pub(super) enum Kind {
    /// The `else` before this `if` is left out.
    Else,
    /// An empty statement parts this `case` from the label before it.
    Case,
    /// These are left out of this list of initialisers.
    Table(Vec<i64>),
}

/// In the order of the text.
pub(super) fn cuts(text: &[u8]) -> Vec<Cut> {
    let (mut tokens, mut cuts) = (Tokens { text, at: 0 }, Vec::new());
    // For each open brace, the length so far of a chain of `else if` and of a stack of labels.
    let mut chains = vec![(0, 0)];
    let (mut last, mut open_length) = (0..0, None);
    while let Some(token) = tokens.next() {
        let innermost = chains.len() - 1;
        let (links, labels) = &mut chains[innermost];
        let mut cut = |kind, changes| cuts.push(Cut { kind, node: token.start, changes });
        match (&text[last.clone()], &text[token.clone()]) {
            (b"else", b"if") => {
                *links += 1;
                if *links % PIECE == 0 && *links <= MAX_LINKS {
                    cut(Kind::Else, vec![(last, " ".to_owned())]);
                }
            }
            (_, b"if") => *links = 0,
            (b":", b"case") => {
                *labels += 1;
                if *labels % PIECE == 0 {
                    cut(Kind::Case, vec![(token.start..token.start, ";".to_owned())]);
                }
            }
            (b"[", b"]") => open_length = Some(token.start),
            (_, b";" | b"," | b"[") => open_length = None,
            (before, b"{") => {
                if let Some((values, end)) = integers(tokens.clone()).filter(|_| before == b"=") {
                    let inside = token.end..end;
                    let lines =
                        text[inside.clone()].iter().filter(|it| matches!(it, b'\n' | b'\r'));
                    let zero = ['0'].into_iter().chain(lines.map(|it| char::from(*it))).collect();
                    let length = open_length.map(|at| (at..at, values.len().to_string()));
                    cut(Kind::Table(values), length.into_iter().chain([(inside, zero)]).collect());
                    tokens.at = end;
                }
                chains.push((0, 0));
            }
            (_, b"}") if innermost > 0 => chains.truncate(innermost),
            _ => {}
        }
        last = token;
    }
    cuts
}

/// The values of a long list that holds only plain integers, and where its closing brace is.
fn integers(mut tokens: Tokens) -> Option<(Vec<i64>, usize)> {
    let (text, mut values) = (tokens.text, Vec::new());
    let mut next = || tokens.next().map(|token| (token.start, &text[token]));
    let end = loop {
        values.push(match next()? {
            (end, b"}") => break end,
            // Any other literal may be unsigned, and its negation then depends on its width.
            (_, b"-") => match next()?.1 {
                digits @ [b'1'..=b'9', ..] if digits.len() < 10 => {
                    -str::from_utf8(digits).ok()?.parse::<i64>().ok()?
                }
                _ => return None,
            },
            (_, literal) => integer(literal)?,
        });
        match next()? {
            (end, b"}") => break end,
            (_, b",") => {}
            _ => return None,
        }
    };
    (values.len() >= MIN_ELEMENTS).then_some((values, end))
}

/// The literal's 64 bits.
fn integer(literal: &[u8]) -> Option<i64> {
    let literal = str::from_utf8(literal).ok()?;
    let number = literal.trim_end_matches(['u', 'U', 'l', 'L']);
    let suffix = literal[number.len()..].to_ascii_lowercase();
    let (digits, radix) = match number.as_bytes() {
        _ if !matches!(&*suffix, "" | "u" | "l" | "ul" | "ll" | "ull") => return None,
        [b'0', b'x' | b'X', ..] => (&number[2..], 16),
        [b'0', ..] => (number, 8),
        _ => (number, 10),
    };
    u64::from_str_radix(digits, radix).ok().map(u64::cast_signed)
}

/// Words, literals and single marks. A directive is one token, and a comment is none.
#[derive(Clone)]
struct Tokens<'t> {
    text: &'t [u8],
    at: usize,
}

impl Iterator for Tokens<'_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        let is_letter =
            |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 128..);
        loop {
            let rest = self.text[self.at..].trim_ascii_start();
            let start = self.text.len() - rest.len();
            let length = match rest {
                [] => return None,
                [b'/', b'*', inside @ ..] => {
                    memchr::memmem::find(inside, b"*/").map_or(rest.len(), |at| at + 4)
                }
                [b'/', b'/', ..] | [b'#', ..] => length_to(b'\n', rest),
                [quote @ (b'"' | b'\''), ..] => length_to(*quote, rest),
                _ => rest.iter().take_while(|byte| is_letter(byte)).count().max(1),
            };
            self.at = start + length;
            if !matches!(rest, [b'/', b'*' | b'/', ..]) {
                return Some(start..self.at);
            }
        }
    }
}

/// The length up to and with the next such mark or end of a line that has no backslash before it.
fn length_to(mark: u8, text: &[u8]) -> usize {
    let mut at = 1;
    loop {
        at += match text.get(at..).unwrap_or_default() {
            [] => return text.len(),
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', ..] => 2,
            [byte, ..] if *byte == mark || *byte == b'\n' => return at + 1,
            _ => 1,
        };
    }
}
