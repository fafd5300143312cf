//! The keyword arguments that set a solver up.

use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ulpine::Engine;

#[pyclass(module = "ulpine._native", frozen)]
pub(crate) struct Options(pub(crate) ulpine::Options);

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (*, timeout=None, work=None, memory=None, threads=1, seed=0, engine="auto", max_ulp=true))]
    fn new(
        timeout: Option<f64>,
        work: Option<f64>,
        memory: Option<i64>,
        threads: i64,
        seed: u64,
        engine: &str,
        max_ulp: bool,
    ) -> PyResult<Options> {
        let mut options = ulpine::Options::default();
        options.timeout = timeout.map(seconds).transpose()?;
        options.work = work.map(units).transpose()?;
        options.memory_mib = memory.map(|mib| positive("memory", mib)).transpose()?;
        options.threads = positive("threads", threads)?;
        options.seed = seed;
        options.max_ulp = max_ulp;
        options.engine = match engine {
            "auto" => Engine::Auto,
            "propagate" => Engine::Propagate,
            "search" => Engine::Search,
            "blast" => Engine::Blast,
            _ => {
                return Err(PyValueError::new_err(format!(
                    "engine is 'auto', 'propagate', 'search' or 'blast', not '{engine}'"
                )));
            }
        };
        Ok(Options(options))
    }
}

pub(crate) fn seconds(timeout: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(timeout).ok().filter(|_| timeout > 0.0).ok_or_else(|| {
        PyValueError::new_err(format!(
            "timeout is a positive number of seconds, or None for no limit, not {timeout:?}"
        ))
    })
}

/// It may be a float, so that `2e9` will do.
pub(crate) fn units(work: f64) -> PyResult<u64> {
    (work >= 1.0 && work.fract() == 0.0).then_some(work as u64).ok_or_else(|| {
        PyValueError::new_err(format!(
            "work is a positive whole number of units, or None for no limit, not {work:?}"
        ))
    })
}

fn positive<T: TryFrom<i64>>(name: &str, count: i64) -> PyResult<T> {
    (count.try_into().ok().filter(|_| count > 0))
        .ok_or_else(|| PyValueError::new_err(format!("{name} must be positive, not {count}")))
}
