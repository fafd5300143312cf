//! Runs clang, which does all the preprocessing, parsing and typing of C.

mod abridge;
mod dump;
mod extension;
mod known;
mod normalise;
mod parse;
mod process;
mod prune;
mod stand_in;
mod stored;
mod target;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Command, Output, Stdio};
use std::sync::Arc;

use serde_json::json;
pub use stored::Setup;
use tempfile::TempDir;
use ulpine_ir::source::Sources;
use ulpine_ir::{Error, Target};

use crate::arithmetic::Arithmetic;
use crate::compilation::Compilation;
use crate::tree::Node;
use crate::{Build, arithmetic};

/// Old code relies on these, and clang 16 made errors of them.
const LENIENT: [&str; 4] = [
    "-Wno-error=implicit-function-declaration",
    "-Wno-error=implicit-int",
    "-Wno-error=int-conversion",
    "-Wno-unknown-warning-option",
];

/// What clang is to see in place of what is on disk. The user's files are never touched.
#[derive(Clone, Default)]
pub struct Edits {
    /// Text that comes before the file.
    pub prelude: String,
    /// New contents, by the name under which clang reads a file.
    pub files: BTreeMap<String, Vec<u8>>,
    pub flags: Vec<String>,
}

/// A file as clang parsed it.
pub struct Unit {
    pub root: Node,
    /// Once it is linked, it shares these with the other units.
    pub sources: Arc<Sources>,
    pub target: Target,
    pub compilation: Compilation,
    pub arithmetic: Arithmetic,
    /// The file and those of its headers that are not the system's.
    pub user_files: BTreeSet<String>,
}

impl Unit {
    pub fn is_users(&self, declaration: &Node) -> bool {
        self.user_files.contains(self.sources.name(declaration.name_span().file))
    }
}

/// Clang, set up for one file.
pub struct Clang<'a> {
    options: &'a Build,
    compilation: &'a Compilation,
    pub file: String,
    program: PathBuf,
    scratch: TempDir,
}

impl<'a> Clang<'a> {
    pub fn new(options: &'a Build, compilation: &'a Compilation) -> Result<Self, Error> {
        let path = &compilation.path;
        fs::read(path).map_err(Error::io(path))?;
        let name = path.to_str().ok_or_else(|| {
            Error::Input(format!("{}: the path is not UTF-8; rename the file", path.display()))
        })?;
        // Clang would take these for a flag and for a file of flags.
        let file = if name.starts_with(['-', '@']) { format!("./{name}") } else { name.to_owned() };
        let scratch = tempfile::tempdir().map_err(Error::io(std::env::temp_dir()))?;
        let program = options.clang.clone().unwrap_or_else(find_clang);
        Ok(Clang { options, compilation, file, program, scratch })
    }

    /// Fails with clang's errors if it rejects the file.
    pub fn accept(&self, edits: &Edits) -> Result<(), Error> {
        let output = self.run(edits, &["-fsyntax-only", "-w"])?;
        if output.status.success() { Ok(()) } else { Err(self.failure(&output)) }
    }

    /// The preprocessed text, as far as clang got. Errors are left for [`Clang::parse`] to report.
    pub fn preprocess(&self, edits: &Edits) -> Result<String, Error> {
        let output = self.run(edits, &["-E", "-P"])?;
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }

    /// The files that the last run read, but for the system's headers.
    pub fn user_files(&self) -> BTreeSet<String> {
        let list = fs::read(self.scratch.path().join("headers")).unwrap_or_default();
        String::from_utf8_lossy(&list)
            .lines()
            .map(|name| name.replace("\\\"", "\"").replace("\\\\", "\\"))
            .filter(|name| !Path::new(name).starts_with(self.scratch.path()))
            .chain([self.file.clone()])
            .collect()
    }

    /// The triple that clang compiles for.
    pub fn triple(&self) -> Result<String, Error> {
        let output = self.run(&Edits::default(), &["-print-effective-triple"])?;
        Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    fn run(&self, edits: &Edits, action: &[&str]) -> Result<Output, Error> {
        let (stdout, output) = self.stream(edits, action, |pipe| {
            let mut bytes = Vec::new();
            let is_whole = pipe.read_to_end(&mut bytes).is_ok();
            (bytes, is_whole)
        })?;
        Ok(Output { stdout, ..output })
    }

    /// `read` is as for [`process::run`].
    fn stream<T>(
        &self,
        edits: &Edits,
        action: &[&str],
        read: impl FnOnce(&mut ChildStdout) -> (T, bool),
    ) -> Result<(T, Output), Error> {
        let result = process::run(self.command(edits, action)?, self.options, read);
        result.map_err(|source| Error::NoClang { program: self.program.clone(), source })
    }

    fn command(&self, edits: &Edits, action: &[&str]) -> Result<Command, Error> {
        let queries = [target::QUERY, arithmetic::QUERY].concat();
        let prelude = format!("#pragma clang system_header\n{queries}{}", edits.prelude);
        let mut command = Command::new(&self.program);
        command.args(action).args(LENIENT).stdin(Stdio::null());
        // $PWD may name this folder by a link, and clang would then miss the overlay.
        command.env_remove("PWD");
        command.args(self.compilation.target.iter().map(|triple| format!("--target={triple}")));
        command.arg("-include").arg(self.write("prelude.h", prelude.as_bytes())?);
        command
            .args(["-Xclang", "-header-include-file", "-Xclang"])
            .arg(self.write("headers", b"")?);
        // Warnings are the compiler's business, and some that we make errors must not be hidden.
        let is_about_warnings = |flag: &&String| {
            matches!(flag.as_str(), "-w" | "-pedantic-errors") || flag.starts_with("-Werror")
        };
        // These would change the form of the preprocessed text, which we read.
        let is_about_text = |flag: &str| matches!(flag, "-P" | "-C" | "-CC" | "-dM");
        let flags = self.compilation.flags.iter();
        command.args(flags.filter(|flag| !is_about_warnings(flag) && !is_about_text(flag)));
        command.args(self.stand_ins()?);
        command.args(&edits.flags).args(self.overlay(edits)?).args(["-x", "c"]).arg(&self.file);
        Ok(command)
    }

    /// The flags that lay the edited files over the real ones.
    fn overlay(&self, edits: &Edits) -> Result<Vec<OsString>, Error> {
        if edits.files.is_empty() {
            return Ok(Vec::new());
        }
        let mut roots = Vec::new();
        for (index, (name, contents)) in edits.files.iter().enumerate() {
            let real = std::path::absolute(name).map_err(Error::io(name))?;
            let edited = self.write(&format!("edited-{index}"), contents)?;
            roots.push(json!({
                "type": "file",
                "name": real.to_string_lossy(),
                "external-contents": edited.to_string_lossy(),
            }));
        }
        let overlay = json!({"version": 0, "use-external-names": false, "roots": roots});
        let overlay = self.write("overlay.json", overlay.to_string().as_bytes())?;
        Ok(vec!["-ivfsoverlay".into(), overlay.into()])
    }

    fn write(&self, name: &str, contents: &[u8]) -> Result<PathBuf, Error> {
        let path = self.scratch.path().join(name);
        fs::write(&path, contents).map_err(Error::io(&path))?;
        Ok(path)
    }

    fn failure(&self, output: &Output) -> Error {
        let said = String::from_utf8_lossy(&output.stderr);
        let said = said.trim_end();
        if said.is_empty() {
            return Error::Input(format!("{}: clang ended with {}", self.file, output.status));
        }
        let advice = if said.contains("-Werror,-Wgnu-folding-constant") {
            "a --param macro cannot give an array's size, an enumerator or a case label; give it \
             a value with -D instead"
        } else if said.contains("unknown target triple") {
            "clang does not know this target; name one like it with --target"
        } else if self.lacks_library(said) {
            "the target's C library is not installed; if the header is one of its own, say where \
             it is with `-- --sysroot=DIR` or `-- -isystem DIR`"
        } else {
            return Error::Compile(said.to_owned());
        };
        Error::Compile(format!("{said}\nnote: {advice}"))
    }
}

/// `clang` or, as some systems install only those, the newest `clang-N` on `PATH`.
fn find_clang() -> PathBuf {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let numbered = (14..40).rev().map(|version| format!("clang-{version}"));
    std::iter::once("clang".to_owned())
        .chain(numbered)
        .find(|name| std::env::split_paths(&path).any(|folder| folder.join(name).is_file()))
        .map_or_else(|| "clang".into(), PathBuf::from)
}
