//! The log of an analysis, on standard error.

use std::io;

use clap::ArgAction;
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::time::uptime;

#[derive(clap::Args)]
pub(super) struct Log {
    /// Log to standard error: files and tasks at info, clang's commands and each query at debug
    #[arg(long, value_enum, value_name = "LEVEL", env = "ULPINE_LOG", ignore_case = true)]
    #[arg(hide_env_values = true)]
    log: Option<Level>,
    /// Log at info or more; -vv at debug, -vvv at trace
    #[arg(short, long, action = ArgAction::Count)]
    verbose: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
enum Level {
    // A variable that is set to nothing.
    #[value(alias = "")]
    Off,
    Error,
    Warn,
    Info,
    Debug,
    Trace,
}

impl Log {
    /// Starts the log if it is asked for, and says whether it is.
    pub(super) fn start(&self) -> bool {
        let counted = match self.verbose {
            0 => Level::Off,
            1 => Level::Info,
            2 => Level::Debug,
            _ => Level::Trace,
        };
        let filter = match counted.max(self.log.unwrap_or(Level::Off)) {
            Level::Off => return false,
            Level::Error => LevelFilter::ERROR,
            Level::Warn => LevelFilter::WARN,
            Level::Info => LevelFilter::INFO,
            Level::Debug => LevelFilter::DEBUG,
            Level::Trace => LevelFilter::TRACE,
        };
        let log = tracing_subscriber::fmt().with_max_level(filter).with_writer(io::stderr);
        // A standard error that is closed must not end the run.
        let log = log.with_timer(uptime()).with_target(false).log_internal_errors(false);
        log.try_init().is_ok()
    }
}
