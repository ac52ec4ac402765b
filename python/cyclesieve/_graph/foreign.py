"""Recognises the values of other libraries that are not what they seem, without importing the libraries."""

from __future__ import annotations

import decimal
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

_NUMPY = (np.ndarray, np.generic)
_UNEQUAL_IF_MISSING = (float, complex, decimal.Decimal, np.inexact, np.datetime64, np.timedelta64)


def is_instance(value: object, module: str, name: str) -> bool:
    # Whoever holds such a value has imported its library, so that need not be imported to ask.
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_sparse(graph: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(graph))


def is_tensor(kind: type) -> bool:
    """Whether this is an array type of a library like torch, jax or xarray, whose scalars are arrays too.

    Such a scalar may hash by identity, and its arithmetic wraps or rounds.
    """
    if not hasattr(kind, "__array__") or issubclass(kind, _NUMPY) or _library(kind) in ("pandas", "polars"):
        return False
    is_array = hasattr(kind, "ndim") or hasattr(kind, "item")
    # A quantity with units is a ring element in its own right.
    return is_array and not hasattr(kind, "units")


def is_wrapper(kind: type) -> bool:
    """Whether `unwrapped` may change a value of this type."""
    return kind in (np.ndarray, np.ma.MaskedArray) or _library(kind) == "pyarrow" or is_tensor(kind)


def unwrapped(value: Any) -> Any:
    """A tensor as a numpy array, an array of no dimensions as its entry, and anything else as it is."""
    if is_instance(value, "pyarrow", "Scalar"):
        return value.as_py()
    if is_tensor(type(value)):
        value = _as_array(value)
    if type(value) in (np.ndarray, np.ma.MaskedArray) and value.ndim == 0:
        if has_masked(value):
            return np.ma.masked
        return value[()] if value.dtype.kind in "mM" else value.item()
    return value


def has_masked(value: object) -> bool:
    # Records are left out. Their masked fields come out of `tolist` as None.
    return isinstance(value, np.ma.MaskedArray) and value.dtype.names is None and np.ma.is_masked(value)


def is_missing(value: object) -> bool:
    """Whether it stands for no value: None, a masked entry, or any library's NA, NaN or NaT."""
    if isinstance(value, _UNEQUAL_IF_MISSING):
        return bool(value != value)
    pandas = sys.modules.get("pandas")
    is_of_pandas = pandas is not None and (value is pandas.NA or value is pandas.NaT)
    return value is None or is_of_pandas or value is np.ma.masked


def _library(kind: type) -> str:
    return str(kind.__module__).partition(".")[0]


def _as_array(tensor: Any) -> NDArray[Any]:
    try:
        array: NDArray[Any] = np.asanyarray(tensor)
    except (TypeError, RuntimeError):
        # It lives on another device, records gradients, or has a dtype that numpy lacks.
        array = np.array(tensor.tolist(), dtype=object)
    return array
