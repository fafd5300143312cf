//! `ulpine bounds`.

mod json;
mod text;

use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use ulpine::smtlib::{Narrowing, Script};
use ulpine::{Bounds, Extreme, Options, Range, Sort, Term};

use crate::arguments::{open, seconds, work};
use crate::failure::Failure;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// An SMT-LIB script, or - for standard input; the assertions in force at its end count
    file: PathBuf,
    /// Find the true least and greatest values, each with a model
    #[arg(long)]
    exact: bool,
    /// Show step by step which constraint and which filter narrowed each term
    #[arg(long, conflicts_with = "exact")]
    explain: bool,
    /// How to print the ranges
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Use the classical projections only, to see what the maximum-ULP filters add
    #[arg(long)]
    no_max_ulp: bool,
    /// Answer unknown after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Answer unknown after this much work, whatever the machine; 1e9 is about 1 s
    #[arg(long, value_name = "N", value_parser = work)]
    work: Option<u64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

struct Report {
    script: Script,
    floats: Vec<(String, Term)>,
    bounds: Bounds,
    /// With `--explain`.
    steps: Option<Vec<Narrowing>>,
}

impl Report {
    fn status(&self) -> &'static str {
        match self.bounds {
            Bounds::Consistent(_) => "consistent",
            Bounds::Unsat => "unsat",
            Bounds::Unknown(_) => "unknown",
        }
    }

    /// Each variable's name and range, if the assertions are consistent.
    fn ranges(&self) -> impl Iterator<Item = (&str, &Range)> {
        let ranges = if let Bounds::Consistent(ranges) = &self.bounds { &ranges[..] } else { &[] };
        self.floats.iter().map(|(name, _)| name.as_str()).zip(ranges)
    }
}

/// The ends of a range and its NaN, of those that it has.
fn extremes(range: &Range) -> impl Iterator<Item = (&'static str, &Extreme)> {
    let all = [("min", &range.min), ("max", &range.max), ("nan", &range.nan)];
    all.into_iter().filter_map(|(label, extreme)| Some((label, extreme.as_ref()?)))
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let mut options = Options::default();
    options.timeout = arguments.timeout;
    options.work = arguments.work;
    options.max_ulp = !arguments.no_max_ulp;
    let mut script = Script::new(options);
    let refused = |cause| Failure::Script { path: arguments.file.clone(), cause };
    script.load(open(&arguments.file)?).map_err(refused)?;

    let mut floats = script.variables();
    let solver = script.solver_mut();
    floats.retain(|&(_, term)| matches!(solver.sort(term), Ok(Sort::Float(_))));
    let terms: Vec<_> = floats.iter().map(|&(_, term)| term).collect();
    let (bounds, steps) = if arguments.explain {
        script.explain_bounds(&terms).map(|(bounds, steps)| (bounds, Some(steps)))?
    } else if arguments.exact {
        (solver.exact_bounds(&terms)?, None)
    } else {
        (solver.bounds(&terms)?, None)
    };
    // The system frees memory at exit far faster than destructors would.
    let report = ManuallyDrop::new(Report { script, floats, bounds, steps });

    let mut output = BufWriter::new(io::stdout().lock());
    match arguments.format {
        Format::Text => text::write(&report, &mut output)?,
        Format::Json => json::write(&report, &mut output)?,
    }
    output.flush()?;
    Ok(ExitCode::SUCCESS)
}
