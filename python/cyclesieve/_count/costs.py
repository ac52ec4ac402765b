"""A limit on the sum of costs, as the core takes it.

The core prunes with words, which are rounded down if need be. Only a sum that comes within that rounding of
the limit is then worked out exactly.
"""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve._count.exact import as_integers

_SUM_BITS = 59
"""No path's rough cost has more."""

_FLOAT_BITS = 50
"""With no more, a float and the decimal that it prints as differ by less than one unit."""

_BARRED = (1 << 63) - 1
"""The rough cost of an edge that nothing within the limit can use."""


class Costs(NamedTuple):
    rough: NDArray[np.int64]
    limit: int
    exact: tuple[NDArray[Any], tuple[int, int]] | None
    """If those are rounded: the costs, and the limit as a ratio."""


def limited(costs: NDArray[Any], limit: Fraction | float, order: int) -> Costs | None:
    """`costs` are real, and may be infinitely high. None if the limit is."""
    if isinstance(limit, float):
        return None if limit > 0 else Costs(np.full(len(costs), _BARRED), 0, None)
    is_barred = costs == math.inf
    finite = np.where(is_barred, costs.dtype.type(0), costs)
    values, scale = as_integers(finite) or (finite, 1)
    is_float = values.dtype == float
    limit = limit * scale if is_float else Fraction(math.floor(limit * scale))
    # One prohibitive cost would otherwise set the unit for all. The factor covers any rounding.
    ceiling = 2 * (abs(limit) + order * _largest(np.minimum(values, 0)))
    if ceiling < _largest(np.maximum(values, 0)):
        is_barred |= values > (max(float(ceiling), sys.float_info.min) if is_float else int(ceiling))
        values = np.where(is_barred, values.dtype.type(0), values)
    largest, bits = _largest(values), _SUM_BITS - (order + 1).bit_length()
    shift = largest.numerator.bit_length() - largest.denominator.bit_length() + 1
    if is_float:
        # The least floats have few digits, so they are far from what they print as.
        shift = max(shift - min(bits, _FLOAT_BITS), sys.float_info.min_exp - _FLOAT_BITS)
        with np.errstate(under="ignore"):
            rough = np.floor(np.ldexp(values, -shift) - 0.5).astype(np.int64)
    else:
        shift = max(shift - bits, 0)
        rough = (values >> shift).astype(np.int64)
    rough[is_barred], reach = _BARRED, 2 << _SUM_BITS
    bound = max(min(math.floor(limit / Fraction(2) ** shift), reach), -reach)
    return Costs(rough, bound, (values, limit.as_integer_ratio()) if is_float or shift else None)


def _largest(values: NDArray[Any]) -> Fraction:
    """The greatest absolute value."""
    extremes = np.array([values.min(initial=0), values.max(initial=0)], values.dtype).tolist()
    return max(abs(Fraction(extreme)) for extreme in extremes)
