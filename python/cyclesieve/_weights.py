"""Checks edge weights and stores them without loss."""

from __future__ import annotations

import cmath
import decimal
import numbers
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Weights = NDArray[Any]
"""`int64`, `float64` or `complex128`. Or objects: Python integers alone, or elements of any ring."""

_MACHINE = (int, float, complex)


def as_weights(values: Sequence[Any] | NDArray[Any], describe: Callable[[int], str]) -> Weights:
    """A new array of `values`. `describe` names the value at a position, for error messages."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "bifc":
        return _from_array(values, describe)
    values = values.tolist() if isinstance(values, np.ndarray) else values
    kinds = set(map(type, values))
    if kinds == {float}:
        return _from_array(np.array(values), describe)
    if kinds - {int}:
        values = [_plain(value, position, describe) for position, value in enumerate(values)]
        kinds = set(map(type, values))
    try:
        if kinds.issubset(_MACHINE):
            return np.array(
                values, dtype=complex if complex in kinds else float if float in kinds else np.int64
            )
    except OverflowError:
        if kinds != {int}:
            raise ValueError(
                "An integer weight is too large to stand beside floats. Use fractions."
            ) from None
    return np.fromiter(values, object, len(values))


def is_native(weights: Weights | None) -> bool:
    """Whether the core has arithmetic for them."""
    return weights is None or weights.dtype != object or set(map(type, weights)) == {int}


def sum_groups(weights: Weights, starts: NDArray[np.intp]) -> Weights:
    """The sum of each run of `weights` that begins at one of `starts`. Integers do not wrap."""
    if len(starts) == len(weights):
        return weights
    if weights.dtype == np.int64 and np.abs(weights.astype(float)).sum() >= 2.0**62:
        weights = weights.astype(object)
    with np.errstate(over="ignore"):
        return as_weights(
            np.add.reduceat(weights, starts), lambda _: "The sum of some parallel edges' weights"
        )


def as_result(values: NDArray[Any]) -> NDArray[Any]:
    """Integers as `int64` if the sum of their absolute values fits, and otherwise as objects."""
    if values.dtype == np.int64 and np.abs(values, dtype=float).sum() < 2.0**62:
        return values
    if values.dtype == np.int64 or (values.dtype == object and set(map(type, values.flat)) <= {int}):
        exact = values.astype(object)
        return exact.astype(np.int64) if np.abs(exact).sum() < 2**63 else exact
    if values.dtype != object and not np.isfinite(values).all():
        raise overflow()
    return values


def overflow() -> OverflowError:
    return OverflowError(
        "The result overflows the range of floats. "
        "Rescale the weights: dividing all by c divides the entries of length k by c**k."
    )


def _from_array(values: NDArray[Any], describe: Callable[[int], str]) -> Weights:
    if values.dtype.kind in "bi":
        return values.astype(np.int64)
    with np.errstate(over="ignore"):
        wide = values.astype(complex if values.dtype.kind == "c" else float)
    for position in np.flatnonzero(~np.isfinite(wide))[:1]:
        _plain(wide[position], int(position), describe)
    if wide.dtype == complex or (wide != np.floor(wide)).any():
        return wide
    return (
        wide.astype(np.int64)
        if (np.abs(wide) < 2.0**63).all()
        else as_weights(list(map(int, values)), describe)
    )


def _plain(value: Any, position: int, describe: Callable[[int], str]) -> Any:
    """A Python int, float or complex for a machine number, and any other ring element as it is."""
    if isinstance(value, int | np.integer | np.bool_) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, float | complex | np.inexact):
        value = complex(value) if isinstance(value, complex | np.complexfloating) else float(value)
        problem = "NaN" if cmath.isnan(value) else "infinite" if cmath.isinf(value) else None
        value = int(value) if isinstance(value, float) and value.is_integer() else value
    elif isinstance(value, decimal.Decimal):
        problem = None if value.is_finite() else str(value)
    elif isinstance(value, numbers.Number | np.generic) or not isinstance(value, Sequence | np.ndarray):
        problem = None
        if isinstance(value, np.generic) or not (hasattr(value, "__add__") and hasattr(value, "__mul__")):
            raise _not_a_weight(value, describe(position))
    else:
        raise _not_a_weight(value, describe(position))
    if problem:
        raise ValueError(f"{describe(position)} is {problem}. Replace it, or remove the edge.")
    return value


def _not_a_weight(value: object, name: str) -> TypeError:
    return TypeError(f"{name} is {value!r}, but a weight must be a number, or add and multiply like one.")
