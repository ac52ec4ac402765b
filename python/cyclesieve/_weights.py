"""Checks edge weights and stores them without loss."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Weights = NDArray[Any]
"""`int64` if every weight fits, and otherwise Python integers."""


def as_weights(values: Sequence[Any] | NDArray[Any], describe: Callable[[int], str]) -> Weights:
    """A new array of `values`. `describe` names the value at a position, for error messages."""
    if isinstance(values, np.ndarray):
        kind = values.dtype.kind
        if kind in "bi" or (kind in "uf" and _are_small_integers(values)):
            return values.astype(np.int64)
        values = list(values)
    if set(map(type, values)) - {int}:
        values = [_integer(value, position, describe) for position, value in enumerate(values)]
    try:
        return np.array(values, dtype=np.int64)
    except OverflowError:
        return np.array(values, dtype=object)


def sum_groups(weights: Weights, starts: NDArray[np.intp]) -> Weights:
    """The exact sum of each run of `weights` that begins at one of `starts`."""
    if len(starts) == len(weights):
        return weights
    if weights.dtype == np.int64 and np.abs(weights.astype(float)).sum() < 2.0**62:
        return np.add.reduceat(weights, starts)
    return as_weights(np.add.reduceat(weights.astype(object), starts), str)


def _are_small_integers(values: NDArray[Any]) -> bool:
    wide = values.astype(np.promote_types(values.dtype, np.float64))
    return bool((np.abs(wide) < 2.0**62).all() and (wide == np.floor(wide)).all())


def _integer(value: Any, position: int, describe: Callable[[int], str]) -> int:
    if isinstance(value, numbers.Integral | np.bool_) and not isinstance(value, np.timedelta64):
        return int(value)
    if not isinstance(value, float | np.floating):
        raise TypeError(f"{describe(position)} is {value!r}, but weights must be integers.")
    if not math.isfinite(value):
        name = "NaN" if math.isnan(value) else "infinite"
        raise ValueError(f"{describe(position)} is {name}. Replace it, or remove the edge.")
    if value != int(value):
        raise ValueError(
            f"{describe(position)} is {value}, but weights must be whole numbers. "
            "Scale them, or pass weight=False."
        )
    return int(value)
