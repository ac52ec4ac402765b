"""Checks edge weights and stores them without loss."""

from __future__ import annotations

import datetime
import decimal
import functools
import math
import numbers
import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import joined, listed, mapped, polled, slices
from cyclesieve._graph.edge_data import as_list
from cyclesieve._graph.foreign import has_masked, is_missing, is_wrapper, unwrapped

Weights = NDArray[Any]
"""`int64`, `float64` or `complex128`. Or objects: Python integers alone, or elements of any ring."""

Describe = Callable[[int], str]
"""Names the value at a position, for error messages."""

_INTEGERS = (int, np.integer, np.bool_)
_COMPLEX = (complex, np.complexfloating)
_INEXACT = (float, np.floating, *_COMPLEX)
_MACHINE = (*_INTEGERS, *_INEXACT)
_NO_RING = (Sequence, np.ndarray, np.generic, datetime.timedelta)
"""These may have + and *, but do not add and multiply like numbers."""


def as_weights(values: Sequence[Any] | NDArray[Any], describe: Describe) -> Weights:
    """A new array of `values`. If one is a machine number that a float would round, all become exact."""
    if isinstance(values, np.ndarray):
        if has_masked(values):
            raise _unusable(describe(int(np.ma.getmaskarray(values).argmax())), "masked")
        values = np.asarray(values)
        if values.dtype.kind in "biufc":
            return _from_array(values, describe)
        values = as_list(values)
    kinds = set(map(type, polled(values)))
    if kinds == {float}:
        return _from_array(_array(values, float), describe)
    if kinds <= {int}:
        return integer_array(values)
    if kinds == {int, float} and _are_small(values):
        # The addition turns -0.0 into 0.0, as the way through `as_weight` does.
        return _from_array(_array(values, float) + 0.0, describe)
    if any(map(is_wrapper, kinds)):
        values = list(map(unwrapped, polled(values)))
        kinds = set(map(type, polled(values)))
    values = [as_weight(value, position, describe) for position, value in enumerate(polled(values))]
    if all(issubclass(kind, _MACHINE) for kind in kinds):
        return _from_machine_numbers(values, describe)
    return _array(values, object)


def as_weight(value: Any, position: int, describe: Describe) -> Any:
    """A machine number as an equal int, float, complex or fraction, and any other ring element as it is."""
    if isinstance(value, _INTEGERS) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, _INEXACT):
        if not (-np.inf < value.real < np.inf and -np.inf < value.imag < np.inf):
            raise _unusable(describe(position), "NaN" if value != value else "infinite")
        if not isinstance(value, _COMPLEX):
            return _real(value)
        if complex(value) != value:
            raise _rounded(describe(position))
        return complex(value)
    if isinstance(value, decimal.Decimal) and not value.is_finite():
        raise _unusable(describe(position), str(value))
    if value is not None and is_missing(value):
        raise _unusable(describe(position), f"missing ({value!r})")
    is_number = isinstance(value, numbers.Number) and not isinstance(value, np.generic)
    has_arithmetic = hasattr(value, "__add__") and hasattr(value, "__mul__")
    if not has_arithmetic or (not is_number and isinstance(value, _NO_RING)):
        raise TypeError(
            f"{describe(position)} is {value!r}, but a weight must be a number, or add and multiply like one."
        )
    return value


def is_native(weights: Weights | None) -> bool:
    """Whether the core has arithmetic for them."""
    return weights is None or weights.dtype != object or set(map(type, listed(weights))) == {int}


def are_fractions(weights: Weights | None) -> bool:
    return weights is not None and weights.dtype == object and set(map(type, weights)) <= {int, Fraction}


def sum_groups(weights: Weights, starts: NDArray[np.intp]) -> Weights:
    """The sum of each run of `weights` that begins at one of `starts`. Integers do not wrap."""
    bounds = np.append(starts, len(weights))
    sums: list[Any] | NDArray[Any]
    if weights.dtype == object or (weights.dtype == np.int64 and _magnitude(weights) >= 2.0**62):
        terms = iter(listed(weights))
        sums = [functools.reduce(operator.add, islice(terms, size)) for size in listed(np.diff(bounds))]
    else:
        with np.errstate(over="ignore"):
            sums = joined(
                [np.add.reduceat(weights[: bounds[part.stop]], starts[part]) for part in slices(len(starts))]
            )
    return as_weights(sums, lambda _: "The sum of some parallel edges' weights")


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


def _are_small(values: Sequence[float]) -> bool:
    """Whether they all lie where floats hold every integer. NaN does not."""
    return all(abs(value) <= 2.0**53 for value in polled(values))


def _magnitude(weights: Weights) -> float:
    return float(sum(np.abs(weights[part], dtype=float).sum() for part in slices(len(weights))))


def _array(values: Sequence[Any], dtype: type) -> Weights:
    return np.fromiter(polled(values), dtype, len(values))


def integer_array(values: Sequence[int]) -> Weights:
    """Of `int64` if they all fit, and otherwise of objects."""
    try:
        return _array(values, np.int64)
    except OverflowError:
        return _array(values, object)


def _from_array(values: NDArray[Any], describe: Describe) -> Weights:
    kind = values.dtype.kind
    if kind == "u" and values.max(initial=0) >= np.uint64(2**63):
        return _array(list(listed(values)), object)
    if kind in "biu":
        return mapped(lambda part: part.astype(np.int64), values)
    with np.errstate(over="ignore", under="ignore"):
        wide = mapped(lambda part: part.astype(complex if kind == "c" else float), values)
    if values.itemsize > wide.itemsize and mapped(np.not_equal, wide, values).any():
        return as_weights(list(polled(values)), describe)
    finite = mapped(np.isfinite, wide)
    if not finite.all():
        position = int(finite.argmin())
        as_weight(wide[position], position, describe)
    if kind == "c" or mapped(lambda part: part != np.floor(part), wide).any():
        return wide
    if mapped(lambda part: np.abs(part) < 2.0**63, wide).all():
        return mapped(lambda part: part.astype(np.int64), wide)
    return integer_array(list(map(int, listed(wide))))


def _from_machine_numbers(values: list[Any], describe: Describe) -> Weights:
    """`values` are what `as_weight` made of them."""
    kinds = set(map(type, polled(values)))
    if kinds == {int}:
        return integer_array(values)
    rounded = _first_beyond_floats(values)
    if rounded is None:
        return _array(values, complex if complex in kinds else float)
    if complex in kinds:
        raise _rounded(describe(rounded))
    return _array([Fraction(value) for value in polled(values)], object)


def _first_beyond_floats(values: Iterable[Any]) -> int | None:
    """The position of the first number that a float would round."""
    for position, value in enumerate(polled(values)):
        if type(value) is Fraction or (type(value) is int and not _fits_float(value)):
            return position
    return None


def _fits_float(value: int | Fraction) -> bool:
    try:
        return float(value) == value
    except OverflowError:
        return False


def _real(value: Any) -> int | float | Fraction:
    if isinstance(value, np.longdouble):
        exact = Fraction(*value.as_integer_ratio())
        if not _fits_float(exact):
            return exact.numerator if exact.denominator == 1 else exact
    double = float(value)
    return int(double) if double.is_integer() else double


def _unusable(name: str, problem: str) -> ValueError:
    return ValueError(f"{name} is {problem}. Replace it, or remove the edge.")


def _rounded(name: str) -> ValueError:
    return ValueError(
        f"{name} would be rounded, since complex weights are counted as complex128. "
        "Convert the weights to that first, or use sympy's exact numbers."
    )


def magnitudes(weights: Weights) -> NDArray[np.float64]:
    if weights.dtype != complex:
        return np.abs(weights, dtype=float)
    with np.errstate(over="ignore"):
        sizes: NDArray[np.float64] = np.abs(weights)
    return sizes


def exponent_range(floats: Weights) -> tuple[float, float]:
    """The binary logarithms of the least size that is not zero, and of the greatest. It includes 0."""
    sizes = magnitudes(floats[floats != 0])
    return math.log2(sizes.min(initial=1.0)), math.log2(sizes.max(initial=1.0))
