//! The three questions that can be asked of C files.

use std::path::Path;

use ulpine_analysis::analysis::Context;
use ulpine_analysis::check::Wanted;
use ulpine_analysis::plan::{CallGraph, Task};
use ulpine_analysis::progress::Progress;
use ulpine_analysis::{Settings, plan};
use ulpine_clang::configure::{Parsed, Request};
use ulpine_clang::listing::Listing;

use crate::accept::Comments;
use crate::cache::Cache;
use crate::project::{Outputs, Project};
use crate::queries::QueryFolder;
use crate::question::{Command, Question};
use crate::report::{Baseline, Part};
use crate::statistics::{Phase, Phases};
use crate::suite::{Destination, Suite, TESTS};
use crate::tasks::{Results, Runner};
use crate::{Coverage, Error, Kind, Options, Report, deadline};

/// Enough for the deepest syntax tree that we accept. Only the part that is used is ever mapped.
const STACK_BYTES: usize = 256 << 20;

/// Looks for dead code, failing assertions and anomalies of the given kinds.
///
/// # Errors
///
/// If clang is missing, or the options do not fit the files. If clang rejects a file too, unless
/// [`Options::keep_going`] is set and there are others.
pub fn check(options: &Options, kinds: &[Kind]) -> Result<Report, Error> {
    let mut all = kinds.iter().chain(options.function_checks.values().flatten());
    if let Some(kind) = all.find(|kind| !Kind::CHECKS.contains(kind)) {
        return Err(Error::Input(format!("`{kind}` is not a kind that can be checked")));
    }
    ask(options, &Question { command: Command::Check, kinds, lines: &[], folder: None })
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
    ask(options, &Question { command: Command::Tests, kinds, lines: &[], folder: Some(folder) })
}

/// Looks for an input on which the one function of `options` passes these lines, in this order.
///
/// # Errors
///
/// As [`check`], unless there is one function, and if a line of its file holds no statement.
pub fn path(options: &Options, lines: &[u32]) -> Result<Report, Error> {
    if options.functions.len() != 1 || lines.is_empty() {
        return Err(Error::Input("a path needs one --function and some --lines".to_owned()));
    }
    ask(options, &Question { command: Command::Path, kinds: &[Kind::Path], lines, folder: None })
}

fn ask(options: &Options, question: &Question) -> Result<Report, Error> {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(options.jobs).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| {
        Error::Input(format!("cannot start the threads ({error}); try fewer --jobs"))
    })?;
    let (report, is_late) = deadline::within(options, |options| {
        let progress = Progress::new(options.progress.as_deref(), options.stop.as_deref());
        progress.watch(|| pool.install(|| answer(options, question, &progress)))
    });
    let mut report = report?;
    if is_late {
        report.blame_total_timeout();
    }
    Ok(report)
}

fn answer(options: &Options, question: &Question, progress: &Progress) -> Result<Report, Error> {
    let Question { command, kinds, lines, folder } = *question;
    let phases = Phases::default();
    let baseline = options.baseline.as_deref().filter(|_| command == Command::Check);
    let baseline = baseline.map(Baseline::read).transpose()?;
    let listing = phases.measure(Phase::Listing, || Listing::new(&options.build()))?;
    let outputs = Outputs::new(options, folder.map(|folder| folder.join(TESTS)));
    outputs.refuse_listed(options, &listing)?;
    let destination = folder.map(Destination::new).transpose()?;
    let queries = options.dump_queries.as_deref().map(QueryFolder::new).transpose()?;
    let extra = options.function_checks.values().flatten().filter(|_| command == Command::Check);
    let planted = kinds.iter().chain(extra).copied().collect();
    let testing = command == Command::Tests;
    let wanted = Wanted { kinds: planted, lines: lines.to_vec() };
    // A test is made from a run of the machine, which is not kept.
    let cache = options.cache.as_deref().filter(|_| !testing);
    let cache = cache.map(|folder| Cache::open(folder, options, question)).transpose()?;
    let parser = |request: &Request, file: &_| match &cache {
        Some(cache) => cache.parse(request, file),
        None => Parsed::new(request, file),
    };
    let project =
        Project::load(options, listing, &parser, (command, &wanted), &outputs, progress, &phases)?;
    let suite =
        destination.map(|place| Suite::new(&project, place, options)).transpose()?.flatten();
    let mut report = Report::new(command, options, &project);

    let &Options { unwind, libm_ulps, .. } = options;
    let settings = Settings {
        unwind,
        budget: options.budget(),
        libm_ulps,
        must_return: testing,
        keeps_queries: queries.is_some(),
    };
    let no_checks = Default::default();
    let by_name = if command == Command::Check { &options.function_checks } else { &no_checks };
    let graphs: Vec<_> =
        project.programs.iter().map(|loaded| CallGraph::new(&loaded.program)).collect();
    let (mut programs, mut tasks) = (Vec::new(), Vec::new());
    for (number, (loaded, calls)) in project.programs.iter().zip(&graphs).enumerate() {
        let (comments, complaints) = match command {
            Command::Check => Comments::read(loaded, &wanted.kinds),
            _ => Default::default(),
        };
        report.add(Vec::new(), complaints);
        programs.push((
            Context { program: &loaded.program, calls, settings: &settings, progress },
            comments,
        ));
        // A path is in the program that has its function.
        if !loaded.program.entries.is_empty() {
            let own = phases.measure(Phase::Planning, || {
                plan::tasks(&loaded.program, calls, &settings, kinds, by_name)
            });
            tasks.extend(own.into_iter().map(|task| (number, task)));
        }
    }
    if let Some(shard) = options.shard {
        let size = |(number, task): &(usize, Task)| task.size(&project.programs[*number].program);
        let sizes: Vec<_> = tasks.iter().map(size).collect();
        let mut run = crate::shard::digest(&project, options, &report, (kinds, lines), &sizes);
        run.extend(baseline.iter().map(|baseline| &*baseline.digest));
        report.shard = Some(Part { number: shard.number, of: shard.of, run });
        let mut is_ours = crate::shard::share(&sizes, shard).into_iter();
        tasks.retain(|_| is_ours.next() == Some(true));
    }
    progress.expect(tasks.iter().map(|(_, task)| task.probes().len()).sum());

    // Nor are the queries kept.
    let kept = cache.iter().filter(|_| queries.is_none());
    let verdicts = kept.flat_map(|cache| project.programs.iter().map(|it| cache.verdicts(it)));
    let runner = Runner {
        verdicts: phases.measure(Phase::Planning, || verdicts.collect()),
        project: &project,
        programs: &programs,
        suite: suite.as_ref(),
        queries,
        phases: &phases,
    };
    let Results { goals, warnings, tests, reused } = match options.total_timeout {
        Some(_) => runner.round_by_round(&tasks)?,
        None => runner.one_by_one(&tasks)?,
    };
    report.add(goals, warnings);
    if let Some(baseline) = &baseline {
        report.compare(baseline);
        // `new` orders the goals that differ in nothing else.
        report.add(Vec::new(), Vec::new());
    }
    if let Some(suite) = suite {
        let (written, warnings) =
            phases.measure(Phase::Reporting, || suite.write(options, tests, progress))?;
        report.tests = Some(written);
        report.add(Vec::new(), warnings);
    }
    report.interrupted = progress.is_stopped();
    if let Some(tell) = &options.statistics {
        report.counts().for_each(|(name, count)| tell(name, count as u64));
        if let Some(cache) = &cache {
            tell("cached-files", cache.reused_files());
            tell("cached-goals", reused as u64);
        }
        phases.milliseconds(&progress.timings).iter().for_each(|(name, time)| tell(name, *time));
    }
    Ok(report)
}
