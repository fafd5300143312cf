//! The lines of each file that the page shows, with the goals on them.

use std::collections::BTreeMap;
use std::fs;

use indexmap::IndexMap;
use ulpine_ir::source::line_starts;

use crate::report::build::MAX_EXCERPT;
use crate::report::order::compare_files;
use crate::report::outcome::Tally;
use crate::report::{Goal, Report};

/// A stored report can name any file, and the page may be published. So only these are read.
const EXTENSIONS: [&str; 7] = ["c", "h", "i", "inc", "inl", "def", "tbl"];
const MAX_BYTES: u64 = 16 << 20;

pub(super) struct Listings<'a> {
    files: IndexMap<&'a str, Listing<'a>>,
    /// A witness is shown with the inputs that do not matter, too.
    pub show_all: bool,
}

pub(super) struct Listing<'a> {
    pub name: &'a str,
    /// What a link calls it. It is no part of the name, which could be anything.
    pub id: String,
    /// The lines come from the file. Otherwise they are the goals' excerpts.
    pub is_whole: bool,
    pub lines: BTreeMap<u32, Line<'a>>,
    pub tally: Tally,
}

#[derive(Default)]
pub(super) struct Line<'a> {
    pub text: Option<String>,
    /// The most pressing comes first.
    pub goals: Vec<&'a Goal>,
}

impl<'a> Listings<'a> {
    pub(super) fn new(report: &'a Report) -> Self {
        let mut files = IndexMap::<&str, Vec<_>>::new();
        report.goals.iter().for_each(|goal| files.entry(&goal.file).or_default().push(goal));
        files.sort_by(|a, _, b, _| compare_files(&report.files, a, b));
        let listing = |(number, (name, goals))| (name, Listing::new(number, name, goals));
        Listings { files: (1..).zip(files).map(listing).collect(), show_all: report.show_all }
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &Listing<'a>> {
        self.files.values()
    }

    /// The address of a line, if the page has it.
    pub(super) fn link(&self, file: &str, line: u32) -> Option<String> {
        let listing = self.files.get(file).filter(|listing| listing.lines.contains_key(&line))?;
        Some(format!("#{}", listing.line_id(line)))
    }
}

impl<'a> Listing<'a> {
    fn new(number: usize, name: &'a str, mut goals: Vec<&'a Goal>) -> Self {
        let source = read(name).filter(|lines| is_unchanged(lines, &goals));
        let is_whole = source.is_some();
        let plain = |text| Line { text: Some(text), goals: Vec::new() };
        let mut lines: BTreeMap<_, _> =
            (1..).zip(source.into_iter().flatten().map(plain)).collect();
        goals.sort_by_key(|goal| (goal.outcome(), goal.column));
        for goal in &goals {
            let line = lines.entry(goal.line).or_default();
            if line.text.is_none() {
                line.text = goal.source.as_ref().map(|excerpt| excerpt.text.clone());
            }
            line.goals.push(goal);
        }
        Listing {
            name,
            id: format!("f{number}"),
            is_whole,
            lines,
            tally: goals.into_iter().collect(),
        }
    }

    pub(super) fn line_id(&self, line: u32) -> String {
        format!("{}-{line}", self.id)
    }
}

/// The lines of a C file, as the analysis numbers and decodes them.
fn read(name: &str) -> Option<Vec<String>> {
    let path = fs::canonicalize(name).ok()?;
    let is_c =
        EXTENSIONS.iter().any(|c| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(c)));
    // A pipe or a device might never end.
    fs::metadata(&path).ok().filter(|it| is_c && it.is_file() && it.len() <= MAX_BYTES)?;
    let bytes = fs::read(path).ok()?;
    let line = |start| {
        let text = bytes[start..].split(|byte| matches!(byte, b'\n' | b'\r')).next();
        String::from_utf8_lossy(text.unwrap_or_default()).into_owned()
    };
    Some(line_starts(&bytes).into_iter().filter(|start| *start < bytes.len()).map(line).collect())
}

/// Whether each goal is on the line that it quotes, and some goal quotes more than a blank.
fn is_unchanged(lines: &[String], goals: &[&Goal]) -> bool {
    let fits = |goal: &&Goal| {
        let line = (goal.line as usize).checked_sub(1).and_then(|at| lines.get(at));
        line.is_some_and(|line| match &goal.source {
            Some(excerpt) => excerpt.text == *line,
            None => line.len() > MAX_EXCERPT,
        })
    };
    let mut excerpts = goals.iter().flat_map(|goal| &goal.source);
    goals.iter().all(fits) && excerpts.any(|excerpt| !excerpt.text.trim().is_empty())
}
