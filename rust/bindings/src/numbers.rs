//! Numbers on their way between Python and the core.

use cyclesieve_core::{Edges, Number, Values};
use num_bigint::{BigInt, Sign};
use num_complex::Complex64;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyComplex, PyFloat, PyInt};

use crate::run::{Deadline, Options};

/// The machine numbers that are read between two looks at the clock.
const STRETCH: usize = 1 << 16;

/// The tails, heads and weights of some edges.
#[derive(FromPyObject)]
pub struct EdgeArrays<'py>(PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, Option<Bound<'py, PyAny>>);

/// The same, for a caller that keeps them. Copying a few takes less time than borrowing them does.
#[derive(FromPyObject)]
pub struct KeptEdges<'py>(Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<u32>>, Option<Bound<'py, PyAny>>);

impl KeptEdges<'_> {
    pub fn read(&self, deadline: Deadline) -> PyResult<Edges<'static>> {
        let weights = self.2.as_ref().map(|weights| numbers_from_python(weights, deadline)).transpose()?;
        Ok(Edges { tails: self.0.to_vec()?.into(), heads: self.1.to_vec()?.into(), weights })
    }
}

impl EdgeArrays<'_> {
    pub fn read(&self, deadline: Deadline) -> PyResult<Edges<'_>> {
        let weights = self.2.as_ref().map(|weights| numbers_from_python(weights, deadline)).transpose()?;
        Ok(Edges { tails: self.0.as_slice()?.into(), heads: self.1.as_slice()?.into(), weights })
    }
}

/// Reads an `int64`, `float64` or `complex128` array, or any iterable of Python integers.
pub fn numbers_from_python(weights: &Bound<'_, PyAny>, deadline: Deadline) -> PyResult<Vec<Number>> {
    let mut numbers = Vec::new();
    numbers
        .try_reserve_exact(weights.len()?)
        .map_err(|_| PyMemoryError::new_err("the weights do not fit in memory"))?;
    let mut push = |number: Number| {
        numbers.push(number);
        if numbers.len() % STRETCH == 0 { deadline.check(weights.py()) } else { Ok(()) }
    };
    if let Ok(words) = weights.extract::<PyReadonlyArray1<'_, i64>>() {
        words.as_array().iter().try_for_each(|&word| push(Number::Small(word)))?;
    } else if let Ok(reals) = weights.extract::<PyReadonlyArray1<'_, f64>>() {
        reals.as_array().iter().try_for_each(|&real| push(real.into()))?;
    } else if let Ok(complexes) = weights.extract::<PyReadonlyArray1<'_, Complex64>>() {
        complexes.as_array().iter().try_for_each(|&complex| push(complex.into()))?;
    } else {
        weights.try_iter()?.try_for_each(|weight| push(number_from_python(&weight?)?))?;
    }
    Ok(numbers)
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
pub fn array_from_tally<'py>(
    py: Python<'py>,
    values: Values,
    deadline: Deadline,
    options: &Options,
) -> PyResult<Bound<'py, PyAny>> {
    match values {
        Values::Words(words) => Ok(PyArray1::from_vec(py, words).into_any()),
        Values::Real(floats) => Ok(PyArray1::from_vec(py, floats).into_any()),
        Values::Complex(parts) => PyArray1::from_vec(py, parts).call_method1("view", ("complex128",)),
        Values::Exact(len, entries) => {
            options.require(len.saturating_mul(size_of::<usize>()))?;
            let array = py.import("numpy")?.call_method1("zeros", (len, "object"))?;
            for (index, number) in entries {
                array.set_item(index, number_to_python(py, &number)?)?;
                deadline.check(py)?;
            }
            Ok(array)
        }
    }
}
