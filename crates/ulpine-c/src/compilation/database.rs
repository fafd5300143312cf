//! Reads `compile_commands.json`. Its commands are only ever read, never run.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};
use serde::Deserialize;

use super::compiler::Compiler;
use super::{Compilation, Listing, Sifted, resolve};
use crate::source::{BYTE_ORDER_MARK, identity};
use crate::{Error, Options};

/// Response files may name one another, and so themselves.
const MAX_RESPONSE_FILES: u32 = 64;

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

/// What the warnings are to list.
#[derive(Default)]
struct Remarks {
    left_out: IndexSet<String>,
    repeated: IndexSet<String>,
    compilers: IndexSet<String>,
}

/// The C files that it lists or, if the options name some files or folders, those among them.
pub(super) fn read(path: &Path, options: &Options) -> Result<Listing, Error> {
    let wanted = &options.files;
    let path = if path.is_dir() { path.join("compile_commands.json") } else { path.to_owned() };
    let wrong = |problem: String| Error::Input(format!("{}: {problem}", path.display()));
    let bytes = fs::read(&path).map_err(|error| {
        wrong(format!("{error}; CMake writes it when given -DCMAKE_EXPORT_COMPILE_COMMANDS=ON"))
    })?;
    let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes);
    let entries: Vec<Entry> = serde_json::from_slice(bytes).map_err(|e| wrong(e.to_string()))?;
    let places: BTreeSet<_> = wanted.iter().map(identity).collect();
    let (mut files, mut matched) = (IndexMap::new(), BTreeSet::new());
    let mut remarks = Remarks::default();
    for (number, entry) in (1..).zip(&entries) {
        let folder = path.with_file_name("").join(&entry.directory);
        let file = resolve(&folder, &entry.file);
        let real = identity(&file);
        let selectors: Vec<_> = real.ancestors().filter_map(|place| places.get(place)).collect();
        if selectors.is_empty() && !wanted.is_empty() {
            continue;
        }
        let compilation = match entry.compilation(&folder, &file, options, &mut remarks) {
            Ok(Some(compilation)) => Ok(compilation),
            Err(problem) if has_c_name(&file) => {
                Err((file, wrong(format!("entry {number}: {problem}"))))
            }
            _ => continue,
        };
        matched.extend(selectors);
        match (files.get(&real), compilation) {
            (None, compilation) => drop(files.insert(real, compilation)),
            (Some(Ok(first)), Ok(again)) if first.flags != again.flags => {
                remarks.repeated.insert(again.path.display().to_string());
            }
            _ => {}
        }
    }
    if let Some(file) = wanted.iter().find(|file| !matched.contains(&identity(file))) {
        return Err(wrong(format!("no entry compiles {} as C", file.display())));
    }
    if files.is_empty() {
        return Err(wrong("no entry compiles a C file".to_owned()));
    }
    let remarks = [
        ("these flags are left out, as they are not for the analysis", remarks.left_out),
        ("these files are built in several ways, and only the first is analysed", remarks.repeated),
        (
            "these compilers are not known, so the host is taken as the target; give --target",
            remarks.compilers,
        ),
    ];
    let remarks = remarks.into_iter().filter(|(_, items)| !items.is_empty());
    let warning = |(what, items): (_, IndexSet<String>)| {
        format!("{}: {what}: {}", path.display(), Vec::from_iter(items).join(", "))
    };
    Ok(Listing { files: files.into_values().collect(), warnings: remarks.map(warning).collect() })
}

fn has_c_name(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "c")
}

impl Entry {
    /// `None` if it is in another language.
    fn compilation(
        &self,
        folder: &Path,
        file: &Path,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<Option<Compilation>, String> {
        let words = match (&self.arguments, &self.command) {
            (Some(arguments), _) => arguments.clone(),
            (None, Some(command)) => split(command).ok_or("`command` has an open quote")?,
            (None, None) => return Err("it has neither `arguments` nor `command`".to_owned()),
        };
        let words = with_responses(words, folder)?;
        let (compiler, arguments) = Compiler::of(&words, folder)?;
        let sifted = Sifted::new(arguments, folder);
        let by_name = has_c_name(file) && !compiler.is_for_cpp();
        if !sifted.language.map_or(by_name, |language| language == "c") {
            return Ok(None);
        }
        remarks.left_out.extend(sifted.left_out);
        let has_target = options.target.is_some() || sifted.target.is_some();
        remarks.compilers.extend(compiler.unknown_name().filter(|_| !has_target).map(String::from));
        let flags = compiler.implied_flags(has_target).into_iter().chain(sifted.kept).collect();
        let (target, family) = (sifted.target.or(compiler.target()), compiler.family());
        Ok(Some(Compilation {
            path: file.to_owned(),
            target,
            flags,
            family,
            ..Compilation::default()
        }))
    }
}

fn split(text: &str) -> Option<Vec<String>> {
    shlex::split(&text.replace("\r\n", "\n"))
}

/// Puts the words of each `@FILE` in its place.
fn with_responses(mut words: Vec<String>, folder: &Path) -> Result<Vec<String>, String> {
    for _ in 0..MAX_RESPONSE_FILES {
        let Some(at) = words.iter().position(|word| word.starts_with('@')) else {
            return Ok(words);
        };
        let path = folder.join(&words[at][1..]);
        let about = |problem: String| format!("the response file {}: {problem}", path.display());
        // A device or a pipe may never end.
        if !path.is_file() {
            return Err(about("there is no such file; build the project first".to_owned()));
        }
        let text = fs::read_to_string(&path).map_err(|error| about(error.to_string()))?;
        words.splice(at..=at, split(&text).ok_or_else(|| about("a quote is open".to_owned()))?);
    }
    Err(format!("it reads more than {MAX_RESPONSE_FILES} response files"))
}
