//! A constraint solver that is exact for IEEE 754.
//!
//! Build terms with a [`Solver`], assert them, check, and read the model:
//!
//! ```
//! use ulpine::{Answer, Format, Op, Options, Rounding, Solver, Sort, Value};
//!
//! let mut solver = Solver::new(Options::default());
//! let x = solver.variable(Sort::Float(Format::BINARY32))?;
//! let nearest = solver.constant(Rounding::NearestEven);
//! let (zero, large) = (solver.constant(0f32), solver.constant(1e12f32));
//!
//! // Over the reals, no positive x has x + 1e12 = 1e12.
//! let sum = solver.apply(Op::FpAdd, &[nearest, x, large])?;
//! let positive = solver.apply(Op::FpLt, &[zero, x])?;
//! let absorbed = solver.apply(Op::FpEq, &[sum, large])?;
//! solver.assert(positive)?;
//! solver.assert(absorbed)?;
//!
//! assert_eq!(solver.check(), Answer::Sat);
//! let Value::Float(found) = solver.value(x)? else { unreachable!() };
//! assert!(0.0 < found.to_f32() && found.to_f32() < 32768.0);
//! # Ok::<(), ulpine::Error>(())
//! ```

mod engine;
mod graph;
mod limits;
mod linear;
mod lower;
mod narrow;
mod options;
mod partition;
mod preprocess;
mod schedule;
pub mod smtlib;
mod solver;
mod tape;
#[cfg(test)]
mod testing;

use ulpine_term::{eval, model, rewrite, term};

pub use limits::{Interrupter, Reason};
pub use options::{Engine, Options};
pub use solver::{Answer, Bounds, Extreme, Function, Range, Solver, Term};
#[cfg(feature = "internal-benchmarks")]
#[doc(hidden)]
pub use tape::bench::compare_tape_paths;
pub use ulpine_filter::{Class, Float, Format, IBig, Rounding, UBig};
pub use ulpine_term::{Array, BitVec, Error, Model, Op, Sort, Value};
