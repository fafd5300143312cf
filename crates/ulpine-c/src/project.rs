//! Reads all the files of a run, and links those that are for one target.

mod inputs;
mod near;
mod outputs;
mod ranges;
mod sequence;
mod validate;

use std::path::PathBuf;

use indexmap::IndexSet;
pub(crate) use outputs::Outputs;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use ulpine_analysis::check::{self, Wanted};
use ulpine_analysis::progress::{INTERRUPTED, Progress};
use ulpine_clang::clang::Clang;
use ulpine_clang::compilation::Compilation;
use ulpine_clang::configure::{self, Parsed, Request};
use ulpine_clang::listing::{Listing, with_note_on_cpp};
use ulpine_ir::range::Ranges;

use crate::question::Command;
use crate::statistics::{Phase, Phases};
use crate::{Error, Options};

/// The files for one target, with their goals planted.
pub(crate) type Loaded = configure::Loaded<check::Program>;

/// [`Parsed::new`], or what stands in for it.
pub(crate) type Parser<'a> = dyn Fn(&Request, &Compilation) -> Result<Parsed, Error> + Sync + 'a;

pub(crate) struct Project {
    /// The name of each file, read or not.
    pub files: IndexSet<String>,
    /// One for each target. There is none if no file could be read.
    pub programs: Vec<Loaded>,
    pub triples: IndexSet<String>,
    /// Those of the user's that apply to some function.
    pub assumptions: Vec<String>,
    pub warnings: Vec<String>,
    pub failures: Vec<Failure>,
}

/// A file that could not be analysed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Failure {
    pub file: String,
    pub message: String,
}

impl Project {
    pub(crate) fn load(
        options: &Options,
        listing: Listing,
        parser: &Parser,
        (command, wanted): (Command, &Wanted),
        outputs: &Outputs,
        progress: &Progress,
        phases: &Phases,
    ) -> Result<Project, Error> {
        let names = listing.paths().map(|path| path.display().to_string()).collect();
        let Listing { mut files, mut warnings, .. } = listing;
        files.retain(|file| {
            command == Command::Check || !file.as_ref().is_ok_and(|it| it.further_target.is_some())
        });
        let assumptions = options.all_assumptions();
        assumptions.iter().try_for_each(|assumption| assumption.validate())?;
        let ranges = options.all_ranges()?;
        let request = Request {
            options: &options.build(),
            testing: command == Command::Tests,
            assumptions: &assumptions,
            is_shared: files.len() > 1,
        };
        let parse = |file: &Result<Compilation, _>| {
            let file = file.as_ref().ok().filter(|_| !progress.is_stopped())?;
            tracing::info!(file = ?file.path, "parsing");
            let parsed = phases.measure(Phase::Parsing, || parser(&request, file));
            // Ctrl-C ends clang too.
            Some(parsed).filter(|got| got.is_ok() || !progress.is_stopped())
        };
        let (results, triples) = rayon::join(
            || files.par_iter().with_max_len(1).map(parse).collect::<Vec<_>>(),
            || triples(options, files.iter().flatten()),
        );
        let (mut parsed, mut errors) = (Vec::new(), Vec::new());
        for (file, result) in files.into_iter().zip(results) {
            match (file, result) {
                (_, Some(Ok(file))) => {
                    outputs.refuse_headers(options, &file.unit)?;
                    parsed.push(file);
                }
                (Ok(file), Some(Err(error))) => {
                    outputs.refuse_headers_of_failed(options, &file)?;
                    match &file.further_target {
                        Some(target) => warnings.push(format!(
                            "{} is not analysed for `{target}`: {error}",
                            file.path.display()
                        )),
                        None => errors.push((file.path, Some(with_note_on_cpp(error)))),
                    }
                }
                (Ok(file), None) => errors.push((file.path, None)),
                (Err((path, error)), _) => errors.push((path, Some(error))),
            }
        }
        let failures = failures(options, errors, parsed.is_empty())
            .map_err(|error| with_warnings(error, &warnings))?;
        if command == Command::Path {
            validate::put_path_first(&mut parsed)?;
        }
        let link = |files| {
            let lower = || -> Result<_, Error> {
                let mut loaded = configure::Loaded::new(files, request.testing)?;
                loaded.program.ranges =
                    Ranges::new(ranges.iter().map(|given| given.range.clone()).collect());
                loaded.program.fix_unwritten_statics();
                if options.public && request.options.functions.is_empty() {
                    loaded.program.keep_public_entries();
                }
                sequence::drive(loaded, options, failures.is_empty())
            };
            phases.measure(Phase::Lowering, || {
                lower().map(|it| it.map(|code| check::plant(code, wanted)))
            })
        };
        let programs = by_target(parsed).into_iter().map(link).collect::<Result<Vec<_>, _>>()?;
        if programs.len() > 1 {
            let count = programs.len();
            warnings
                .push(format!("the files are for {count} targets, and each is linked on its own"));
        }
        let mut project = Project {
            files: names,
            programs,
            triples,
            assumptions: Vec::new(),
            warnings,
            failures,
        };
        validate::functions(&project, options)?;
        validate::fails(&mut project, options)?;
        validate::assumptions(&mut project, &assumptions)?;
        ranges::validate(&mut project, options, &ranges)?;
        Ok(project)
    }
}

/// A file that clang cannot describe fails when it is parsed, with a better message.
fn triples<'c>(
    options: &Options,
    files: impl Iterator<Item = &'c Compilation>,
) -> IndexSet<String> {
    let (mut known, build) = (IndexSet::new(), options.build());
    let triple = |file: &Compilation| {
        let machine = (file.target.clone(), file.machine_flags());
        let clang = Clang::new(&build, file).ok().filter(|_| known.insert(machine))?;
        clang.triple().ok().filter(|triple| !triple.is_empty())
    };
    files.filter_map(triple).collect()
}

/// The files that failed, or with no error were not read, unless that is to end the run.
fn failures(
    options: &Options,
    mut errors: Vec<(PathBuf, Option<Error>)>,
    is_all: bool,
) -> Result<Vec<Failure>, Error> {
    let failure = |(path, error): &(PathBuf, Option<Error>)| Failure {
        file: path.display().to_string(),
        message: error.as_ref().map_or(INTERRUPTED.to_owned(), Error::to_string),
    };
    let failures: Vec<_> = errors.iter().map(failure).collect();
    // There is only one thing to say, as when clang is missing, and nothing to report.
    let is_general = is_all && failures.iter().all(|one| one.message == failures[0].message);
    match errors.iter_mut().find_map(|(_, error)| error.take()) {
        Some(first) if is_general || !options.keep_going => Err(first),
        _ => Ok(failures),
    }
}

/// There will be no report to hold the warnings, and they may name the cause.
fn with_warnings(error: Error, warnings: &[String]) -> Error {
    let lines = IndexSet::<&String>::from_iter(warnings).into_iter();
    let lines: String = lines.map(|warning| format!("\nwarning: {warning}")).collect();
    match error {
        Error::Compile(said) => Error::Compile(said + &lines),
        Error::Input(said) => Error::Input(said + &lines),
        other => other,
    }
}

fn by_target(files: Vec<Parsed>) -> Vec<Vec<Parsed>> {
    let mut groups: Vec<Vec<Parsed>> = Vec::new();
    for file in files {
        let fits = |group: &&mut Vec<Parsed>| {
            group[0].unit.target.links_with(&file.unit.target)
                && group[0].compilation.further_target == file.compilation.further_target
        };
        match groups.iter_mut().find(fits) {
            Some(group) => group.push(file),
            None => groups.push(vec![file]),
        }
    }
    groups
}
