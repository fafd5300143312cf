//! One solver, which Python's threads may share.

use std::sync::{Mutex, MutexGuard, TryLockError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use ulpine::smtlib::Script;
use ulpine::{Answer, Bounds, Extreme, Interrupter, Term};

use crate::error::{Error, Undecided, refused};
use crate::head::{Head, Symbols};
use crate::options::{Options, seconds, units};
use crate::sort::Sort;
use crate::value::{float_to_python, to_python};
use crate::{script, worker};

/// A term as one solver knows it.
#[pyclass(module = "ulpine._native", frozen, eq, hash, from_py_object)]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Handle(Term);

#[pyclass(module = "ulpine._native", frozen)]
pub(crate) struct Model(ulpine::Model);

/// The least value, the greatest and NaN, where there is one, each with its model if it has one.
type Range<'py> = [Option<(Bound<'py, PyAny>, Option<Model>)>; 3];

struct State {
    /// Only its solver is used, once a script has been loaded.
    script: Script,
    symbols: Symbols,
}

#[pyclass(module = "ulpine._native", frozen)]
pub(crate) struct Solver {
    state: Mutex<State>,
    interrupter: Interrupter,
}

impl Solver {
    /// Waits for other threads' calls without the GIL, which they need in order to finish.
    fn lock(&self, py: Python<'_>) -> PyResult<MutexGuard<'_, State>> {
        loop {
            match self.state.try_lock() {
                Ok(state) => return Ok(state),
                Err(TryLockError::WouldBlock) => {
                    py.detach(|| thread::sleep(Duration::from_millis(1)));
                    py.check_signals()?;
                }
                Err(TryLockError::Poisoned(_)) => {
                    return Err(Error::new_err("this solver has panicked: make a new one"));
                }
            }
        }
    }

    fn quick<T>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut ulpine::Solver) -> Result<T, ulpine::Error>,
    ) -> PyResult<T> {
        job(self.lock(py)?.script.solver_mut()).map_err(refused)
    }

    fn long<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut ulpine::Solver) -> Result<T, ulpine::Error> + Send,
    ) -> PyResult<T> {
        let mut state = self.lock(py)?;
        let solver = state.script.solver_mut();
        let result = worker::run(py, || self.interrupt(), || job(solver));
        if result.is_err() {
            // An interrupt that came as the job ended would cancel the next. This uses it up.
            self.interrupt();
            let _ = solver.bounds(&[]);
        }
        result?.map_err(refused)
    }
}

fn terms(handles: Vec<Handle>) -> Vec<Term> {
    handles.into_iter().map(|handle| handle.0).collect()
}

#[pymethods]
impl Solver {
    #[new]
    fn new(options: &Options) -> Solver {
        let script = Script::new(options.0.clone());
        let interrupter = script.solver().interrupter();
        Solver { state: Mutex::new(State { script, symbols: Symbols::default() }), interrupter }
    }

    /// Loads a script into a new solver, and gives its variables.
    fn load(&self, py: Python<'_>, text: &[u8]) -> PyResult<Vec<(String, Sort)>> {
        let State { script, symbols } = &mut *self.lock(py)?;
        script::load(py, script, text)?;
        let adopt = |(name, term): (String, Term)| {
            let sort = Sort(script.solver().sort(term).map_err(refused)?.clone());
            symbols.adopt(name.clone(), sort.clone(), term);
            Ok((name, sort))
        };
        script.variables().into_iter().map(adopt).collect()
    }

    fn build(&self, py: Python<'_>, head: &Head, arguments: Vec<Handle>) -> PyResult<Handle> {
        let State { script, symbols } = &mut *self.lock(py)?;
        symbols.build(script.solver_mut(), head, &terms(arguments)).map(Handle).map_err(refused)
    }

    fn add(&self, py: Python<'_>, conditions: Vec<Handle>) -> PyResult<()> {
        self.quick(py, |solver| conditions.iter().try_for_each(|handle| solver.assert(handle.0)))
    }

    fn push(&self, py: Python<'_>) -> PyResult<()> {
        self.lock(py).map(|mut state| state.script.solver_mut().push())
    }

    fn pop(&self, py: Python<'_>) -> PyResult<()> {
        self.quick(py, ulpine::Solver::pop)
    }

    #[getter]
    fn timeout(&self, py: Python<'_>) -> PyResult<Option<f64>> {
        self.quick(py, |solver| Ok(solver.options_mut().timeout.map(|limit| limit.as_secs_f64())))
    }

    #[setter]
    fn set_timeout(&self, py: Python<'_>, timeout: Option<f64>) -> PyResult<()> {
        self.lock(py)?.script.solver_mut().options_mut().timeout =
            timeout.map(seconds).transpose()?;
        Ok(())
    }

    #[getter]
    fn work(&self, py: Python<'_>) -> PyResult<Option<u64>> {
        self.quick(py, |solver| Ok(solver.options_mut().work))
    }

    #[setter]
    fn set_work(&self, py: Python<'_>, work: Option<f64>) -> PyResult<()> {
        self.lock(py)?.script.solver_mut().options_mut().work = work.map(units).transpose()?;
        Ok(())
    }

    fn interrupt(&self) {
        self.interrupter.interrupt();
    }

    /// The answer, and the reason if it is unknown.
    fn check(&self, py: Python<'_>, assumptions: Vec<Handle>) -> PyResult<(&str, Option<String>)> {
        Ok(match self.long(py, |solver| solver.check_assuming(&terms(assumptions)))? {
            Answer::Sat => ("sat", None),
            Answer::Unsat => ("unsat", None),
            Answer::Unknown(reason) => ("unknown", Some(reason.to_string())),
        })
    }

    fn core(&self, py: Python<'_>) -> PyResult<Vec<Handle>> {
        Ok(self.long(py, ulpine::Solver::unsat_assumptions)?.into_iter().map(Handle).collect())
    }

    fn model(&self, py: Python<'_>) -> PyResult<Model> {
        self.quick(py, |solver| solver.model().cloned().map(Model))
    }

    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        model: &Model,
        term: Handle,
    ) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &self.quick(py, |solver| solver.evaluate(&model.0, term.0))?)
    }

    fn bounds<'py>(
        &self,
        py: Python<'py>,
        floats: Vec<Handle>,
        exact: bool,
    ) -> PyResult<Option<Vec<Range<'py>>>> {
        let bounds = if exact { ulpine::Solver::exact_bounds } else { ulpine::Solver::bounds };
        let end = |extreme: Option<Extreme>| -> PyResult<_> {
            let Some(Extreme { value, model, .. }) = extreme else { return Ok(None) };
            Ok(Some((float_to_python(py, &value)?, model.map(Model))))
        };
        let ends = |range: ulpine::Range| Ok([end(range.min)?, end(range.max)?, end(range.nan)?]);
        match self.long(py, |solver| bounds(solver, &terms(floats)))? {
            Bounds::Consistent(ranges) => {
                ranges.into_iter().map(ends).collect::<Result<_, _>>().map(Some)
            }
            Bounds::Unsat => Ok(None),
            Bounds::Unknown(reason) => Err(Undecided::new_err(reason.to_string())),
        }
    }

    fn statistics(&self, py: Python<'_>) -> PyResult<Vec<(&'static str, u64)>> {
        self.quick(py, |solver| Ok(solver.statistics().collect()))
    }
}
