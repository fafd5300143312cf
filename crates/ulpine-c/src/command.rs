//! The three questions that can be asked of C files.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;

use crate::analysis::Analysis;
use crate::clang::Clang;
use crate::configure::Loaded;
use crate::lower::Wanted;
use crate::progress::Progress;
use crate::report::{self, Command};
use crate::suite::{self, Namespace, Selection};
use crate::{Coverage, Error, Kind, Options, Report};

/// Enough for the deepest syntax tree that we accept. Only the part that is used is ever mapped.
const STACK_BYTES: usize = 256 << 20;

/// Looks for dead code, failing assertions and anomalies of the given kinds.
///
/// # Errors
///
/// If clang is missing or rejects a file, or if the options do not fit the files.
pub fn check(options: &Options, kinds: &[Kind]) -> Result<Report, Error> {
    if let Some(kind) = kinds.iter().find(|kind| !Kind::CHECKS.contains(kind)) {
        return Err(Error::Input(format!("`{kind}` is not a kind that can be checked")));
    }
    Ok(analyse(options, Command::Check, kinds, &[])?.0)
}

/// Finds inputs that cover the code, and writes `tests.c` in `folder` to run them.
///
/// # Errors
///
/// As [`check`], and if the file cannot be written or would not compile.
pub fn tests(options: &Options, coverage: Coverage, folder: &Path) -> Result<Report, Error> {
    let kinds: &[_] = match coverage {
        Coverage::Statement => &[Kind::Statement],
        Coverage::Branch => &[Kind::Statement, Kind::Branch],
        Coverage::Mcdc => &[Kind::Statement, Kind::Branch, Kind::Mcdc],
    };
    let destination = suite::Destination::new(options, folder)?;
    let (mut report, files) = analyse(options, Command::Tests, kinds, &[])?;
    destination.write(options, &files, &mut report)?;
    Ok(report)
}

/// Looks for an input on which the one function of `options` passes these lines, in this order.
///
/// # Errors
///
/// As [`check`], unless there is one file and one function, and if a line holds no statement.
pub fn path(options: &Options, lines: &[u32]) -> Result<Report, Error> {
    if options.files.len() != 1 || options.functions.len() != 1 || lines.is_empty() {
        return Err(Error::Input(
            "a path needs one file, one --function and some --lines".to_owned(),
        ));
    }
    Ok(analyse(options, Command::Path, &[Kind::Path], lines)?.0)
}

fn analyse(
    options: &Options,
    command: Command,
    kinds: &[Kind],
    lines: &[u32],
) -> Result<(Report, Vec<suite::File>), Error> {
    let first = options
        .files
        .first()
        .ok_or_else(|| Error::Input("there is no file to analyse".to_owned()))?;
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(options.jobs).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| {
        Error::Input(format!("cannot start the threads ({error}); try fewer --jobs"))
    })?;
    let wrapping =
        options.flags.iter().rfind(|flag| matches!(flag.as_str(), "-fwrapv" | "-fno-wrapv"));
    let wrapping = wrapping.is_some_and(|flag| flag == "-fwrapv");
    let wanted = Wanted { kinds: kinds.iter().copied().collect(), lines: lines.to_vec(), wrapping };
    pool.install(|| {
        let load = || {
            options
                .files
                .par_iter()
                .map(|file| Loaded::new(options, file, &wanted, command))
                .collect::<Vec<_>>()
        };
        let (files, triple) = rayon::join(load, || Clang::new(options, first)?.triple());
        let files = files.into_iter().collect::<Result<Vec<_>, _>>()?;
        validate(options, &files)?;
        let mut report = Report::new(command, options, &triple?, &files, wrapping);
        let progress = Progress::new(options);
        let analyse_file = |(position, loaded)| {
            let namespace = Namespace::new(&files, position);
            let mut analysis = Analysis::run(loaded, options, command == Command::Tests, &progress);
            let selection =
                (command == Command::Tests).then(|| Selection::new(&mut analysis, namespace));
            let tests = selection
                .as_ref()
                .map(|selection| suite::File::new(&analysis, selection, namespace));
            (report::goals(&analysis, selection.as_ref()), tests, analysis.warnings)
        };
        let mut tests = Vec::new();
        for (goals, file, warnings) in
            files.par_iter().enumerate().map(analyse_file).collect::<Vec<_>>()
        {
            report.add(goals, warnings);
            tests.extend(file);
        }
        Ok((report, tests))
    })
}

/// An option that fits nothing is more likely a slip than a wish.
fn validate(options: &Options, files: &[Loaded]) -> Result<(), Error> {
    let entries =
        || files.iter().flat_map(|file| file.entries.iter().map(move |entry| (file, *entry)));
    let found: BTreeSet<_> =
        entries().map(|(file, entry)| &file.program.functions[entry.0].name).collect();
    if let Some(name) = options.functions.iter().find(|name| !found.contains(name)) {
        let functions = files.iter().flat_map(|file| &file.program.functions);
        let own = functions
            .filter(|f| f.span.file == 0 && !f.name.is_empty() && !f.name.starts_with("__"));
        let own: Vec<_> = own.map(|function| &*function.name).take(20).collect();
        let hint = if own.is_empty() {
            String::new()
        } else {
            format!("; try one of: {}", own.join(", "))
        };
        return Err(Error::Input(format!("no function named `{name}` is defined{hint}")));
    }
    if found.is_empty() {
        return Err(Error::Input("no function is defined in the files given".to_owned()));
    }
    let used: BTreeSet<_> =
        entries().flat_map(|(file, entry)| file.given_assumptions(entry)).collect();
    if let Some((_, unused)) =
        options.assumptions.iter().enumerate().find(|(number, _)| !used.contains(number))
    {
        return Err(Error::Input(format!(
            "--assume '{unused}': no one function has all the names in it"
        )));
    }
    if let Some((file, line)) =
        files.iter().find_map(|file| Some((file, file.empty_lines.first()?)))
    {
        let name = file.program.sources.name(0);
        return Err(Error::Input(format!(
            "{name}:{line}: no statement or condition begins on this line"
        )));
    }
    Ok(())
}
