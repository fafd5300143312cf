//! Why an analysis could not run.

use std::io;
use std::path::PathBuf;

/// Why an analysis could not run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Clang could not be started.
    #[error(
        "cannot run {}: {source}\nAnalysing C needs clang 14 or later. Install it \
         (`apt install clang`, `dnf install clang` or `xcode-select --install`), \
         or name it with --clang.",
        program.display()
    )]
    NoClang {
        /// The program that was tried.
        program: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// Clang rejected the source. This holds its diagnostics as it gave them.
    #[error("{0}")]
    Compile(String),
    /// A file could not be read or written.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The options do not fit the source, or the source is beyond the analyser.
    #[error("{0}")]
    Input(String),
}

impl Error {
    #[doc(hidden)]
    pub fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Error {
        |source| Error::Io { path: path.into(), source }
    }
}
