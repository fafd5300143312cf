//! `ulpine solve`.

use std::io;
use std::mem::ManuallyDrop;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use ulpine::smtlib::Script;
use ulpine::{Engine, Options};

use crate::arguments::{open, seconds, work};
use crate::failure::Failure;
use crate::statistics;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The script; with -, standard input is answered command by command
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Answer unknown once a check-sat has run this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Answer unknown after this much work on a check-sat, whatever the machine; 1e9 is about 1 s
    #[arg(long, value_name = "N", value_parser = work)]
    work: Option<u64>,
    /// Answer unknown once the process holds this much memory
    #[arg(long, value_name = "MIB")]
    memory: Option<NonZeroU64>,
    /// Run the engines side by side on this many threads
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    /// Seed the random choices; on one thread, a seed always gives the same model
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print counts of the work done to standard error
    #[arg(long)]
    stats: bool,
    /// Print the model after each sat
    #[arg(long)]
    model: bool,
    /// The engines to use
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// Use the classical projections only, to measure what the maximum-ULP filters add
    #[arg(long)]
    no_max_ulp: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    /// All three, in turns
    Auto,
    /// Interval propagation with splitting and learning
    Propagate,
    /// Numeric search
    Search,
    /// Translation to SAT
    Blast,
}

impl Arguments {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.timeout = self.timeout;
        options.work = self.work;
        options.memory_mib = self.memory.map(NonZeroU64::get);
        options.threads = self.threads.get();
        options.seed = self.seed;
        options.max_ulp = !self.no_max_ulp;
        options.engine = match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Propagate => Engine::Propagate,
            EngineName::Search => Engine::Search,
            EngineName::Blast => Engine::Blast,
        };
        options
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let start = Instant::now();
    let input = open(&arguments.file)?;
    // The system frees memory at exit far faster than destructors would.
    let mut script = ManuallyDrop::new(Script::new(arguments.options()));
    script.print_models(arguments.model);
    script.run(input, io::stdout().lock())?;
    if arguments.stats {
        statistics::print(script.solver().statistics(), start)?;
    }
    Ok(if script.errors() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
