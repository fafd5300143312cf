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

mod accept;
mod cache;
mod command;
mod deadline;
mod file;
mod options;
mod project;
mod queries;
mod question;
mod report;
mod shard;
mod statistics;
mod suite;
mod tasks;

pub use command::{check, path, tests};
pub use options::{Coverage, Options, Shard};
pub use report::{Goal, Report, Status, Value};
pub use ulpine_analysis::check::Kind;
pub use ulpine_clang::Param;
pub use ulpine_ir::libm::Library;
pub use ulpine_ir::{Contract, Error, Subnormals};
