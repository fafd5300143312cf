//! Keeps a run from replacing a file that it reads.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use ulpine_clang::clang::{Clang, Edits, Unit};
use ulpine_clang::compilation::Compilation;
use ulpine_clang::listing::Listing;
use ulpine_ir::source::identity;

use crate::{Error, Options};

/// The files that a run would replace, with no links in their paths, and the option that names each.
pub(crate) struct Outputs(Vec<(PathBuf, &'static str)>);

/// The files that a rule for make names after its target.
fn prerequisites(rule: &str) -> Vec<String> {
    let rule =
        rule.replace("\\\n", " ").replace("\\ ", "\0").replace("\\#", "#").replace("$$", "$");
    rule.split_whitespace().skip(1).map(|name| name.replace('\0', " ")).collect()
}

impl Outputs {
    pub(crate) fn new(options: &Options, tests: Option<PathBuf>) -> Outputs {
        let report = options.output.clone().map(|path| (path, "--output"));
        let all = report.into_iter().chain(tests.map(|path| (path, "--out")));
        let existing = all.filter(|(path, _)| path.is_file());
        Outputs(existing.map(|(path, option)| (identity(path), option)).collect())
    }

    /// The sources, the database, the response files, the settings and the baseline.
    pub(crate) fn refuse_listed(&self, options: &Options, listing: &Listing) -> Result<(), Error> {
        self.refuse(listing.paths())?;
        // A database may list our own tests, which are still ours to replace.
        let report = Outputs::new(options, None);
        let given = [&options.settings.file, &options.clang, &options.baseline];
        report.refuse(listing.inputs.iter().chain(given.into_iter().flatten()))
    }

    pub(super) fn refuse_headers(&self, options: &Options, unit: &Unit) -> Result<(), Error> {
        self.refuse_embedded(options, &unit.compilation, &unit.user_files)?;
        self.refuse(unit.sources.names().chain(unit.user_files.iter().map(String::as_str)))
    }

    /// The run goes on without such a file, and writes its report.
    pub(super) fn refuse_headers_of_failed(
        &self,
        options: &Options,
        file: &Compilation,
    ) -> Result<(), Error> {
        let build = options.build();
        let clang = Clang::new(&build, file).ok().filter(|_| !self.0.is_empty());
        let clang = clang.filter(|clang| clang.preprocess(&Edits::default()).is_ok());
        let headers = clang.map(|clang| clang.user_files()).unwrap_or_default();
        self.refuse_embedded(options, file, &headers)?;
        self.refuse(headers)
    }

    /// What `#embed` reads is no header. Clang lists it only in a rule for make.
    fn refuse_embedded(
        &self,
        options: &Options,
        file: &Compilation,
        sources: &BTreeSet<String>,
    ) -> Result<(), Error> {
        let embeds = |name: &String| {
            fs::read(name).is_ok_and(|text| String::from_utf8_lossy(&text).contains("embed"))
        };
        if self.0.is_empty() || !sources.iter().any(embeds) {
            return Ok(());
        }
        let edits = Edits { flags: vec!["-M".to_owned(), "-MG".to_owned()], ..Edits::default() };
        self.refuse(prerequisites(&Clang::new(&options.build(), file)?.preprocess(&edits)?))
    }

    fn refuse(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(), Error> {
        for input in inputs.into_iter().filter(|_| !self.0.is_empty()) {
            let real = identity(&input);
            if let Some((_, option)) = self.0.iter().find(|(output, _)| *output == real) {
                return Err(Error::Input(format!(
                    "{}: this run reads it, and would overwrite it; choose another {option}",
                    input.as_ref().display()
                )));
            }
        }
        Ok(())
    }
}
