//! `ulpine check`, `ulpine tests`, `ulpine path` and `ulpine merge`.

mod log;
mod merge;
mod output;
mod shared;
mod signals;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ulpine_c::{Coverage, Kind};

use crate::failure::Failure;
pub(crate) use merge::Merge;
use shared::Shared;

#[derive(clap::Args)]
pub(crate) struct Check {
    /// Look only for these kinds [default: all but the last six]
    #[arg(long, value_name = "KIND,…", value_delimiter = ',', value_parser = kind())]
    checks: Vec<Kind>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
pub(crate) struct Tests {
    /// What the tests are to cover; each includes those before it
    #[arg(long, value_enum, default_value = "branch")]
    cover: Cover,
    /// The folder to write tests.c in [default: ulpine-tests, or ulpine-tests/shard-K]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
pub(crate) struct Path {
    /// The lines to pass, in this order; others may come between them
    #[arg(long, value_name = "N,…", value_delimiter = ',', required = true, requires = "function")]
    lines: Vec<u32>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Cover {
    /// Each statement runs
    Statement,
    /// Each condition is true and false, and each case is taken
    Branch,
    /// Each condition alone changes the outcome of its decision
    Mcdc,
}

fn kind() -> impl TypedValueParser<Value = Kind> {
    PossibleValuesParser::new(Kind::CHECKS.iter().map(Kind::to_string))
        .try_map(|name| name.parse::<Kind>())
}

impl Check {
    pub(crate) fn run(&self) -> Result<ExitCode, Failure> {
        self.shared.run(|mut options| {
            if self.checks.is_empty() {
                return ulpine_c::check(&options, options.default_checks());
            }
            options.function_checks.clear();
            ulpine_c::check(&options, &self.checks)
        })
    }
}

impl Tests {
    pub(crate) fn run(&self) -> Result<ExitCode, Failure> {
        let coverage = match self.cover {
            Cover::Statement => Coverage::Statement,
            Cover::Branch => Coverage::Branch,
            Cover::Mcdc => Coverage::Mcdc,
        };
        let out = self.out.clone().unwrap_or_else(|| match self.shared.shard {
            Some(shard) => format!("ulpine-tests/shard-{}", shard.number()).into(),
            None => "ulpine-tests".into(),
        });
        self.shared.run(|options| ulpine_c::tests(&options, coverage, &out))
    }
}

impl Path {
    pub(crate) fn run(&self) -> Result<ExitCode, Failure> {
        self.shared.run(|options| ulpine_c::path(&options, &self.lines))
    }
}
