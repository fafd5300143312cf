//! The words of a command, with those of its response files in their places.

use std::fs;
use std::path::{Path, PathBuf};

use ulpine_ir::source::BYTE_ORDER_MARK;

use crate::compilation::flags::takes_value;

/// Response files may name one another, and so themselves.
const MAX_RESPONSE_FILES: usize = 64;

/// Apple's linker has these in its paths.
const LOADER_PATHS: [&str; 3] = ["@loader_path", "@executable_path", "@rpath"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quoting {
    /// A database's `command`, in which only `"` and `\` are special.
    Command,
    /// As gcc and clang read a response file: `'` quotes too, and `\` escapes anywhere.
    Response,
}

/// `None` if a quote is open.
pub(super) fn split(text: &str, quoting: Quoting) -> Option<Vec<String>> {
    let text = text.replace("\r\n", "\n");
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut letters = text.chars();
    while let Some(letter) = letters.next() {
        let rest = letters.as_str();
        let escapes = match quote {
            Some('"') if quoting == Quoting::Command => rest.starts_with(['"', '\\', '$', '`']),
            Some(_) => quoting == Quoting::Response,
            None => true,
        };
        match letter {
            '\\' if escapes => match letters.next() {
                Some('\n') | None => {}
                Some(escaped) => word.get_or_insert_default().push(escaped),
            },
            _ if quote == Some(letter) => quote = None,
            _ if quote.is_some() => word.get_or_insert_default().push(letter),
            '"' | '\''
                if letter == '"'
                    || quoting == Quoting::Response
                    || is_a_shells(word.as_deref(), rest) =>
            {
                word.get_or_insert_default();
                quote = Some(letter);
            }
            _ if letter.is_ascii_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(letter),
        }
    }
    words.extend(word);
    quote.is_none().then_some(words)
}

/// Whether a `'` between these texts can only be a shell's. Meson writes `'-DA=1 + 2'` and makefiles
/// have `-DA='"text"'`, against the format's specification. `-DA='x'` is a character.
fn is_a_shells(word: Option<&str>, rest: &str) -> bool {
    let Some((inside, _)) = rest.split_once('\'') else { return false };
    match word {
        None => inside.starts_with('-'),
        Some(word) => {
            let is_string = inside.len() > 3 && inside.starts_with('"') && inside.ends_with('"');
            is_string && word.ends_with('=')
        }
    }
}

/// Puts the words of each `@FILE` in its place, and notes the file in `read`.
pub(super) fn with_responses(
    mut words: Vec<String>,
    folder: &Path,
    read: &mut Vec<PathBuf>,
) -> Result<Vec<String>, String> {
    let (mut at, mut count) = (0, 0);
    while let Some(word) = words.get(at) {
        let Some(path) = word.strip_prefix('@').map(|name| folder.join(name)) else {
            at += 1;
            continue;
        };
        let about = |problem: &str| format!("the response file {}: {problem}", path.display());
        // A device or a pipe may never end.
        if !path.is_file() {
            let is_value = at > 0 && takes_value(&words[at - 1]);
            if !is_value && !LOADER_PATHS.iter().any(|start| word.starts_with(start)) {
                return Err(about("there is no such file; build the project first"));
            }
            at += 1;
            continue;
        }
        count += 1;
        if count > MAX_RESPONSE_FILES {
            return Err(format!("it reads more than {MAX_RESPONSE_FILES} response files"));
        }
        read.push(path.clone());
        let text = text_of(&path).map_err(|problem| about(&problem))?;
        let own = split(&text, Quoting::Response).ok_or_else(|| about("a quote is open"))?;
        words.splice(at..=at, own);
    }
    Ok(words)
}

/// Tools on Windows write a byte-order mark, and often UTF-16.
pub(super) fn text_of(path: &Path) -> Result<String, String> {
    let bytes = fs::read(path).map_err(|error| error.to_string())?;
    let wide = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = bytes.chunks(2).map(|pair| pair.try_into().ok().map(unit));
        String::from_utf16(&units.collect::<Option<Vec<_>>>()?).ok()
    };
    let text = match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        all => {
            str::from_utf8(all.strip_prefix(BYTE_ORDER_MARK).unwrap_or(all)).ok().map(Into::into)
        }
    };
    let problem = "it is neither UTF-8 nor UTF-16 with a byte-order mark; save it as UTF-8";
    text.filter(|text| !text.contains('\0')).ok_or_else(|| problem.to_owned())
}
