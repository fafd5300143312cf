//! Source files, and places in them.

use std::ops::Range;

use indexmap::IndexMap;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A range of bytes in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
    /// The byte that a diagnostic points at: the operator, if there is one.
    pub caret: u32,
}

/// Every file that one run of clang read. The file under analysis is the first.
#[derive(Default)]
pub(crate) struct Sources {
    files: IndexMap<String, File>,
}

struct File {
    bytes: Vec<u8>,
    line_starts: Vec<usize>,
}

/// One line of source, with positions counted in characters from 0.
pub(crate) struct Line {
    pub text: String,
    pub marked: Range<usize>,
    pub caret: usize,
}

impl Sources {
    /// The number of the file with this name. Clang's own buffers are not on disk and read as empty.
    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        let known = self.files.get_index_of(name);
        known.unwrap_or_else(|| {
            let bytes = std::fs::read(name).unwrap_or_default();
            let line_starts = line_starts(&bytes);
            self.files.insert_full(name.to_owned(), File { bytes, line_starts }).0
        }) as u32
    }

    pub(crate) fn name(&self, file: u32) -> &str {
        self.files.get_index(file as usize).map_or("", |(name, _)| name)
    }

    /// The bytes of a file from an offset on.
    pub(crate) fn from(&self, file: u32, offset: u32) -> &[u8] {
        self.files[file as usize].bytes.get(offset as usize..).unwrap_or_default()
    }

    /// The number of the caret's line, from 1.
    pub(crate) fn line_number(&self, span: Span) -> u32 {
        let starts = &self.files[span.file as usize].line_starts;
        starts.partition_point(|&start| start <= span.caret as usize).max(1) as u32
    }

    /// The caret's line, with the part of the span that lies on it.
    pub(crate) fn line(&self, span: Span) -> Line {
        let start = self.files[span.file as usize].line_starts[self.line_number(span) as usize - 1];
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
    pub(crate) fn text(&self, span: Span) -> String {
        let rest = self.from(span.file, span.start);
        let bytes = &rest[..rest.len().min(span.end.saturating_sub(span.start) as usize)];
        String::from_utf8_lossy(bytes).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// "line 7", and the file's name if it is not the one under analysis.
    pub(crate) fn describe(&self, span: Span) -> String {
        let line = self.line_number(span);
        match span.file {
            0 if self.from(0, span.caret).is_empty() => "an assumption".to_owned(),
            0 => format!("line {line}"),
            file => format!("line {line} of {}", self.name(file)),
        }
    }
}

/// Where each line begins. Like clang, this takes LF, CRLF and a lone CR to end a line.
pub(crate) fn line_starts(bytes: &[u8]) -> Vec<usize> {
    let first = if bytes.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let ends_line = |&at: &usize| {
        bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
    };
    std::iter::once(first).chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect()
}
