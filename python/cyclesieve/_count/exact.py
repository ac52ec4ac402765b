"""Costs and times as exact numbers. A float is the decimal that it prints as, so 0.1 + 0.2 is 0.3."""

from __future__ import annotations

import decimal
import math
import numbers
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import listed
from cyclesieve._graph.foreign import unwrapped
from cyclesieve._graph.weights import integer_array

_DIGITS = 15
"""No two decimals of so many digits are the same float."""

_SAMPLE = 64


def is_real(value: object) -> bool:
    return isinstance(value, numbers.Real | decimal.Decimal) and not isinstance(value, np.timedelta64)


def exactly(value: Any) -> Fraction:
    """Of a finite real number."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(int(value) if value == int(value) else str(value))


def checked_bound(name: str, value: object) -> Fraction | float:
    """An argument that is a real number. Only an infinite one stays a float."""
    number: Any = unwrapped(value)
    # As a column of them is.
    number = float(number) if isinstance(number, np.float16 | np.float32) else number
    if isinstance(number, bool) or not is_real(number):
        raise TypeError(f"{name} must be a real number, not {value!r}.")
    if number != number:
        raise ValueError(f"{name} is NaN. Give a number.")
    return float(number) if number in (math.inf, -math.inf) else exactly(number)


def as_integers(values: NDArray[Any]) -> tuple[NDArray[Any], int] | None:
    """Finite numbers times a common scale, and that. None for floats of too many digits to do so quickly."""
    if values.dtype.kind in "bi":
        return values.astype(np.int64), 1
    if values.dtype != np.float64:
        fractions = list(map(exactly, listed(values)))
        scale = math.lcm(*{fraction.denominator for fraction in fractions})
        return integer_array([f.numerator * (scale // f.denominator) for f in fractions]), scale
    largest = float(np.abs(values).max(initial=0))
    for scale in (10**places for places in range(_DIGITS + 1) if largest * 10**places < 10**_DIGITS):
        if all((np.rint(part * scale) / scale == part).all() for part in (values[:_SAMPLE], values)):
            return np.rint(values * scale).astype(np.int64), scale
    return None
