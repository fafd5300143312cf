//! The files of a run, each with the target and the flags that clang is to read it with.

mod arm;
mod compiler;
mod database;
mod flags;
mod installation;
mod language;
mod library;
mod macros;
mod meaning;
mod predefined;
mod probe;
mod riscv;
mod stage;
mod toolchain;
mod translate;
mod words;

use std::path::{Path, PathBuf};

pub use compiler::Compiler;
pub use flags::{Sifted, is_among, is_include, is_macro};
use language::Language;
pub use language::with_note_on_cpp;
use rustc_hash::FxHashSet;
use ulpine_ir::Error;
use ulpine_ir::libm::Library;
use ulpine_ir::source::identity;

use crate::Build;

/// Which compiler builds a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Family {
    Gcc,
    Clang,
    /// No command names it, or its name does not tell. A proof allows for both of the others.
    #[default]
    Unnamed,
}

#[derive(Clone, Default)]
pub struct Compilation {
    pub path: PathBuf,
    pub target: Option<String>,
    /// An earlier entry builds the file for another target. This is the triple and the `-m` flags.
    pub further_target: Option<String>,
    /// What clang gets, so that it reads the file as the build's compiler does.
    pub flags: Vec<String>,
    /// The database's flags as it gives them, each of them one word.
    pub listed: Vec<String>,
    pub compiler: Compiler,
    /// The target's C library is not installed.
    pub lacks_library: bool,
    /// Its headers are glibc's, whatever `--libm` says.
    pub has_glibc: bool,
    pub family: Family,
    /// The `-f`, `-m`, `-O`, `-std` and `-specs` flags as the build and then the user give them, whether or
    /// not clang gets them.
    pub given: Vec<String>,
    /// What is not understood of the build, each as a noun phrase. The file then has no proofs.
    pub doubts: Vec<String>,
    /// For each doubt, how to lift it.
    pub warnings: Vec<String>,
    /// What is taken on trust about the build, for the report.
    pub assumptions: Vec<String>,
    /// The C library that `--libm` names, or else the toolchain's. `None` if nothing tells.
    pub library: Option<Library>,
    /// As [`Options::ignore`].
    pub ignore: Vec<String>,
}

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
        let words = words::with_responses(options.flags.clone(), here, &mut responses);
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

impl Compilation {
    fn new(path: &Path, options: &Build) -> Compilation {
        Compilation { path: path.to_owned(), ignore: options.ignore.clone(), ..Default::default() }
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        self.flags.iter().any(|own| own == flag)
    }

    /// Whether `-fNAME` is given, with no `-fno-NAME` after it.
    pub fn has_feature(&self, name: &str) -> bool {
        let mut features = self.flags.iter().filter_map(|flag| flag.strip_prefix("-f"));
        features.rfind(|feature| feature.trim_start_matches("no-") == name) == Some(name)
    }

    /// The flags but for macros and paths, which are all that differs between most files.
    pub fn machine_flags(&self) -> Vec<String> {
        let is_local = |flag: &str| is_macro(flag) || is_include(flag);
        self.flags.iter().filter(|flag| !is_local(flag)).cloned().collect()
    }
}

/// A path from a folder that a file names, as short as the user would write it.
pub fn resolve(folder: &Path, path: impl AsRef<Path>) -> PathBuf {
    let path = folder.join(path);
    // The last part may be a link, and a source's own headers are sought beside the link.
    let path = match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => identity(Path::new(".").join(parent)).join(name),
        _ => identity(&path),
    };
    match path.strip_prefix(identity(".")) {
        Ok(inside) if inside.as_os_str().is_empty() => ".".into(),
        // Clang would take it for a flag, a file of flags, or a path in the sysroot.
        Ok(inside) if inside.to_string_lossy().starts_with(['-', '@', '=']) => {
            Path::new(".").join(inside)
        }
        Ok(inside) => inside.to_owned(),
        Err(_) => path,
    }
}
