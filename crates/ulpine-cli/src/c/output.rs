//! Where a report goes, in what form, and the exit status that it gives.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueEnum;
use tempfile::NamedTempFile;
use ulpine_c::Report;

use crate::failure::Failure;

#[derive(clap::Args)]
pub(super) struct Output {
    /// The form of the report [default: by the extension of --output, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write the report to this file [default: standard output]
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    Sarif,
    #[value(alias = "htm")]
    Html,
}

impl Output {
    /// Tries the destination before the work is done, so that a wrong path fails at once.
    pub(super) fn prepare(&self) -> Result<(), Failure> {
        let Some(path) = self.file() else { return Ok(()) };
        // What a link points to is what would be replaced.
        let real = path.canonicalize().unwrap_or_else(|_| path.into());
        let draft = if is_named_as_input(path) || is_named_as_input(&real) {
            Err(io::Error::other(
                "that is the name of a source or of settings; give --output another",
            ))
        } else {
            Draft::new(path)
        };
        draft.map(drop).map_err(|cause| Failure::Output { path: path.into(), cause })
    }

    /// Fails if the report would replace one of these files.
    pub(super) fn refuse_inputs(&self, inputs: &[PathBuf]) -> Result<(), Failure> {
        let Some(path) = self.file().filter(|path| path.is_file()) else { return Ok(()) };
        let real = path.canonicalize().ok();
        if inputs.iter().all(|input| input.canonicalize().ok() != real) {
            return Ok(());
        }
        let cause = io::Error::other("this run reads it; give --output another");
        Err(Failure::Output { path: path.into(), cause })
    }

    pub(super) fn deliver(&self, report: &Report) -> Result<ExitCode, Failure> {
        for warning in &report.warnings {
            let _ = writeln!(io::stderr(), "warning: {warning}");
        }
        let mut said = BTreeSet::new();
        for (_, error) in report.failures().filter(|(_, error)| said.insert(*error)) {
            // Clang's diagnostics have their own `error:`, after the place.
            let label = if error.contains("error: ") { "" } else { "error: " };
            let _ = writeln!(io::stderr(), "{label}{error}");
        }
        let text = self.render(report)?;
        if let Some(path) = self.file() {
            let written = Draft::new(path).and_then(|draft| draft.finish(&text));
            written.map_err(|cause| Failure::Output { path: path.into(), cause })?;
        } else if let Err(cause) = io::stdout().write_all(text.as_bytes())
            // `| head` must not turn a finding into a success.
            && cause.kind() != io::ErrorKind::BrokenPipe
        {
            return Err(cause.into());
        }
        Ok(ExitCode::from(status(report)))
    }

    pub(super) fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    fn extension(&self) -> Option<&str> {
        self.file()?.extension()?.to_str()
    }

    fn render(&self, report: &Report) -> io::Result<String> {
        let implied = self.extension().and_then(|name| Format::from_str(name, true).ok());
        Ok(match self.format.or(implied).unwrap_or(Format::Text) {
            Format::Text => report.to_string(),
            Format::Json => serde_json::to_string_pretty(report)? + "\n",
            Format::Sarif => report.to_sarif(),
            Format::Html => report.to_html(),
        })
    }
}

fn is_named_as_input(path: &Path) -> bool {
    let extension = path.extension().and_then(|it| it.to_str()).unwrap_or_default();
    let sources = ["c", "h", "i", "s", "cc", "cpp", "cxx", "hpp", "inc", "toml"];
    sources.contains(&&*extension.to_lowercase()) || path.ends_with("compile_commands.json")
}

fn status(report: &Report) -> u8 {
    match report {
        _ if report.failures().next().is_some() => 2,
        _ if report.new_findings().next().is_some() => 1,
        _ if !report.is_decided() => 3,
        _ => 0,
    }
}

/// A file that gets its name only once it is whole.
struct Draft {
    path: PathBuf,
    /// There is none for a device or a pipe, such as `/dev/null`, which must not be replaced.
    file: Option<NamedTempFile>,
}

impl Draft {
    fn new(path: &Path) -> io::Result<Draft> {
        // A link stays one, and what it points to is replaced.
        let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let old = fs::metadata(&path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file() && !old.is_dir()) {
            return Ok(Draft { path, file: None });
        }
        let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        let folder = path.parent().filter(|_| !is_folder).ok_or(io::ErrorKind::IsADirectory)?;
        fs::create_dir_all(folder)?;
        // The usual permissions or the old file's, where a temporary file's would be private.
        let file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        old.map(|old| file.as_file().set_permissions(old.permissions())).transpose()?;
        Ok(Draft { path, file: Some(file) })
    }

    fn finish(self, text: &str) -> io::Result<()> {
        let Some(mut file) = self.file else { return fs::write(&self.path, text) };
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        Ok(file.persist(&self.path).map(drop)?)
    }
}
