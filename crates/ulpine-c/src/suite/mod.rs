//! From witnesses to a C file of tests.

mod case;
mod harness;
mod literal;
mod select;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Component, Path, PathBuf};

pub(crate) use select::Selection;

use crate::analysis::Analysis;
use crate::ir::{Effects, FunctionId, Role};
use crate::report::Tests;
use crate::{Error, Options, Report};
use case::Case;

/// The tests of one source file, and what they need in order to link.
pub(crate) struct File {
    cases: Vec<Case>,
    /// Its functions and variables.
    defined: BTreeSet<String>,
    /// The variables that it uses and leaves to another file.
    external: Vec<String>,
    /// The functions likewise.
    missing: Vec<String>,
    inline_only: Vec<String>,
    /// The name and result type of each `__VERIFIER_nondet` function.
    draws: Vec<(String, String)>,
}

impl File {
    pub(crate) fn new(analysis: &Analysis, selection: &Selection) -> File {
        let program = analysis.program;
        let used = Effects::of_calls(program, (0..program.functions.len()).map(FunctionId)).globals;
        let variables = used.iter().map(|id| &program.globals[id.0]);
        let variables =
            variables.filter(|g| matches!(g.role, Role::Variable | Role::Constant) && !g.system);
        let (own, external): (Vec<_>, Vec<_>) =
            variables.partition(|global| global.initialiser.is_some());
        let functions = || program.functions.iter();
        File {
            cases: selection
                .tests
                .iter()
                .map(|test| Case::new(&analysis.searches[test.search].entry, test))
                .collect(),
            defined: functions()
                .map(|f| f.name.clone())
                .chain(own.iter().map(|g| g.name.clone()))
                .collect(),
            external: external
                .iter()
                .filter(|g| program.types.size(&g.ty).is_some())
                .map(|g| g.name.clone())
                .collect(),
            missing: program.missing.clone(),
            inline_only: functions().filter(|f| f.inline_only).map(|f| f.name.clone()).collect(),
            draws: program
                .draws
                .iter()
                .map(|(name, ty)| (name.clone(), ty.spelling.to_string()))
                .collect(),
        }
    }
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

    pub(crate) fn write(&self, files: &[File], report: &mut Report) -> Result<(), Error> {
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
        report.add(Vec::new(), warnings);
        let count = files.iter().map(|file| file.cases.len()).sum();
        report.tests = Some(Tests { file: path.display().to_string(), count });
        Ok(())
    }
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
