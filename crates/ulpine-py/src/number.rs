//! Python's numbers, read exactly.

mod wide;

use std::cmp::Ordering;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt};
use ulpine::{Class, Float, Format, IBig, Rounding, UBig};
pub(crate) use wide::WideFloat;

use crate::sort::Sort;

/// Integers cross in hexadecimal: the stable ABI has no other way, and Python limits decimals.
pub(crate) fn to_int<'py>(py: Python<'py>, integer: &IBig) -> PyResult<Bound<'py, PyAny>> {
    py.get_type::<PyInt>().call1((format!("{integer:x}"), 16))
}

pub(crate) fn integer(object: &Bound<'_, PyAny>) -> PyResult<IBig> {
    if object.is_instance_of::<PyBool>() || !object.hasattr("__index__")? {
        return Err(expected("an integer", object));
    }
    let digits = object.call_method0("__index__")?.call_method1("__format__", ("x",))?;
    IBig::from_str_radix(&digits.extract::<String>()?, 16)
        .map_err(|_| expected("an integer", object))
}

pub(crate) fn expected(what: &str, object: &Bound<'_, PyAny>) -> PyErr {
    match object.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("expected {what}, but got {name}")),
        Err(error) => error,
    }
}

pub(crate) enum Number {
    Float(Float),
    /// Never zero, which has a sign.
    Ratio(IBig, UBig),
}

impl Number {
    /// Takes an `int`, `float`, `WideFloat`, `Fraction` or `Decimal`, and NumPy's scalars.
    pub(crate) fn of(object: &Bound<'_, PyAny>) -> PyResult<Number> {
        let as_float = || Ok(Number::Float(object.extract::<f64>()?.into()));
        if let Ok(wide) = object.cast::<WideFloat>() {
            return Ok(Number::Float(wide.get().0.clone()));
        }
        if object.is_instance_of::<PyFloat>() {
            return as_float();
        }
        let (numerator, denominator) = if object.hasattr("__index__")? {
            (integer(object)?, IBig::ONE)
        } else if object.hasattr("as_integer_ratio")? {
            let py = object.py();
            match object.call_method0("as_integer_ratio") {
                Ok(pair) => (integer(&pair.get_item(0)?)?, integer(&pair.get_item(1)?)?),
                // That is how the infinities and NaN answer.
                Err(error) if error.is_instance_of::<PyOverflowError>(py) => return as_float(),
                Err(error) if error.is_instance_of::<PyValueError>(py) => return as_float(),
                Err(error) => return Err(error),
            }
        } else {
            return Err(expected("a number", object));
        };
        if numerator.is_zero() {
            return as_float();
        }
        let denominator = denominator.try_into().map_err(|_| expected("a number", object))?;
        Ok(Number::Ratio(numerator, denominator))
    }

    pub(crate) fn round(&self, format: Format, rm: Rounding) -> Float {
        match self {
            Number::Float(float) => float.convert(format, rm),
            Number::Ratio(top, bottom) => Float::from_ratio(format, top, bottom, rm),
        }
    }

    /// The nearest float, unless the format is too narrow to have one near.
    pub(crate) fn nearest(&self, format: Format) -> PyResult<Float> {
        let nearest = self.round(format, Rounding::NearestEven);
        let is = |class| matches!(self, Number::Float(float) if float.is(class));
        if [Class::Infinite, Class::Zero].into_iter().any(|class| nearest.is(class) && !is(class)) {
            let sort = Sort(ulpine::Sort::Float(format));
            return Err(PyValueError::new_err(format!(
                "this number is outside the range of {sort}, where it would become {nearest}"
            )));
        }
        Ok(nearest)
    }

    /// The IEEE order of `float` and this number, with no rounding.
    pub(crate) fn order_from(&self, float: &Float) -> Option<Ordering> {
        let [below, above] =
            [Rounding::Down, Rounding::Up].map(|rm| self.round(float.format(), rm));
        match (float.compare(&below)?, float.compare(&above)?) {
            (Ordering::Equal, order) | (order, _) => Some(order),
        }
    }
}
