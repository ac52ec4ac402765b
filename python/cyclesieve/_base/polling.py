"""Keeps the conversion of a large input within earshot of Ctrl-C and of the call's timeout.

Python handles a signal only between two bytecodes, so a long loop in C is cut into steps, and the clock is
read between them. An input that fits into one step is never polled.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")

ARRAY_STEP = 2**17
"""So many machine numbers are sorted in about 10 ms."""

OBJECT_STEP = 2**12
"""So many objects pass through Python code in about 10 ms."""

_GRACE_SECONDS = 0.05
"""A conversion this short always ends, so that an estimate with no time left can still report what it has."""

_end: ContextVar[float | None] = ContextVar("end", default=None)
"""When the conversion in this thread has to stop."""


def deadline_after(seconds: float | None) -> float | None:
    """A deadline is a reading of `time.monotonic`, or None for no limit."""
    return None if seconds is None else time.monotonic() + seconds


def seconds_until(deadline: float | None) -> float | None:
    return None if deadline is None else max(0.0, deadline - time.monotonic())


def check_deadline(deadline: float | None) -> None:
    if seconds_until(deadline) == 0:
        raise timeout_error()


def timeout_error() -> TimeoutError:
    return TimeoutError("the count did not finish within the timeout. Lower max_length, or allow more time.")


@contextmanager
def heeding(deadline: float | None) -> Iterator[None]:
    """A context in which the steps below raise `TimeoutError` after the deadline."""
    token = _end.set(None if deadline is None else max(deadline, time.monotonic() + _GRACE_SECONDS))
    try:
        yield
    finally:
        _end.reset(token)


def seconds_left() -> float | None:
    """How long the conversion may go on, if there is a limit."""
    return seconds_until(_end.get())


def slices(length: int, step: int = ARRAY_STEP) -> Iterator[slice]:
    """The steps through so many items. There is one even for none."""
    for start in range(0, max(length, 1), step):
        if length > step:
            check_deadline(_end.get())
        yield slice(start, min(start + step, length))


def mapped(function: Callable[..., Any], *arrays: NDArray[Any]) -> NDArray[Any]:
    """``function(*arrays)``, for a function that treats each row by itself."""
    length = len(arrays[0])
    if length <= OBJECT_STEP:
        whole: NDArray[Any] = function(*arrays)
        return whole
    step = OBJECT_STEP if any(array.dtype == object for array in arrays) else ARRAY_STEP
    return joined([function(*(array[part] for array in arrays)) for part in slices(length, step)])


def joined(parts: list[NDArray[Any]]) -> NDArray[Any]:
    """Flat arrays of one dtype, end to end. The list is used up, so that its memory is freed on the way."""
    if len(parts) == 1:
        return parts.pop()
    end = sum(map(len, parts))
    whole = np.empty(end, parts[0].dtype)
    while parts:
        check_deadline(_end.get())
        part = parts.pop()
        whole[end - len(part) : end] = part
        end -= len(part)
    return whole


def polled(items: Iterable[T]) -> Iterable[T]:
    """The same items, for one pass."""
    if isinstance(items, (list, tuple, dict)) and len(items) <= OBJECT_STEP:
        return items
    return chain.from_iterable(_runs(iter(items)))


def listed(array: NDArray[Any]) -> Iterable[Any]:
    """The items of ``array.tolist()``, for one pass."""
    if len(array) <= OBJECT_STEP:
        whole: list[Any] = array.tolist()
        return whole
    return chain.from_iterable(array[part].tolist() for part in slices(len(array), OBJECT_STEP))


def _runs(items: Iterator[T]) -> Iterator[Iterable[T]]:
    # No run is stored: objects that outlive a few allocations bring on full garbage collections.
    yield islice(items, OBJECT_STEP)
    for first in items:
        check_deadline(_end.get())
        yield (first,)
        yield islice(items, OBJECT_STEP)
