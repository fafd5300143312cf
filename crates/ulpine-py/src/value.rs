//! Values, from Python and back.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBool;
use ulpine::{BitVec, Float, Format, IBig, Rounding, Value};

use crate::error::refused;
use crate::number::{Number, WideFloat, expected, integer, to_int};
use crate::sort::Sort;

/// How a real number that lies between two floats picks one of them.
#[pyclass(module = "ulpine", frozen, eq, hash, from_py_object, rename_all = "UPPERCASE")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum RoundingMode {
    Rne,
    Rna,
    Rtp,
    Rtn,
    Rtz,
}

const MODES: [(RoundingMode, Rounding); 5] = [
    (RoundingMode::Rne, Rounding::NearestEven),
    (RoundingMode::Rna, Rounding::NearestAway),
    (RoundingMode::Rtp, Rounding::Up),
    (RoundingMode::Rtn, Rounding::Down),
    (RoundingMode::Rtz, Rounding::TowardZero),
];

impl From<RoundingMode> for Rounding {
    fn from(mode: RoundingMode) -> Rounding {
        MODES[mode as usize].1
    }
}

/// The value that a Python object stands for where a term of this sort is due.
pub(crate) fn from_python(object: &Bound<'_, PyAny>, sort: &Sort) -> PyResult<Value> {
    Ok(match sort.0 {
        ulpine::Sort::Bool => match object.cast::<PyBool>() {
            Ok(truth) => truth.is_true().into(),
            Err(_) => return Err(expected("a Boolean", object)),
        },
        ulpine::Sort::Rounding => match object.cast::<RoundingMode>() {
            Ok(mode) => Rounding::from(*mode.get()).into(),
            Err(_) => return Err(expected("a rounding mode", object)),
        },
        ulpine::Sort::BitVec(width) => {
            let integer = integer(object)?;
            let word = BitVec::new(width, integer.clone()).map_err(refused)?;
            if word.signed() != integer && IBig::from(word.unsigned().clone()) != integer {
                return Err(PyValueError::new_err(format!("{integer} does not fit in {sort}")));
            }
            word.into()
        }
        ulpine::Sort::Float(format) => Number::of(object)?.nearest(format)?.into(),
        _ => return Err(expected(&format!("a term of {sort}"), object)),
    })
}

/// An array becomes a pair: its default, and a list of indices with their elements.
pub(crate) fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Bool(truth) => truth.into_bound_py_any(py),
        Value::Rounding(rm) => {
            MODES.iter().find(|pair| pair.1 == *rm).map(|pair| pair.0).into_bound_py_any(py)
        }
        Value::BitVec(word) => to_int(py, &word.unsigned().clone().into()),
        Value::Float(float) => float_to_python(py, float),
        Value::Array(array) => {
            let entry = |(index, element)| Ok((to_python(py, index)?, to_python(py, element)?));
            let entries: PyResult<Vec<_>> = array.entries().map(entry).collect();
            (to_python(py, array.default_element())?, entries?).into_bound_py_any(py)
        }
        Value::Element(_, number) => number.into_bound_py_any(py),
        _ => unreachable!("the binding is released with the solver, and knows all its values"),
    }
}

/// The type depends on the format alone, so a program that works on one model works on all.
pub(crate) fn float_to_python<'py>(py: Python<'py>, float: &Float) -> PyResult<Bound<'py, PyAny>> {
    let (format, double) = (float.format(), Format::BINARY64);
    if format.exponent_bits() <= double.exponent_bits() && format.precision() <= double.precision()
    {
        float.to_f64().into_bound_py_any(py)
    } else {
        WideFloat(float.clone()).into_bound_py_any(py)
    }
}
