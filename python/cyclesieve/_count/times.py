"""Times and their window, as the core takes them: as ranks."""

from __future__ import annotations

import bisect
import datetime
import math
import sys
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import polled
from cyclesieve._count.exact import as_integers, checked_bound, exactly
from cyclesieve._graph.foreign import is_instance

_SECONDS = {"W": 604_800, "D": 86_400, "h": 3_600, "m": 60} | {
    unit: Fraction(1, 1000**power) for power, unit in enumerate(["s", "ms", "us", "ns", "ps", "fs", "as"])
}

_MARGIN = 4
"""A sum of floats is within so many of its last places of that of their decimals."""


class Times(NamedTuple):
    ranks: NDArray[np.uint32]
    deadlines: NDArray[np.uint32] | None
    """For each edge, the last rank within the window that it opens."""


def ranked_times(times: NDArray[Any], window: object) -> Times:
    """`times` are finite real numbers, or numpy's dates or durations."""
    if times.dtype.kind in "mM":
        has_months = np.datetime_data(times.dtype)[0] in ("Y", "M")
        times = times.astype(f"{times.dtype.kind}8[D]") if has_months else times
        span = math.inf if window is None else _seconds(window) / _tick(times.dtype, "time")
        times = times.view(np.int64)
    else:
        if len(times) and _is_duration(window):
            raise TypeError("window is a duration, but the times are numbers. Give it in their unit.")
        span = math.inf if window is None or _is_duration(window) else checked_bound("window", window)
        times, scale = as_integers(times) or (times, 1)
        span = span if isinstance(span, float) else span * scale
    if span < 0:
        raise ValueError(f"window must not be negative, but is {window!r}.")
    distinct, ranks = np.unique(times, return_inverse=True)
    if len(distinct) < 2 or span >= exactly(distinct[-1]) - exactly(distinct[0]):
        return Times(ranks.astype(np.uint32), None)
    assert isinstance(span, Fraction)
    within = _floats_within(distinct, span) if distinct.dtype == float else _within(distinct, int(span))
    return Times(ranks.astype(np.uint32), (within - 1).astype(np.uint32)[ranks])


def _within(times: NDArray[Any], span: int) -> NDArray[np.intp]:
    """For each of some rising integers, how many lie up to a `span` above it. They range over more."""
    # Unsigned words hold any difference.
    offsets = (times - times[:1]).view(np.uint64) if times.dtype == np.int64 else times - times[0]
    step = np.array([span], offsets.dtype)
    ends: NDArray[Any] = np.minimum(offsets, offsets[-1:] - step) + step
    return np.searchsorted(offsets, ends, side="right")


def _floats_within(times: NDArray[np.float64], span: Fraction) -> NDArray[np.intp]:
    rough = float(min(span, Fraction(sys.float_info.max)))
    with np.errstate(over="ignore", invalid="ignore"):
        ends, margins = times + rough, _MARGIN * np.spacing(np.maximum(np.abs(times), rough))
        least, most = (np.searchsorted(times, ends + sign * margins, side="right") for sign in (-1, 1))
        is_beyond = ~np.isfinite(ends + margins) | (rough == sys.float_info.max)
    least[is_beyond], most[is_beyond] = 0, len(times)
    for place in polled(np.flatnonzero(least < most)):
        end = exactly(times[place]) + span
        most[place] = bisect.bisect_right(times, end, least[place], most[place], key=exactly)
    return np.asarray(most)


def _is_duration(value: object) -> bool:
    return isinstance(value, datetime.timedelta | np.timedelta64)


def _seconds(window: Any) -> Fraction:
    if is_instance(window, "pandas", "Timedelta"):
        window = window.to_numpy()
    if isinstance(window, datetime.timedelta):
        return Fraction(window // datetime.timedelta(microseconds=1), 10**6)
    if not isinstance(window, np.timedelta64) or np.isnat(window):
        raise TypeError(f"The times are dates, so window must be a timedelta, not {window!r}.")
    return int(window.astype(np.int64)) * _tick(window.dtype, "window")


def _tick(dtype: np.dtype[Any], argument: str) -> Fraction:
    """The seconds of a type's unit."""
    unit, count = np.datetime_data(dtype)
    if unit not in _SECONDS:
        raise ValueError(
            f"{argument} has the unit {unit!r}, which has no fixed length. Use days, or a finer one."
        )
    return Fraction(count * _SECONDS[unit])
