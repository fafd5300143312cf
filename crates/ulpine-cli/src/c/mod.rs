//! `ulpine check`, `ulpine tests` and `ulpine path`.

mod shared;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ulpine_c::{Coverage, Kind};

use crate::failure::Failure;
use shared::Shared;

#[derive(clap::Args)]
pub(crate) struct Check {
    /// Look only for these kinds [default: all but float-underflow, absorption and cancellation]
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
    /// The folder to write tests.c in
    #[arg(long, value_name = "DIR", default_value = "ulpine-tests")]
    out: PathBuf,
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
        let kinds = if self.checks.is_empty() { Kind::DEFAULT_CHECKS } else { &self.checks };
        self.shared.run(|options| ulpine_c::check(options, kinds))
    }
}

impl Tests {
    pub(crate) fn run(&self) -> Result<ExitCode, Failure> {
        let coverage = match self.cover {
            Cover::Statement => Coverage::Statement,
            Cover::Branch => Coverage::Branch,
            Cover::Mcdc => Coverage::Mcdc,
        };
        self.shared.run(|options| ulpine_c::tests(options, coverage, &self.out))
    }
}

impl Path {
    pub(crate) fn run(&self) -> Result<ExitCode, Failure> {
        self.shared.run(|options| ulpine_c::path(options, &self.lines))
    }
}
