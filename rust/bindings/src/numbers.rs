//! Numbers on their way between Python and the core.

use cyclesieve_core::{Number, Values};
use num_bigint::{BigInt, Sign};
use num_complex::Complex64;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyComplex, PyFloat, PyInt};

/// Reads an `int64`, `float64` or `complex128` array, or any iterable of Python integers.
pub fn weights_from_python(weights: &Bound<'_, PyAny>) -> PyResult<Vec<Number>> {
    if let Ok(words) = weights.extract::<PyReadonlyArray1<'_, i64>>() {
        return Ok(words.as_array().iter().copied().map(Number::Small).collect());
    }
    if let Ok(reals) = weights.extract::<PyReadonlyArray1<'_, f64>>() {
        return Ok(reals.as_array().iter().copied().map(Number::from).collect());
    }
    if let Ok(complexes) = weights.extract::<PyReadonlyArray1<'_, Complex64>>() {
        return Ok(complexes.as_array().iter().copied().map(Number::from).collect());
    }
    weights.try_iter()?.map(|weight| number_from_python(&weight?)).collect()
}

fn number_from_python(integer: &Bound<'_, PyAny>) -> PyResult<Number> {
    let bits: usize = integer.call_method0("bit_length")?.extract()?;
    let bytes = integer.abs()?.call_method1("to_bytes", (bits.div_ceil(8), "little"))?;
    let sign = if integer.lt(0)? { Sign::Minus } else { Sign::Plus };
    Ok(BigInt::from_bytes_le(sign, bytes.extract()?).into())
}

pub fn number_to_python<'py>(py: Python<'py>, number: &Number) -> PyResult<Bound<'py, PyAny>> {
    match number {
        Number::Small(word) => Ok(PyInt::new(py, *word).into_any()),
        Number::Real(real) => Ok(PyFloat::new(py, *real).into_any()),
        Number::Complex(value) => Ok(PyComplex::from_doubles(py, value.re, value.im).into_any()),
        Number::Big(big) => {
            let (sign, bytes) = big.to_bytes_le();
            let size =
                py.get_type::<PyInt>().call_method1("from_bytes", (PyBytes::new(py, &bytes), "little"))?;
            if sign == Sign::Minus { size.neg() } else { Ok(size) }
        }
        Number::Lengths(_) => unreachable!("a result holds no polynomials"),
    }
}

/// A flat numpy array. Integers are `int64` if their sum is safe, and otherwise Python's.
pub fn array_from_tally(py: Python<'_>, values: Values) -> PyResult<Bound<'_, PyAny>> {
    match values {
        Values::Words(words) => Ok(PyArray1::from_vec(py, words).into_any()),
        Values::Real(floats) => Ok(PyArray1::from_vec(py, floats).into_any()),
        Values::Complex(parts) => PyArray1::from_vec(py, parts).call_method1("view", ("complex128",)),
        Values::Exact(len, entries) => {
            let array = py.import("numpy")?.call_method1("zeros", (len, "object"))?;
            for (index, number) in entries {
                array.set_item(index, number_to_python(py, &number)?)?;
                py.check_signals()?;
            }
            Ok(array)
        }
    }
}
