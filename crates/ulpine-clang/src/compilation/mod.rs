//! How one file is compiled: its target, its compiler and its flags.

mod compiler;
pub(crate) mod flags;
mod installation;
mod library;
pub(crate) mod macros;
pub(crate) mod name;

use std::path::{Path, PathBuf};

pub use compiler::Compiler;
pub use flags::{Sifted, is_include, is_macro};
use ulpine_ir::libm::Library;
use ulpine_ir::source::identity;

use crate::Build;
use crate::words::is_among;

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
    /// As [`Build::ignore`].
    pub ignore: Vec<String>,
    /// As [`Build::fails`].
    pub fails: Vec<String>,
}

impl Compilation {
    pub(crate) fn new(path: &Path, options: &Build) -> Compilation {
        let (ignore, fails) = (options.ignore.clone(), options.fails.clone());
        Compilation { path: path.to_owned(), ignore, fails, ..Default::default() }
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        self.flags.iter().any(|own| own == flag)
    }

    /// Whether `-fNAME` is given, with no `-fno-NAME` after it.
    pub fn has_feature(&self, name: &str) -> bool {
        let mut features = self.flags.iter().filter_map(|flag| flag.strip_prefix("-f"));
        features.rfind(|feature| feature.trim_start_matches("no-") == name) == Some(name)
    }

    /// Whether the compiler, and not the C library, supplies `stdint.h`.
    pub fn is_freestanding(&self) -> bool {
        let last = self.given.iter().rfind(|flag| is_among(flag, "-ffreestanding -fhosted"));
        last.is_some_and(|flag| flag == "-ffreestanding")
    }

    /// Notes a doubt about the thing of this name, unless the user has lifted it.
    pub fn doubt(&mut self, name: &str, noun: String) {
        let stem = name.split(['=', ' ']).next().unwrap_or(name);
        let is_meant = |given: &String| {
            [name, stem]
                .iter()
                .any(|it| it.trim_start_matches('-') == given.trim_start_matches('-'))
        };
        let doubt = format!("{noun} (see --ignore)");
        if !self.ignore.iter().any(is_meant) && !self.doubts.contains(&doubt) {
            self.warnings.push(format!(
                "verdicts are withheld for {noun}; if that changes nothing, give `--ignore {stem}`"
            ));
            self.doubts.push(doubt);
        }
    }

    pub fn doubt_flag(&mut self, flag: &str) {
        self.doubt(flag, format!("the flag `{flag}`"));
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
