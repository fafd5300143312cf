//! Comments that accept a finding: `// ulpine: accept float-overflow, it saturates later`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex::bytes::Regex;
use ulpine_ir::source::{BYTE_ORDER_MARK, Sources, Span};

use crate::project::Loaded;
use crate::{Goal, Kind, Status};

/// A comment, a literal or some other code. A quote inside a number separates its digits.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let comment = r"//((?:\\\r?\n|[^\r\n])*)|/\*(.*?)\*/";
    let literal = r#""(?:\\\r\n|\\.|[^"\\\r\n])*"|'(?:\\.|[^'\\\r\n])*'"#;
    Regex::new(&format!(r"(?s-u){comment}|{literal}|\d[\w']*|\w+|\S")).expect("it is valid")
});

const MARK: &str = "ulpine:";

/// The mark at the start of a comment, or anywhere in one if `accept` follows it.
static ADDRESS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?si-u)\A[/*!<\s]*(?-i:ulpine):(.*)|\bulpine\s*:\s*(accept\b.*)")
        .expect("it is valid")
});

struct Comment {
    /// Where it is, as `a.c:7`.
    place: String,
    reason: String,
}

/// By the file, line and kind of what they accept.
#[derive(Default)]
pub(crate) struct Comments(BTreeMap<(String, u32, Kind), Comment>);

impl Comments {
    /// Those about these kinds, and a warning for each that is malformed or has no goal.
    pub(crate) fn read(loaded: &Loaded, kinds: &BTreeSet<Kind>) -> (Comments, Vec<String>) {
        let sources = &*loaded.program.sources;
        let (mut comments, mut warnings) = (BTreeMap::new(), Vec::new());
        for &file in &loaded.user_files {
            for (own_line, line, text) in marked(sources, file) {
                let place = format!("{}:{own_line}", sources.name(file));
                match parse(&text) {
                    Ok((kind, reason)) if kinds.contains(&kind) => {
                        comments.insert((file, line, kind), Comment { place, reason });
                    }
                    Ok(_) => {}
                    Err(problem) => warnings.push(format!("{place}: {problem}")),
                }
            }
        }
        let mut placed = Comments::default();
        for site in &loaded.program.sites {
            let (file, line) = (site.span.file, sources.line_number(site.span));
            if let Some(comment) = comments.remove(&(file, line, site.kind)) {
                placed.0.insert((sources.name(file).to_owned(), line, site.kind), comment);
            }
        }
        warnings.extend(comments.iter().map(|((_, line, kind), one)| one.unused(*line, *kind)));
        (placed, warnings)
    }

    /// Marks the findings among these goals, which are in the order of the source. Gives a warning
    /// for each comment whose goals are all harmless.
    pub(crate) fn accept(&self, goals: &mut [Goal]) -> Vec<String> {
        let mut is_needed: BTreeMap<_, bool> = BTreeMap::new();
        // Dead statements in a row are shown as one finding, so the first one's comment serves all.
        let mut dead_run: Option<(String, &Comment)> = None;
        for goal in goals.iter_mut().filter(|_| !self.0.is_empty()) {
            let is_statement = goal.kind == Kind::Statement;
            let harmless = if is_statement { Status::Reached } else { Status::Impossible };
            let found = self.0.get_key_value(&(goal.file.clone(), goal.line, goal.kind));
            let mut comment = found.map(|(key, comment)| {
                *is_needed.entry(key).or_default() |= goal.status != harmless;
                comment
            });
            let is_finding = goal.status != harmless && goal.status != Status::Unknown;
            if is_statement {
                let earlier = dead_run.take().filter(|(function, _)| *function == goal.function);
                comment = comment.or(earlier.map(|(_, comment)| comment));
                dead_run = comment.filter(|_| is_finding).map(|one| (goal.function.clone(), one));
            }
            goal.accepted = comment.filter(|_| is_finding).map(|comment| comment.reason.clone());
        }
        let needless = is_needed.into_iter().filter(|(_, is_needed)| !is_needed);
        needless.map(|(key @ (_, line, kind), _)| self.0[key].unused(*line, *kind)).collect()
    }
}

impl Comment {
    fn unused(&self, line: u32, kind: Kind) -> String {
        format!("{}: this comment accepts nothing: line {line} has no {kind} finding", self.place)
    }
}

/// The comments that are addressed to us: the line of each, the line that it is about, and its text.
fn marked(sources: &Sources, file: u32) -> Vec<(u32, u32, String)> {
    let text = sources.from(file, 0);
    if !text.windows(6).any(|word| word.eq_ignore_ascii_case(b"ulpine")) {
        return Vec::new();
    }
    let line_of =
        |at: usize| sources.line_number(Span { file, caret: at as u32, ..Span::default() });
    let (mut found, mut last_code, mut placed) = (Vec::new(), 0, 0);
    let skipped = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    for token in TOKEN.captures_iter(&text[skipped..]) {
        let line = line_of(skipped + token.get_match().start());
        let Some(comment) = token.get(1).or(token.get(2)) else {
            // Those with no code before them on their line are about the code that follows.
            found[placed..].iter_mut().for_each(|(_, about, _)| *about = line);
            (last_code, placed) = (line, found.len());
            continue;
        };
        let comment = with_plain_spaces(comment.as_bytes());
        let addressed = ADDRESS.captures(comment.as_bytes());
        if let Some(rest) = addressed.and_then(|parts| parts.get(1).or(parts.get(2))) {
            let rest = String::from_utf8_lossy(rest.as_bytes());
            let words = rest
                .lines()
                .flat_map(|row| row.trim_start().trim_start_matches('*').split_whitespace());
            found.push((line, line, words.collect::<Vec<_>>().join(" ")));
            if line == last_code {
                placed = found.len();
            }
        }
    }
    found
}

/// Text that is pasted from a page or a word processor has no-break spaces and hyphens. In Latin-1
/// such a space is one byte.
fn with_plain_spaces(comment: &[u8]) -> String {
    let letters = comment.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().chain(chunk.invalid().iter().map(|byte| char::from(*byte)))
    });
    let plain = |letter: char| match letter {
        '\u{200b}' | '\u{2060}' | '\u{feff}' => None,
        '\u{2010}' | '\u{2011}' => Some('-'),
        _ if letter.is_whitespace() && !letter.is_ascii() => Some(' '),
        _ => Some(letter),
    };
    letters.filter_map(plain).collect()
}

fn parse(text: &str) -> Result<(Kind, String), String> {
    let rest = text.strip_prefix("accept ").ok_or_else(|| {
        format!("this comment does nothing; write it as `{MARK} accept KIND, reason`")
    })?;
    let (name, reason) = rest.split_once([',', ':', ' ']).unwrap_or((rest, ""));
    let reason = reason.trim_start_matches([',', ' ']);
    if Kind::check_named(reason).is_ok() {
        return Err("this comment names two kinds; give each a comment of its own".to_owned());
    }
    Ok((Kind::check_named(name.trim_end_matches('.'))?, reason.to_owned()))
}
