//! The `ulpine` command. Each subcommand has a module of its own.
//!
//! This library is here so that the Python package can be the same command. It is not an API.

mod arguments;
mod bounds;
mod c;
mod completions;
mod failure;
mod man;
mod solve;
mod statistics;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

/// A floating-point constraint solver that is exact for IEEE 754.
#[derive(Parser)]
#[command(name = "ulpine", version)]
#[command(after_help = "`ulpine COMMAND --help` gives a command's options and examples.")]
enum Command {
    /// Run an SMT-LIB 2.6 script
    #[command(after_help = "Examples:
  ulpine solve query.smt2                        print the script's replies
  ulpine solve --model --timeout 10 query.smt2   with a model after each sat
  ulpine solve < query.smt2                      answer command by command")]
    Solve(solve::Arguments),
    /// Print the range of each float variable of an SMT-LIB script
    #[command(after_help = "Examples:
  ulpine bounds query.smt2             ranges that hold every model
  ulpine bounds --exact query.smt2     the true ends, each with a model
  ulpine bounds --explain query.smt2   which filter narrowed what")]
    Bounds(bounds::Arguments),
    /// Find dead code, failing assertions and run-time anomalies in C
    #[command(after_help = "Examples:
  ulpine check motor.c -- -Iinclude           every function, with flags for clang
  ulpine check motor.c --assume 'volts > 6'   only inputs that meet a precondition
  ulpine check motor.c --work 2e9             the same report under any load
  ulpine check -p build --total-timeout 600   as much as ten minutes allow
  ulpine check -p build --output report.html  a whole project, as a page")]
    Check(c::Check),
    /// Find inputs that cover C code, and write a C file that runs them
    #[command(after_help = "Examples:
  ulpine tests pid.c --cover mcdc --out cover   write cover/tests.c
  cc -ffp-contract=off cover/tests.c -lm        and build it")]
    Tests(c::Tests),
    /// Find an input on which a C function passes the given lines
    #[command(after_help = "Examples:
  ulpine path uptime.c --function tick --lines 9,11   line 9, and later line 11")]
    Path(c::Path),
    /// Join the JSON reports of a run's shards, or show a stored report in another format
    #[command(after_help = "Examples:
  ulpine merge 1.json 2.json --format json    one report from two shards
  ulpine merge report.json --format html      a stored report as a page")]
    Merge(c::Merge),
    /// Print a script that completes this command in a shell
    #[command(after_help = "Examples:
  source <(ulpine completions bash)
  ulpine completions fish > ~/.config/fish/completions/ulpine.fish")]
    Completions(completions::Arguments),
    /// Print the manual page
    #[command(after_help = "Examples:
  ulpine man | man -l -
  ulpine man > ~/.local/share/man/man1/ulpine.1")]
    Man,
}

/// Runs a command line, whose first word is the program's name. The process must then exit.
#[doc(hidden)]
pub fn run(words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let outcome = match Command::parse_from(words) {
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Bounds(arguments) => bounds::run(&arguments),
        Command::Check(check) => check.run(),
        Command::Tests(tests) => tests.run(),
        Command::Path(path) => path.run(),
        Command::Merge(merge) => merge.run(),
        Command::Completions(arguments) => completions::run(&arguments, Command::command()),
        Command::Man => man::run(Command::command()),
    };
    outcome.unwrap_or_else(failure::report)
}
