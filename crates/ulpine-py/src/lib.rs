//! `ulpine._native`, on which the Python package in `../python` is built.
//!
//! Terms are Python objects that belong to no solver. This side knows sorts, values and the
//! [head](head::Head) of a term, and builds a term in a solver one node at a time.

mod command;
mod error;
mod filters;
mod head;
mod interval;
mod number;
mod operation;
mod options;
mod script;
mod solver;
mod sort;
mod value;
mod worker;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
        command::command,
        filters::{compare, convert, max_ulp, operands, result},
        head::Head,
        interval::Interval,
        number::WideFloat,
        options::Options,
        script::run_script,
        solver::{Handle, Model, Solver},
        sort::{Sort, array_sort, bit_vec_sort, bool_sort, float_sort, kind_of, rounding_sort},
        value::RoundingMode,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
