//! From witnesses to a C file of tests.

mod case;
mod harness;
mod literal;
mod namespace;
mod select;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::{Component, Path, PathBuf};

pub(crate) use namespace::Namespace;
pub(crate) use select::Selection;

use crate::analysis::Analysis;
use crate::clang::{Clang, Edits};
use crate::ir::Global;
use crate::report::Tests;
use crate::{Error, Options, Report};
use case::Case;

/// The tests of one source file, and what they need in order to link.
pub(crate) struct File {
    cases: Vec<Case>,
    /// The new name of each definition that would clash.
    renamed: BTreeMap<String, String>,
    macros: BTreeSet<String>,
    /// The macros that must not reach the next file.
    leaking_macros: BTreeSet<String>,
    /// The functions and variables that it gives to the others.
    defined: BTreeSet<String>,
    /// The variables that it uses and leaves to another file.
    external: Vec<String>,
    /// The functions likewise, and the variables that we cannot define.
    missing: Vec<String>,
    /// For each variable that only a function declares, a declaration that the tests can see.
    local_externs: BTreeMap<String, String>,
    inline_only: Vec<String>,
    /// The name and result type of each `__VERIFIER_nondet` function.
    draws: Vec<(String, String)>,
}

impl File {
    pub(crate) fn new(analysis: &Analysis, selection: &Selection, namespace: Namespace) -> File {
        let program = analysis.program;
        let (names, renamed) = (namespace.names(), namespace.renamed());
        let sized = |name: &String| {
            program.globals.iter().find(|g| g.name == *name && program.types.size(&g.ty).is_some())
        };
        let hidden = names.imported.difference(&names.declared).filter_map(sized);
        let local_externs: BTreeMap<_, _> =
            hidden.filter_map(|g| Some((g.name.clone(), extern_declaration(g)?))).collect();
        let can_define = |name: &String| {
            local_externs.contains_key(name)
                || (names.declared.contains(name) && sized(name).is_some())
        };
        let (external, others): (Vec<_>, Vec<_>) =
            names.imported.iter().cloned().partition(can_define);
        let inline_only = program.functions.iter().filter(|function| function.inline_only);
        File {
            cases: selection
                .tests
                .iter()
                .map(|test| Case::new(&analysis.searches[test.search].entry, test, names))
                .collect(),
            macros: names.macros.keys().cloned().collect(),
            leaking_macros: namespace.leaking_macros(),
            defined: names
                .exported
                .iter()
                .filter(|name| !renamed.contains_key(*name))
                .cloned()
                .collect(),
            external,
            missing: program.missing.iter().cloned().chain(others).collect(),
            inline_only: inline_only
                .map(|f| renamed.get(&f.name).unwrap_or(&f.name).clone())
                .collect(),
            renamed,
            local_externs,
            draws: program
                .draws
                .iter()
                .map(|(name, ty)| (name.clone(), ty.spelling.to_string()))
                .collect(),
        }
    }
}

/// `None` for a constant, which no test names.
fn extern_declaration(Global { name, ty, .. }: &Global) -> Option<String> {
    let qualifier = if ty.volatile || ty.innermost().volatile { "volatile " } else { "" };
    let declared = literal::declaration(ty, &format!("{qualifier}{name}"));
    (!ty.is_constant()).then(|| format!("\nextern {declared};\n"))
}

/// Where the tests go. It is checked before the analysis, so that a slip costs no time.
pub(crate) struct Destination {
    folder: PathBuf,
    /// How `tests.c` names each source file, with its quotes or angle brackets.
    includes: Vec<String>,
}

impl Destination {
    pub(crate) fn new(options: &Options, folder: &Path) -> Result<Destination, Error> {
        let canonical = |path: &Path| path.canonicalize().map_err(Error::io(path));
        let sources =
            options.files.iter().map(|file| canonical(file)).collect::<Result<Vec<_>, _>>()?;
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        let (here, out) = (canonical(Path::new("."))?, canonical(folder)?);
        if sources.contains(&out.join("tests.c")) {
            return Err(Error::Input(
                "the tests would overwrite a file under test; choose another --out".to_owned(),
            ));
        }
        let includes =
            sources.iter().map(|source| include(source, &out, &here)).collect::<Result<_, _>>()?;
        Ok(Destination { folder: folder.to_owned(), includes })
    }

    pub(crate) fn write(
        &self,
        options: &Options,
        files: &[File],
        report: &mut Report,
    ) -> Result<(), Error> {
        let path = self.folder.join("tests.c");
        let (text, warnings) = harness::write(files, &self.includes);
        let write = || {
            // The usual permissions, where a temporary file's would be private.
            let create = |path: &Path| std::fs::File::create_new(path);
            let mut file = tempfile::Builder::new().make_in(&self.folder, create)?;
            file.write_all(text.as_bytes())?;
            file.persist(&path).map(drop).map_err(|failure| failure.error)
        };
        write().map_err(Error::io(&path))?;
        let cases = files.iter().flat_map(|file| &file.cases);
        let configurations: BTreeSet<_> = cases.map(|case| &case.params).collect();
        for configuration in 1..=configurations.len().max(1) {
            compile(options, &path, configuration)?;
        }
        report.add(Vec::new(), warnings);
        let count = files.iter().map(|file| file.cases.len()).sum();
        report.tests = Some(Tests { file: path.display().to_string(), count });
        Ok(())
    }
}

/// Sources can clash in more ways than we can work around, so clang has the last word.
fn compile(options: &Options, path: &Path, configuration: usize) -> Result<(), Error> {
    let edits = Edits {
        flags: vec![format!("-DULPINE_CONFIGURATION={configuration}")],
        ..Edits::default()
    };
    Clang::new(options, path)?.accept(&edits).map_err(|error| {
        let way_out = match options.files.len() {
            1 => "leave out the function at fault by naming the others with --function",
            _ => {
                "it includes all the sources, so if they clash, write the tests of each on its own"
            }
        };
        Error::Compile(format!("{} does not compile; {way_out}\n{error}", path.display()))
    })
}

/// Inside the working folder the path is relative, so that the tests can move with their project.
fn include(source: &Path, out: &Path, here: &Path) -> Result<String, Error> {
    let shared = source.components().zip(out.components()).take_while(|(a, b)| a == b).count();
    let up = out.components().skip(shared).map(|_| Component::ParentDir);
    let relative: PathBuf = up.chain(source.components().skip(shared)).collect();
    let is_local = source.starts_with(here) && out.starts_with(here);
    // A header's name has no escapes, so the path must do without the character that ends it.
    let spell = |path: &Path, open: char, close: char| {
        let text = path.to_str().filter(|text| !text.contains([close, '\n', '\r']))?;
        Some(format!("{open}{text}{close}"))
    };
    let spelled = spell(if is_local { &relative } else { source }, '"', '"')
        .or_else(|| spell(source, '<', '>'));
    spelled.ok_or_else(|| {
        Error::Input(format!("{}: C cannot #include a file with this path", source.display()))
    })
}
