//! The arguments, output and exit status that the C commands share.

use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use ulpine_c::{Error, Options, Param, Report};

use crate::arguments::seconds;
use crate::failure::Failure;

#[derive(clap::Args)]
pub(super) struct Shared {
    /// The C files
    #[arg(value_name = "FILE.c", required = true)]
    files: Vec<PathBuf>,
    /// Start from this function; repeatable [default: each function that the files define]
    #[arg(long, value_name = "NAME")]
    function: Vec<String>,
    /// A precondition over parameters, globals and --param macros; repeatable
    #[arg(long, value_name = "C EXPR", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Treat a configuration macro as an unknown finite constant of this C type; repeatable
    #[arg(long, value_name = "NAME:TYPE")]
    param: Vec<Param>,
    /// Unroll this often each loop whose end depends on the inputs
    #[arg(long, value_name = "N", default_value_t = 64)]
    unwind: u32,
    /// Call a goal unknown once the solver has spent this long on it
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// Decide this many goals at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// The target to analyse for [default: clang's]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// The clang to run [default: the one on PATH]
    #[arg(long, value_name = "PROGRAM")]
    clang: Option<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Flags for clang: -I, -D, -std, -m32 and so on
    #[arg(last = true, value_name = "FLAGS")]
    flags: Vec<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Shared {
    pub(super) fn run(
        &self,
        analyse: impl FnOnce(&Options) -> Result<Report, Error>,
    ) -> Result<ExitCode, Failure> {
        // It draws nothing unless standard error is a terminal.
        let style = ProgressStyle::with_template("{bar:40} {pos}/{len} goals, {elapsed}");
        let bar =
            ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.enable_steady_tick(Duration::from_millis(250));
        let outcome = analyse(&self.options(bar.clone()));
        bar.finish_and_clear();
        let report = match outcome {
            // Clang's diagnostics have their own `error:`, after the place.
            Err(Error::Compile(diagnostics)) => {
                let _ = writeln!(io::stderr(), "{diagnostics}");
                return Ok(ExitCode::from(2));
            }
            outcome => outcome?,
        };
        for warning in &report.warnings {
            let _ = writeln!(io::stderr(), "warning: {warning}");
        }
        // `| head` must not turn a finding into a success.
        match self.print(&report) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(cause.into()),
            _ if report.findings().next().is_some() => Ok(ExitCode::from(1)),
            _ if !report.is_decided() => Ok(ExitCode::from(3)),
            _ => Ok(ExitCode::SUCCESS),
        }
    }

    fn options(&self, bar: ProgressBar) -> Options {
        let mut options = Options::new(&self.files);
        options.functions.clone_from(&self.function);
        options.assumptions.clone_from(&self.assume);
        options.params.clone_from(&self.param);
        options.unwind = self.unwind;
        options.timeout = self.timeout;
        options.jobs = self.jobs.map_or(0, NonZeroUsize::get);
        options.target.clone_from(&self.target);
        options.clang.clone_from(&self.clang);
        options.flags.clone_from(&self.flags);
        options.progress = Some(Arc::new(move |done, known| {
            bar.set_length(known);
            bar.set_position(done);
        }));
        options
    }

    fn print(&self, report: &Report) -> io::Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        match self.format {
            Format::Text => write!(out, "{report}")?,
            Format::Json => {
                serde_json::to_writer_pretty(&mut out, report)?;
                writeln!(out)?;
            }
        }
        out.flush()
    }
}
