//! Writes the last query about each goal as an SMT-LIB file.

use std::collections::BTreeSet;
use std::path::Path;

use ulpine_analysis::analysis::Analysis;

use crate::{Error, file};

/// The most characters that a file's name takes from a path or from a function's name. Most file
/// systems allow 255 in all.
const MAX_PART: usize = 80;

const MEANING: &str = "\
; unsat: no run from this entry makes it happen, under the assumptions in the report.
; sat: this query does not rule it out. That is no witness, since the query leaves free what is
; not modelled exactly: inexact library functions, and loops and calls that were cut short.
";

pub(crate) struct QueryFolder<'a>(&'a Path);

impl<'a> QueryFolder<'a> {
    /// It is made before the analysis, so that a wrong path fails at once.
    pub(crate) fn new(folder: &'a Path) -> Result<Self, Error> {
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        Ok(QueryFolder(folder))
    }

    /// A name ends in the numbers of the program and the probe, as one place may have many goals.
    pub(crate) fn write(&self, analysis: &Analysis, program: usize) -> Result<(), Error> {
        let sources = &analysis.program.sources;
        for site in &analysis.sites {
            let (source, kind) = (sources.name(site.span.file), site.kind);
            let (line, column) =
                (sources.line_number(site.span), sources.line(site.span).caret + 1);
            let detail = site.detail.as_ref().map(|it| format!(" ({it})")).unwrap_or_default();
            for probe in BTreeSet::from_iter(site.ways.iter().flatten()) {
                for (entry, query) in analysis.queries(*probe) {
                    let goal = comment(&format!("goal: {source}:{line}:{column}: {kind}{detail}"));
                    let text =
                        [&goal, &comment(&format!("entry: {entry}")), MEANING, query].concat();
                    let (source, entry, probe) = (name_part(source), name_part(entry), probe.0);
                    let name = format!("{source}-{line}-{column}-{kind}-{entry}-{program}.{probe}");
                    file::write(&self.0.join(name + ".smt2"), &text)?;
                }
            }
        }
        Ok(())
    }
}

/// One line, whatever the text holds.
fn comment(text: &str) -> String {
    format!("; {}\n", text.replace(char::is_control, "\u{fffd}"))
}

/// The end of the text, in characters that no file system or shell treats specially.
fn name_part(text: &str) -> String {
    let safe = text.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "_");
    safe[safe.len().saturating_sub(MAX_PART)..].trim_start_matches('.').to_owned()
}
