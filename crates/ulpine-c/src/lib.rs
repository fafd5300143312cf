//! Finds test inputs, dead code and run-time anomalies in C, exactly for IEEE 754.
//!
//! It needs no harness: a function's inputs are its parameters and the globals that it reads.
//! It does need clang 14 or later, which parses the source.
//!
//! ```
//! use ulpine_c::{Kind, Options, Status};
//!
//! let folder = tempfile::tempdir()?;
//! let file = folder.path().join("ratio.c");
//! std::fs::write(&file, "float ratio(float a, float b) { return a / b; }")?;
//!
//! let mut options = Options::new([file]);
//! options.assumptions.push("b > 0".to_owned());
//! let report = ulpine_c::check(&options, &[Kind::FloatOverflow, Kind::FloatDivByZero])?;
//!
//! let verdicts: Vec<_> = report.goals.iter().map(|goal| (goal.kind, goal.status)).collect();
//! assert_eq!(
//!     verdicts,
//!     [(Kind::FloatOverflow, Status::Reached), (Kind::FloatDivByZero, Status::Impossible)]
//! );
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Data flows one way: `compilation` lists the files and their flags, `clang` and `configure` give
//! a syntax tree for each, and `lower` turns those into one `ir`, linked as `symbols` says. `plan`
//! splits its goals into tasks. For each, the `machine` runs the IR to give a `formula` for each
//! goal, `decide` settles them, and `report` and `suite` write the results.

mod accept;
mod analysis;
mod arithmetic;
mod clang;
mod command;
mod compilation;
mod configure;
mod decide;
mod error;
mod formula;
mod gap;
mod ir;
mod kind;
mod libm;
mod lower;
mod machine;
mod number;
mod options;
mod plan;
mod progress;
mod project;
mod report;
mod settings;
mod source;
mod suite;
mod symbols;
mod types;
mod validate;

pub use command::{check, path, tests};
pub use error::Error;
pub use kind::Kind;
pub use libm::Library;
pub use options::{Contract, Coverage, Options, Param, Shard, Subnormals};
pub use report::{Goal, Report, Status, Value};
