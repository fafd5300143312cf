//! The files of a run, each with the target and the flags that clang is to read it with.

mod arm;
mod command;
mod database;
mod language;
mod meaning;
mod predefined;
mod probe;
mod riscv;
mod stage;
mod toolchain;
mod translate;

use std::path::{Path, PathBuf};

use language::Language;
pub use language::with_note_on_cpp;
use rustc_hash::FxHashSet;
use ulpine_ir::Error;
use ulpine_ir::source::identity;

use crate::Build;
use crate::compilation::{Compilation, Sifted};

/// The files, or why one of them cannot be compiled.
#[derive(Default)]
pub struct Listing {
    pub files: Vec<Result<Compilation, (PathBuf, Error)>>,
    pub warnings: Vec<String>,
    /// The other files that the run reads or that the database lists.
    pub inputs: Vec<PathBuf>,
}

impl Listing {
    /// There is at least one file, and no two are the same and for one target.
    pub fn new(options: &Build) -> Result<Listing, Error> {
        let (here, mut responses) = (Path::new("."), Vec::new());
        let words = command::with_responses(options.flags.clone(), here, &mut responses);
        let users = Sifted::new(&words.map_err(Error::Input)?, here);
        let mut listing = match &options.database {
            Some(path) => database::read(path, options)?,
            None => {
                let mut seen = FxHashSet::default();
                let paths = options.files.iter().filter(|path| seen.insert(identity(path)));
                let plain = |path: &PathBuf| match Language::of(path, &users, false) {
                    Language::Cpp => Err((path.clone(), language::refusal(path))),
                    _ => Ok(Compilation::new(path, options)),
                };
                Listing { files: paths.map(plain).collect(), ..Listing::default() }
            }
        };
        listing.inputs.extend(responses);
        if listing.files.is_empty() {
            return Err(Error::Input(
                "there is no file to analyse; name some, or give -p DIR".to_owned(),
            ));
        }
        let mut files: Vec<_> = listing.files.iter_mut().flatten().collect();
        toolchain::profile(options, &users, &mut files);
        listing.warnings.extend(files.iter().flat_map(|file| &file.warnings).cloned());
        Ok(listing)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| match file {
            Ok(Compilation { path, .. }) | Err((path, _)) => path.as_path(),
        })
    }
}
