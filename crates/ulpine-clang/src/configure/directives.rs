//! The `#if` structure of source files, which clang's tree does not show.

use std::ops::Range;

use ulpine_ir::source::line_starts;

/// The conditionals of some files.
#[derive(Default)]
pub(super) struct Conditionals {
    /// Names and contents.
    pub files: Vec<(String, Vec<u8>)>,
    /// Outer ones come first.
    pub groups: Vec<Group>,
    pub arms: Vec<Arm>,
    /// Each `#error`, and the arm that it is in.
    pub errors: Vec<(Line, usize)>,
}

/// From an `#if` to its `#endif`.
pub(super) struct Group {
    pub arms: Vec<usize>,
    /// The arm that it is in.
    pub parent: Option<usize>,
    /// It holds nothing but conditionals, `#error` and `#warning`.
    pub only_guards: bool,
}

pub(super) struct Arm {
    pub group: usize,
    pub line: Line,
    /// `None` for `#else`.
    pub condition: Option<String>,
}

/// A logical line, without its line end.
#[derive(Clone)]
pub(super) struct Line {
    pub file: usize,
    pub bytes: Range<usize>,
    pub number: usize,
}

impl Conditionals {
    pub(super) fn add_file(&mut self, name: String, text: Vec<u8>) {
        let (file, starts) = (self.files.len(), line_starts(&text));
        let mut open: Vec<usize> = Vec::new();
        for (bytes, content) in logical_lines(&text, starts[0]) {
            let line =
                Line { file, number: starts.partition_point(|start| *start <= bytes.start), bytes };
            let directive = content.trim().strip_prefix('#').map(str::trim_start);
            let (word, rest) = directive.map_or(("", ""), |directive| {
                directive.split_at(
                    directive.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(directive.len()),
                )
            });
            let condition = match word.strip_prefix("el").unwrap_or(word) {
                "if" => Some(rest.trim().to_owned()),
                "ifdef" => Some(format!("defined({})", rest.trim())),
                "ifndef" => Some(format!("!defined({})", rest.trim())),
                _ => None,
            };
            let group = match word {
                "if" | "ifdef" | "ifndef" => {
                    self.groups.push(Group {
                        arms: Vec::new(),
                        parent: open.last().copied(),
                        only_guards: true,
                    });
                    Some(self.groups.len() - 1)
                }
                "elif" | "elifdef" | "elifndef" | "else" => {
                    open.pop().map(|arm| self.arms[arm].group)
                }
                "endif" => open.pop().and(None),
                "error" => {
                    self.errors.extend(open.last().map(|arm| (line.clone(), *arm)));
                    None
                }
                _ if word == "warning" || content.trim().is_empty() => None,
                _ => {
                    open.iter()
                        .for_each(|arm| self.groups[self.arms[*arm].group].only_guards = false);
                    None
                }
            };
            if let Some(group) = group {
                self.groups[group].arms.push(self.arms.len());
                open.push(self.arms.len());
                self.arms.push(Arm { group, line, condition });
            }
        }
        self.files.push((name, text));
    }

    /// The arms from this one outwards, while their groups hold only guards.
    pub(super) fn guard_arms(&self, arm: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(arm), |arm| self.groups[self.arms[*arm].group].parent)
            .take_while(|arm| self.groups[self.arms[*arm].group].only_guards)
    }
}

/// Each line's bytes, and its text with splices joined and comments taken out.
fn logical_lines(text: &[u8], first: usize) -> Vec<(Range<usize>, String)> {
    let (mut lines, mut content, mut start, mut at) = (Vec::new(), Vec::new(), first, first);
    let (mut quote, mut in_line_comment) = (None, false);
    while at <= text.len() {
        at += match text[at..] {
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', b'\n' | b'\r', ..] => 2,
            [] | [b'\n' | b'\r', ..] => {
                lines.push((start..at, String::from_utf8_lossy(&content).into_owned()));
                (content, start, quote, in_line_comment) = (Vec::new(), at + 1, None, false);
                1
            }
            _ if in_line_comment => 1,
            [b'/', b'/', ..] if quote.is_none() => {
                in_line_comment = true;
                2
            }
            [b'/', b'*', ref rest @ ..] if quote.is_none() => {
                content.push(b' ');
                2 + rest.windows(2).position(|pair| pair == b"*/").map_or(rest.len(), |end| end + 2)
            }
            [b'\\', escaped, ..] if quote.is_some() => {
                content.extend([b'\\', escaped]);
                2
            }
            [byte, ..] => {
                if matches!(byte, b'"' | b'\'') && quote.is_none_or(|open| open == byte) {
                    quote = quote.xor(Some(byte));
                }
                content.push(byte);
                1
            }
        };
    }
    lines
}
