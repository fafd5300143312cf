//! Tells, without clang, whether a file would be read as it was before.
//!
//! To compare the headers that were read is not enough: a new one may hide one of them, or answer a
//! `__has_include`. So every name that any of them mentions, under whatever `#if`, is looked for in
//! every folder, and all that is found counts.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use memchr::memmem;
use regex::bytes::Regex;
use rustc_hash::{FxHashMap, FxHashSet};
use ulpine_ir::source::identity;

use super::digest::{self, Digest, Parts};

/// A directive or a query that takes a header's name: the query, and the name in quotes or brackets.
static MENTION: LazyLock<Regex> = LazyLock::new(|| {
    let gap = r"(?:[ \t]|\\\r?\n|/\*.*?\*/)*";
    let lead = format!(
        r"(?:#|%:){gap}(?:include_next|include|import)\b|(define{gap})?(__has_include(?:_next)?){gap}\("
    );
    Regex::new(&format!(r#"(?-u)(?:{lead}){gap}(?:"([^"\r\n]+)"|<([^>\r\n]+)>)?"#))
        .expect("it is valid")
});

static EMBEDDING: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?-u)#[ \t]*embed\b|__has_embed").expect("it is valid"));

/// Whether the same text may mean something else in the next run.
pub(super) fn is_unsteady(text: &[u8]) -> bool {
    let has = |word: &str| memmem::find(text, word.as_bytes()).is_some();
    ["__DATE__", "__TIME__", "__TIMESTAMP__"].into_iter().any(has)
        || lines_with(text, "embed").any(|line| EMBEDDING.is_match(line))
}

/// The lines that hold a word, with those that a backslash joins to them. Some headers have
/// megabytes, which a regular expression would take long over.
fn lines_with<'t>(text: &'t [u8], word: &'static str) -> impl Iterator<Item = &'t [u8]> {
    let ends_line = move |at: &usize| {
        text[*at] == b'\n' && !text[..*at].ends_with(b"\\") && !text[..*at].ends_with(b"\\\r")
    };
    let mut end = 0;
    memmem::find_iter(text, word).filter_map(move |at| {
        let start = (at >= end).then(|| (end..at).rfind(ends_line).unwrap_or(end))?;
        end = (at..text.len()).find(ends_line).unwrap_or(text.len());
        Some(&text[start..end])
    })
}

struct Scan {
    digest: Digest,
    /// One for all the paths that lead to it through the same folder.
    identity: PathBuf,
    /// The headers that it names, each with whether that is in quotes.
    names: Vec<(String, bool)>,
    /// A macro gives the name of some header that it includes.
    computes_names: bool,
    is_unsteady: bool,
}

/// Each path is read once in a run.
#[derive(Default)]
pub(super) struct Scans(Mutex<FxHashMap<PathBuf, Option<Arc<Scan>>>>);

impl Scan {
    fn new(path: &Path) -> Option<Scan> {
        // A pipe or a device might never end.
        let text = path.is_file().then(|| fs::read(path))?.ok()?;
        let mut scan = Scan {
            digest: digest::of_bytes(&text),
            identity: identity(Path::new(".").join(path.parent()?)).join(path.file_name()?),
            names: Vec::new(),
            computes_names: false,
            is_unsteady: is_unsteady(&text),
        };
        let lines = lines_with(&text, "include").chain(lines_with(&text, "import"));
        for mention in lines.flat_map(|line| MENTION.captures_iter(line)) {
            let [definition, query, quoted, bracketed] = [1, 2, 3, 4].map(|at| mention.get(at));
            match quoted.or(bracketed).map(|name| str::from_utf8(name.as_bytes())) {
                Some(Ok(name)) => scan.names.push((name.to_owned(), quoted.is_some())),
                None if query.is_none() => scan.computes_names = true,
                // Nothing tells what was looked for.
                _ => scan.is_unsteady |= definition.is_none(),
            }
        }
        Some(scan)
    }
}

impl Scans {
    fn get(&self, path: &Path) -> Option<Arc<Scan>> {
        let all = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = all().get(path).cloned();
        known.unwrap_or_else(|| {
            let scan = Scan::new(path).map(Arc::new);
            all().entry(path.to_owned()).or_insert(scan).clone()
        })
    }

    /// Of the files that clang has `read`, and all that it might read in their place or beside them.
    /// `None` if one is gone, or is not sure to mean the same again.
    pub(super) fn digest(&self, read: &BTreeSet<String>, folders: &[PathBuf]) -> Option<Digest> {
        // The names that a macro or `-include` gave are among these.
        let under =
            |file| folders.iter().filter_map(move |it| Path::new(file).strip_prefix(it).ok());
        let found: BTreeSet<_> = read.iter().flat_map(under).collect();
        let mut pending = Vec::new();
        for file in read.iter().map(Path::new) {
            if self.get(file).filter(|scan| !scan.is_unsteady)?.computes_names {
                pending.extend(found.iter().map(|name| file.with_file_name(name)));
            }
            pending.push(file.to_owned());
        }
        pending.extend(found.iter().map(PathBuf::from));
        pending.extend(found.iter().flat_map(|name| folders.iter().map(move |it| it.join(name))));
        let (mut parts, mut files, mut names) =
            (Parts::default(), FxHashSet::default(), FxHashSet::default());
        while let Some(path) = pending.pop() {
            let Some(scan) = self.get(&path) else { continue };
            parts.add((&path, scan.digest));
            if !files.insert(scan.identity.clone()) {
                continue;
            }
            for (name, is_quoted) in &scan.names {
                pending.extend(is_quoted.then(|| path.with_file_name(name)));
                if names.insert(name.clone()) {
                    pending.extend(folders.iter().map(|folder| folder.join(name)));
                }
            }
        }
        Some(parts.digest())
    }

    /// Whether the files are still as they were when this run first read them.
    pub(super) fn are_unchanged(&self, files: &BTreeSet<String>) -> bool {
        files.iter().map(Path::new).all(|path| {
            let now = || fs::read(path).ok().map(|text| digest::of_bytes(&text));
            self.get(path).is_some_and(|scan| now() == Some(scan.digest))
        })
    }
}
