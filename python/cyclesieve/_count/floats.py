"""Counts whose floats may leave their range, on the way or in the end."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve._count.tally import Tally
from cyclesieve._graph.weights import Weights, exponent_range, magnitudes, overflow

_SAFE_EXPONENT = 950
_LEAST_EXPONENT = -1074
_PROMISED_BITS = 34
TINY = float(np.finfo(float).tiny)
"""Smaller floats have lost digits."""


class ProductRange:
    """How small and how large a product of up to `longest` of some float weights can be."""

    def __init__(self, weights: Weights, extremes: tuple[float, float], longest: int) -> None:
        """`extremes` is their `exponent_range`."""
        least, most = extremes
        self._is_mixed, self.is_safe = least < 0 < most, max(-least, most) * max(longest, 1) <= _SAFE_EXPONENT
        if not self.is_safe:
            exponents = np.sort(np.log2(magnitudes(weights[weights != 0])))
            self._small = np.append(0.0, exponents[:longest].clip(max=0).cumsum())
            large = exponents[::-1][:longest].clip(min=0).sum()
            self.is_safe = max(-self._small[-1], large) <= _SAFE_EXPONENT

    @property
    def may_come_back(self) -> bool:
        """Whether a product could underflow or overflow on its way to an ordinary value."""
        return self._is_mixed and not self.is_safe

    @property
    def first_to_underflow(self) -> int | None:
        """The least length at which a product might."""
        if self.is_safe:
            return None
        lengths = np.flatnonzero(self._small < np.log2(TINY))
        return int(lengths[0]) if len(lengths) else None


def count_shifted(
    weights: Weights, longest: int, cells: int, count: Callable[[Weights], Tally]
) -> Tally | None:
    """What `count` gives if the weights are brought near 1 by a power of two, or None if they cannot be."""
    shift = int(np.log2(magnitudes(weights[weights != 0])).clip(max=1023).mean())
    shifted = _times_power_of_two(weights, -shift)
    if not ProductRange(shifted, exponent_range(shifted), longest).is_safe:
        return None
    try:
        tally = count(shifted)
    except OverflowError:
        return None
    values, entries = tally.values.astype(weights.dtype), np.flatnonzero(tally.values)
    values[entries] = _times_power_of_two(values[entries], shift * tally.lengths(entries, cells))
    if not np.isfinite(values[entries]).all():
        raise overflow()
    return Tally(values, tally.places)


class Underflow(NamedTuple):
    """The lengths with an entry that is surely too small for a float, and those with one that may only
    have been so on its way, before many paths added up to more."""

    lost: list[int]
    doubtful: list[int]


def find_underflow(tally: Tally, unweighted: Tally, cells: int, is_total: bool) -> Underflow:
    """For weights of which none exceeds 1, given the counts without them at the lengths to look at.

    Each step of each path is then off by no more than the least float. If only the total is wanted, that is
    what an entry's error is held against.
    """
    entries = np.flatnonzero(unweighted.values)
    lengths = unweighted.lengths(entries, cells)
    paths = np.fromiter(map(math.log2, unweighted.values[entries].tolist()), float, len(entries))
    errors = paths + np.log2(np.maximum(lengths, 1)) + _LEAST_EXPONENT
    places = unweighted.places_of(entries)
    if is_total:
        errors += math.log2(lengths.max(initial=1))
    with np.errstate(divide="ignore"):
        sizes = np.log2(magnitudes(tally.totals_at(places, cells) if is_total else tally.at(places)))
    is_lost = np.logaddexp2(sizes, errors) < math.log2(TINY)
    is_doubtful = ~is_lost & (sizes < errors + _PROMISED_BITS)
    return Underflow(np.unique(lengths[is_lost]).tolist(), np.unique(lengths[is_doubtful]).tolist())


def _times_power_of_two(values: NDArray[Any], exponents: Any) -> NDArray[Any]:
    parts = np.array(values).view(float).reshape(len(values), values.itemsize // 8)
    with np.errstate(over="ignore", under="ignore"):
        parts = np.ldexp(parts, np.clip(exponents, -5000, 5000).astype(np.intc).reshape(-1, 1))
    scaled: NDArray[Any] = parts.view(values.dtype).ravel()
    return scaled
