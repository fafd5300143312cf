//! Source files, and places in them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use indexmap::IndexMap;

pub const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A range of bytes in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
    /// The byte that a diagnostic points at: the operator, if there is one.
    pub caret: u32,
}

/// Every file that clang read. Those under analysis come first, so a unit has its file's number.
pub struct Sources {
    /// Most are system headers, whose text is never asked for.
    files: IndexMap<String, OnceLock<File>>,
    units: u32,
}

struct File {
    bytes: Vec<u8>,
    line_starts: Vec<usize>,
}

/// One line of source, with positions counted in characters from 0.
pub struct Line {
    pub text: String,
    pub marked: Range<usize>,
    pub caret: usize,
}

impl Sources {
    pub fn new<'n>(units: impl IntoIterator<Item = &'n str>) -> Sources {
        let files: IndexMap<_, _> =
            units.into_iter().map(|name| (name.to_owned(), OnceLock::new())).collect();
        Sources { units: files.len() as u32, files }
    }

    /// The number of the file with this name.
    pub fn intern(&mut self, name: &str) -> u32 {
        let known = self.files.get_index_of(name);
        known.unwrap_or_else(|| self.files.insert_full(name.to_owned(), OnceLock::new()).0) as u32
    }

    pub fn name(&self, file: u32) -> &str {
        self.files.get_index(file as usize).map_or("", |(name, _)| name)
    }

    /// In the order of their numbers.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    /// Whether this is one of the files under analysis, and not only a header.
    pub fn is_unit(&self, file: u32) -> bool {
        file < self.units
    }

    /// Clang's own buffers are not on disk, and read as empty.
    fn file(&self, file: u32) -> &File {
        self.files[file as usize].get_or_init(|| {
            let bytes = std::fs::read(self.name(file)).unwrap_or_default();
            File { line_starts: line_starts(&bytes), bytes }
        })
    }

    /// The bytes of a file from an offset on.
    pub fn from(&self, file: u32, offset: u32) -> &[u8] {
        self.file(file).bytes.get(offset as usize..).unwrap_or_default()
    }

    /// The number of the caret's line, from 1.
    pub fn line_number(&self, span: Span) -> u32 {
        let starts = &self.file(span.file).line_starts;
        starts.partition_point(|&start| start <= span.caret as usize).max(1) as u32
    }

    /// The first byte of a line, if there is such a file and line.
    pub fn line_span(&mut self, name: &str, line: u32) -> Option<Span> {
        let file = Path::new(name).is_file().then(|| self.intern(name))?;
        let File { bytes, line_starts } = self.file(file);
        let start = line_starts.get(line.checked_sub(1)? as usize).filter(|at| **at < bytes.len());
        start.map(|&start| start as u32).map(|start| Span {
            file,
            start,
            end: start + 1,
            caret: start,
        })
    }

    /// The caret's line, with the part of the span that lies on it.
    pub fn line(&self, span: Span) -> Line {
        let start = self.file(span.file).line_starts[self.line_number(span) as usize - 1];
        let rest = self.from(span.file, start as u32);
        let bytes = rest.split(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
        let column = |offset: u32| {
            let length = (offset as usize).saturating_sub(start).min(bytes.len());
            String::from_utf8_lossy(&bytes[..length]).chars().count()
        };
        Line {
            text: String::from_utf8_lossy(bytes).into_owned(),
            marked: column(span.start)..column(span.end),
            caret: column(span.caret),
        }
    }

    /// The span's text on one line.
    pub fn text(&self, span: Span) -> String {
        let rest = self.from(span.file, span.start);
        let bytes = &rest[..rest.len().min(span.end.saturating_sub(span.start) as usize)];
        String::from_utf8_lossy(bytes).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The same, if it has at most so many bytes. The cost does not grow with the span.
    pub fn short_text(&self, span: Span, most: usize) -> Option<String> {
        let rest = self.from(span.file, span.start);
        let bytes = &rest[..rest.len().min(span.end.saturating_sub(span.start) as usize)];
        let is_long = bytes.iter().filter(|byte| byte.is_ascii_graphic()).nth(most).is_some();
        (!is_long).then(|| self.text(span)).filter(|text| text.len() <= most)
    }

    /// "line 7", and the file's name unless it is the only one under analysis.
    pub fn describe(&self, span: Span) -> String {
        let line = self.line_number(span);
        match span.file {
            file if self.is_unit(file) && self.from(file, span.caret).is_empty() => {
                "an assumption".to_owned()
            }
            0 if self.units == 1 => format!("line {line}"),
            file => format!("line {line} of {}", self.name(file)),
        }
    }
}

/// What tells a file from every other, by whatever path it is reached.
pub fn identity(path: impl AsRef<Path>) -> PathBuf {
    path.as_ref().canonicalize().unwrap_or_else(|_| path.as_ref().to_owned())
}

/// Where each line begins. Like clang, this takes LF, CRLF and a lone CR to end a line.
pub fn line_starts(bytes: &[u8]) -> Vec<usize> {
    let first = if bytes.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let ends_line = |&at: &usize| {
        bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
    };
    std::iter::once(first).chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect()
}
