//! Values of the formats that a Python float does not hold.

use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use ulpine::{Class, Float, IBig, Rounding, UBig};

use super::{Number, to_int};
use crate::sort::Sort;

/// An exact value of a format with more than 11 bits of exponent or 53 of significand.
///
/// It compares with numbers as a float does, and it may be an operand of a term.
#[pyclass(module = "ulpine", frozen)]
pub(crate) struct WideFloat(pub(crate) Float);

#[pymethods]
impl WideFloat {
    /// The format.
    fn sort(&self) -> Sort {
        Sort(ulpine::Sort::Float(self.0.format()))
    }

    /// The exact value, in lowest terms.
    fn as_integer_ratio<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
        if self.0.is(Class::Nan) {
            return Err(PyValueError::new_err("cannot convert NaN to integer ratio"));
        }
        if self.0.is(Class::Infinite) {
            return Err(PyOverflowError::new_err("cannot convert Infinity to integer ratio"));
        }
        let (numerator, denominator) = ratio(&self.0);
        Ok((to_int(py, &numerator)?, to_int(py, &denominator)?))
    }

    /// The exact value in hexadecimal, as C's `%a` prints it.
    fn hex(&self) -> String {
        format!("{:x}", self.0)
    }

    fn __float__(&self) -> f64 {
        self.0.to_f64()
    }

    fn __bool__(&self) -> bool {
        !self.0.is(Class::Zero)
    }

    fn __richcmp__(&self, other: &Bound<'_, PyAny>, op: CompareOp) -> PyResult<Py<PyAny>> {
        let py = other.py();
        match Number::of(other).map(|number| number.order_from(&self.0)) {
            Ok(Some(order)) => op.matches(order).into_py_any(py),
            Ok(None) => matches!(op, CompareOp::Ne).into_py_any(py),
            Err(error) if error.is_instance_of::<PyTypeError>(py) => Ok(py.NotImplemented()),
            Err(error) => Err(error),
        }
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<{} in {}>", self.0, self.sort())
    }
}

/// A finite float as a fraction in lowest terms.
fn ratio(float: &Float) -> (IBig, IBig) {
    let format = float.format();
    let fraction_bits = format.precision() as usize - 1;
    let mut significand = float.to_bits() & UBig::ones(fraction_bits);
    if float.is(Class::Normal) {
        significand.set_bit(fraction_bits);
    }
    let Some((exponent, zeros)) = float.exponent().zip(significand.trailing_zeros()) else {
        return (IBig::ZERO, IBig::ONE);
    };
    let last_one = exponent.max(format.emin()) - (fraction_bits - zeros) as i64;
    if last_one >= 0 {
        return (float.to_integer(Rounding::TowardZero).expect("it is finite"), IBig::ONE);
    }
    let odd = IBig::from(significand >> zeros);
    (if float.is(Class::Negative) { -odd } else { odd }, IBig::ONE << -last_one as usize)
}
