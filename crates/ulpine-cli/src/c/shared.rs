//! The arguments that the C commands share.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use ulpine_c::{Contract, Error, Library, Options, Param, Report, Shard, Subnormals};

use super::log::Log;
use super::output::Output;
use super::signals::Signals;
use crate::arguments::{seconds, work};
use crate::failure::Failure;
use crate::statistics;

const CONFIG: &str = "ulpine.toml";

#[derive(clap::Args)]
pub(super) struct Shared {
    /// The C files, which are linked to one another; with -p, the files or folders to take from it
    #[arg(value_name = "FILE.c")]
    files: Vec<PathBuf>,
    /// Take files and flags from DIR/compile_commands.json
    #[arg(short = 'p', value_name = "DIR")]
    database: Option<PathBuf>,
    /// The project's settings [default: the nearest ulpine.toml, here or in a parent folder]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Start from this function; repeatable [default: each function that the files define]
    #[arg(long, value_name = "NAME")]
    function: Vec<String>,
    /// A precondition over parameters, globals and --param macros; repeatable
    #[arg(long, value_name = "C EXPR", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// The range of the inputs that a pattern names, as in 'k->q[*]=-1..1'; repeatable
    #[arg(long, value_name = "PATTERN=LO..HI", allow_hyphen_values = true)]
    range: Vec<String>,
    /// Start only from functions with external linkage, and judge a static one by its callers
    #[arg(long)]
    public: bool,
    /// A call of this function is a failed assertion, and does not return; repeatable
    #[arg(long, value_name = "NAME")]
    fails: Vec<String>,
    /// Run this function once, from the static initialisers, before the steps
    #[arg(long, value_name = "NAME")]
    init: Option<String>,
    /// Run any sequence of these functions, for ever, on one state; repeatable
    #[arg(long, value_name = "NAME")]
    step: Vec<String>,
    /// Treat a configuration macro as an unknown finite constant of this C type; repeatable
    #[arg(long, value_name = "NAME:TYPE")]
    param: Vec<Param>,
    /// Unroll at most this often each loop whose end depends on the inputs [default: 1024]
    #[arg(long, value_name = "N")]
    unwind: Option<u32>,
    /// Take sin, exp and their kin to be within this many ULPs of the right result [default: 3]
    #[arg(long, value_name = "N")]
    libm_ulps: Option<u32>,
    /// Whose accuracy a proof assumes: glibc, musl, newlib and so on [default: the toolchain's]
    #[arg(long, value_name = "NAME")]
    libm: Option<Library>,
    /// May a*b+c be fused: never, within an expression, or across statements [default: as built]
    #[arg(long, value_name = "off|on|fast")]
    contract: Option<Contract>,
    /// What becomes of subnormal operands and results [default: keep, unless the build flushes]
    #[arg(long, value_name = "keep|flush|either")]
    subnormals: Option<Subnormals>,
    /// Take an attribute, pragma or flag that Ulpine does not know as changing nothing; repeatable
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    ignore: Vec<String>,
    /// Call a goal unknown once this long is spent on it [default: 10, or no limit with --work]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Call a goal unknown after this much work, whatever the machine and its load; 1e9 is about 1 s
    #[arg(long, value_name = "N", value_parser = work)]
    work: Option<u64>,
    /// End the whole run after this long, with the cheap goals done first, and report what it has
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    total_timeout: Option<Duration>,
    /// Decide this many goals at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Do only the Kth of N parts of the work; `ulpine merge` joins the reports
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Count only the findings that are not in this earlier report
    #[arg(long, value_name = "REPORT.json")]
    baseline: Option<PathBuf>,
    /// Keep verdicts in this folder, and reuse those whose code and options have not changed
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Show each finding in full in text and HTML, and fold none
    #[arg(long)]
    show_all: bool,
    /// The target to analyse for [default: clang's]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// The clang to run [default: the one on PATH]
    #[arg(long, value_name = "PROGRAM")]
    clang: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    /// Print counts of the goals and the time of each phase to standard error
    #[arg(long)]
    stats: bool,
    /// Write the last query about each goal to this folder, as SMT-LIB
    #[arg(long, value_name = "DIR")]
    dump_queries: Option<PathBuf>,
    #[command(flatten)]
    log: Log,
    /// Flags for clang: -I, -D, -std, -m32 and so on
    #[arg(last = true, value_name = "FLAGS")]
    flags: Vec<String>,
}

impl Shared {
    pub(super) fn run(
        &self,
        analyse: impl FnOnce(Options) -> Result<Report, Error>,
    ) -> Result<ExitCode, Failure> {
        let start = Instant::now();
        let is_logging = self.log.start();
        let mut options = self.options()?;
        self.output.prepare()?;
        // The bar would draw over the log.
        let bar = if is_logging { ProgressBar::hidden() } else { progress_bar() };
        let drawn = bar.clone();
        options.progress = Some(Arc::new(move |done, known| {
            drawn.set_length(known);
            drawn.set_position(done);
        }));
        let (sender, counts) = mpsc::channel();
        options.statistics = Some(Arc::new(move |name, count| {
            let _ = sender.send((name.to_owned(), count));
        }));
        let signals = Signals::catch()?;
        options.stop = Some(signals.caught());
        let outcome = analyse(options);
        drop(signals);
        bar.finish_and_clear();
        let report = match outcome {
            // Clang's diagnostics have their own `error:`, after the place.
            Err(Error::Compile(diagnostics)) => {
                let _ = writeln!(io::stderr(), "{diagnostics}");
                return Ok(ExitCode::from(2));
            }
            outcome => outcome?,
        };
        let status = self.output.deliver(&report)?;
        if self.stats {
            // A standard error that is closed must not change the status.
            let _ = statistics::print(counts.try_iter(), start);
        }
        Ok(status)
    }

    /// The command line adds to the lists of the project's settings, and overrides the rest.
    fn options(&self) -> Result<Options, Error> {
        let here = std::env::current_dir().unwrap_or_default();
        let nearest = || here.ancestors().map(|folder| folder.join(CONFIG)).find(|at| at.is_file());
        let mut options = match self.config.clone().or_else(nearest) {
            Some(path) => Options::from_config(path)?,
            None => Options::new(&self.files),
        };
        if !self.files.is_empty() || self.database.is_some() {
            options.files.clone_from(&self.files);
        }
        options.database = self.database.clone().or(options.database);
        options.functions.clone_from(&self.function);
        options.assumptions.clone_from(&self.assume);
        options.ranges.extend_from_slice(&self.range);
        options.public |= self.public;
        options.fails.extend_from_slice(&self.fails);
        options.init = self.init.clone().or(options.init);
        options.steps.extend_from_slice(&self.step);
        options.baseline = self.baseline.clone().or(options.baseline);
        options.cache = self.cache.clone().or(options.cache);
        options.show_all |= self.show_all;
        options.params.retain(|old| self.param.iter().all(|new| new.name() != old.name()));
        options.params.extend_from_slice(&self.param);
        options.unwind = self.unwind.unwrap_or(options.unwind);
        options.libm_ulps = self.libm_ulps.unwrap_or(options.libm_ulps);
        options.libm = self.libm.or(options.libm);
        options.contract = self.contract.or(options.contract);
        options.subnormals = self.subnormals.or(options.subnormals);
        options.ignore.extend_from_slice(&self.ignore);
        options.timeout = self.timeout.unwrap_or(options.timeout);
        options.keep_timeout |= self.timeout.is_some();
        options.work = self.work.or(options.work);
        options.total_timeout = self.total_timeout.or(options.total_timeout);
        options.dump_queries = self.dump_queries.clone().or(options.dump_queries);
        options.jobs = self.jobs.map_or(0, NonZeroUsize::get);
        options.shard = self.shard;
        options.target = self.target.clone().or(options.target);
        options.clang.clone_from(&self.clang);
        options.flags.extend_from_slice(&self.flags);
        options.output = self.output.file().map(Into::into);
        options.keep_going = true;
        Ok(options)
    }
}

/// It draws nothing unless standard error is a terminal.
fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} goals, {elapsed}");
    let bar =
        ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(Duration::from_millis(250));
    bar
}
