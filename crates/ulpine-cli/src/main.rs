//! The `ulpine` command. Each subcommand has a module of its own.

mod arguments;
mod bounds;
mod failure;
mod solve;

use std::process::ExitCode;

use clap::Parser;

/// A floating-point constraint solver that is exact for IEEE 754.
#[derive(Parser)]
#[command(name = "ulpine", version)]
enum Command {
    /// Run an SMT-LIB 2.6 script
    Solve(solve::Arguments),
    /// Print the range of each float variable of an SMT-LIB script
    Bounds(bounds::Arguments),
}

fn main() -> ExitCode {
    match Command::parse() {
        Command::Solve(arguments) => solve::run(&arguments).unwrap_or_else(failure::report),
        Command::Bounds(arguments) => bounds::run(&arguments).unwrap_or_else(failure::report),
    }
}
