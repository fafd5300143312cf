//! Reads `compile_commands.json`. Its commands are only ever read, never run.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};
use serde::Deserialize;
use ulpine_ir::Error;
use ulpine_ir::source::identity;

use super::command::{self, Quoting};
use super::language::{self, Language};
use super::{Listing, stage};
use crate::Build;
use crate::compilation::{Compilation, Compiler, Sifted, resolve};

/// A warning names at most this many files.
const MAX_NAMED: usize = 8;

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

/// What an entry says.
struct Invocation {
    language: Language,
    compilation: Compilation,
    /// It is the command that a driver gave to its front end.
    is_stage: bool,
}

/// The C files that it lists or, if the options name some files or folders, those among them.
pub(super) fn read(path: &Path, options: &Build) -> Result<Listing, Error> {
    let wanted = &options.files;
    let path = if path.is_dir() { path.join("compile_commands.json") } else { path.to_owned() };
    let wrong = |problem: String| Error::Input(format!("{}: {problem}", path.display()));
    let advice = "; CMake writes it when given -DCMAKE_EXPORT_COMPILE_COMMANDS=ON";
    let text = command::text_of(&path)
        .map_err(|problem| wrong(problem + if path.exists() { "" } else { advice }))?;
    let entries: Vec<Entry> = serde_json::from_str(&text).map_err(|e| wrong(e.to_string()))?;
    let places: BTreeSet<_> = wanted.iter().map(identity).collect();
    let (mut builds, mut matched) = (IndexMap::<_, Vec<_>>::new(), BTreeSet::new());
    let (mut inputs, mut in_cpp) = (vec![path.clone()], IndexSet::new());
    for (number, entry) in (1..).zip(&entries) {
        let folder = path.with_file_name("").join(&entry.directory);
        let file = resolve(&folder, &entry.file);
        let real = identity(&file);
        inputs.push(file.clone());
        let selectors: Vec<_> = real.ancestors().filter_map(|place| places.get(place)).collect();
        if selectors.is_empty() && !wanted.is_empty() {
            continue;
        }
        let build = entry.build(&folder, &file, options, &mut inputs);
        let by_name = || Language::of(&file, &Sifted::default(), false);
        match build.as_ref().map_or_else(|_| by_name(), |build| build.language) {
            Language::C => {
                matched.extend(selectors);
                let failure = |problem| (file, wrong(format!("entry {number}: {problem}")));
                builds.entry(real).or_default().push(build.map_err(failure));
            }
            Language::Cpp => drop(in_cpp.insert(file)),
            Language::Other => {}
        }
    }
    let cpp_under = |place: &Path| in_cpp.iter().find(|file| identity(file).starts_with(place));
    if let Some(file) = wanted.iter().find(|file| !matched.contains(&identity(file))) {
        let absent = || wrong(format!("no entry compiles {} as C", file.display()));
        return Err(cpp_under(&identity(file)).map_or_else(absent, |it| language::refusal(it)));
    }
    if builds.is_empty() {
        let absent = || wrong("no entry compiles a C file".to_owned());
        return Err(in_cpp.first().map_or_else(absent, |it| language::refusal(it)));
    }
    let mut repeated = IndexSet::new();
    let files = builds
        .into_values()
        .flat_map(|all| one_for_each_target(all, options, &mut repeated))
        .collect();
    let remarks = [
        (
            "these files are built in several ways, and only the first is analysed, by `check` for each target",
            repeated,
        ),
        ("these files are left out, as C++ is not read", in_cpp),
    ];
    let remarks = remarks.iter().filter(|(_, files)| !files.is_empty());
    let warnings =
        remarks.map(|(what, files)| format!("{}: {what}: {}", path.display(), list(files)));
    Ok(Listing { files, warnings: warnings.collect(), inputs })
}

fn list(files: &IndexSet<PathBuf>) -> String {
    let names: Vec<_> = files.iter().take(MAX_NAMED).map(|it| it.display().to_string()).collect();
    match files.len() - names.len() {
        0 => names.join(", "),
        rest => format!("{} and {rest} more", names.join(", ")),
    }
}

/// Of a file's builds, of which there is at least one, the first for each target. Notes the file if
/// they differ.
fn one_for_each_target<E>(
    mut builds: Vec<Result<Invocation, E>>,
    options: &Build,
    repeated: &mut IndexSet<PathBuf>,
) -> Vec<Result<Compilation, E>> {
    let is_stage = |build: &Result<Invocation, E>| build.as_ref().is_ok_and(|build| build.is_stage);
    if !builds.iter().all(is_stage) {
        builds.retain(|build| !is_stage(build));
    }
    let mut first = match builds.remove(0) {
        Ok(build) => build.compilation,
        Err(error) => return vec![Err(error)],
    };
    let target = |it: &Compilation| {
        let triple = options.target.iter().chain(&it.target).chain(&it.compiler.target).take(1);
        let words = triple.chain(it.listed.iter().filter(|flag| flag.starts_with("-m")));
        Vec::from_iter(words.cloned()).join(" ")
    };
    let key = |it: &Compilation| {
        let Compiler { dialect, version, .. } = it.compiler.clone();
        (it.listed.clone(), it.doubts.clone(), target(it), dialect, version)
    };
    if builds.iter().any(|it| it.as_ref().map_or(true, |it| key(&it.compilation) != key(&first))) {
        repeated.insert(first.path.clone());
        first.assumptions.push(
            "a file with several entries is built as its first for the target says".to_owned(),
        );
    }
    let mut targets = IndexSet::from([target(&first)]);
    let others = builds.into_iter().flatten().map(|build| build.compilation);
    let others = others.filter(|other| targets.insert(target(other)));
    let others = others.map(|other| Compilation { further_target: Some(target(&other)), ..other });
    std::iter::once(first).chain(others).map(Ok).collect()
}

impl Entry {
    /// Notes in `inputs` the response files that it reads.
    fn build(
        &self,
        folder: &Path,
        file: &Path,
        options: &Build,
        inputs: &mut Vec<PathBuf>,
    ) -> Result<Invocation, String> {
        let words = match (&self.arguments, &self.command) {
            (Some(arguments), _) => arguments.clone(),
            (None, Some(command)) => {
                command::split(command, Quoting::Command).ok_or("`command` has an open quote")?
            }
            (None, None) => return Err("it has neither `arguments` nor `command`".to_owned()),
        };
        let words = command::with_responses(words, folder, inputs)?;
        let (compiler, arguments) = Compiler::of(&words, folder)?;
        let is_stage = stage::is_clangs(arguments) || compiler.name == "cc1";
        let sifted = match is_stage {
            true => Sifted::new(&stage::as_drivers(arguments), folder),
            false => Sifted::new(arguments, folder),
        };
        let language = Language::of(file, &sifted, compiler.is_for_cpp());
        let mut compilation = Compilation {
            target: sifted.target,
            listed: sifted.kept,
            family: compiler.family(),
            compiler,
            ..Compilation::new(file, options)
        };
        sifted.left_out.iter().for_each(|flag| compilation.doubt_flag(flag));
        // A flag that is quoted or pasted wrongly looks like the name of a file.
        let is_flag = |word: &&String| {
            word.trim_start_matches(['\'', '\u{a0}', '\u{feff}']).starts_with(['-', '–', '—'])
        };
        for word in sifted.operands.iter().filter(is_flag) {
            compilation.doubt(word, format!("the stray word `{word}` in the command"));
        }
        Ok(Invocation { language, compilation, is_stage })
    }
}
