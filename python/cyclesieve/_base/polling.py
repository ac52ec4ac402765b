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
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from cyclesieve._run.options import RunOptions

T = TypeVar("T")

ARRAY_STEP = 2**17
"""So many machine numbers are sorted in about 10 ms."""

OBJECT_STEP = 2**12
"""So many objects pass through Python code in about 10 ms."""

_GRACE_SECONDS = 0.05
"""A conversion this short always ends, so that an estimate with no time left can still report what it has."""

_heeded: ContextVar[tuple[RunOptions, float] | None] = ContextVar("heeded", default=None)
"""The options of the call that is converting in this thread, and when its grace ends."""


@contextmanager
def heeding(run: RunOptions) -> Iterator[None]:
    """A context in which the steps below raise `TimeoutError` once the time of `run` is up."""
    token = _heeded.set((run, time.monotonic() + _GRACE_SECONDS))
    try:
        yield
    finally:
        _heeded.reset(token)


def seconds_left() -> float | None:
    """How long the conversion may go on, if there is a limit."""
    heeded = _heeded.get()
    if heeded is None:
        return None
    run, grace_end = heeded
    left = run.seconds_left
    return None if left is None else max(left, grace_end - time.monotonic())


def slices(length: int, step: int = ARRAY_STEP) -> Iterator[slice]:
    """The steps through so many items. There is one even for none."""
    for start in range(0, max(length, 1), step):
        if length > step:
            _poll()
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
        _poll()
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
        _poll()
        yield (first,)
        yield islice(items, OBJECT_STEP)


def _poll() -> None:
    heeded = _heeded.get()
    if heeded is not None and seconds_left() == 0:
        heeded[0].check()
