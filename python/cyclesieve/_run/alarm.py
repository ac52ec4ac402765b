"""Holds code that never looks at the clock or at its memory, such as sympy's or a parser's, to the limits."""

from __future__ import annotations

import contextlib
import ctypes
import threading
from collections.abc import Callable, Iterator

from cyclesieve import _core
from cyclesieve._base.polling import seconds_until, timeout_error

_GRACE = 0.03
"""Seconds in which the count may notice the timeout by itself."""

_MEMORY_PERIOD = 0.01
"""Seconds between two looks at the memory."""


class _Alarm(BaseException):
    """Like KeyboardInterrupt, it passes through code that catches Exception."""


def interrupting(deadline: float | None) -> contextlib.AbstractContextManager[None]:
    """Ends its block with a TimeoutError when the time is up, as Ctrl-C would end it."""
    left = seconds_until(deadline)
    if left is None or left > threading.TIMEOUT_MAX / 2:
        return contextlib.nullcontext()
    return _alarm(left + _GRACE, timeout_error)


def confining(limit: int | None, message: str) -> contextlib.AbstractContextManager[None]:
    """Likewise with a MemoryError, once the process has grown by more than `limit` bytes."""
    if limit is None:
        return contextlib.nullcontext()
    most = _core.resident_bytes() + limit
    return _alarm(_MEMORY_PERIOD, lambda: MemoryError(message) if _core.resident_bytes() > most else None)


@contextlib.contextmanager
def _alarm(period: float, find_fault: Callable[[], Exception | None]) -> Iterator[None]:
    thread, lock, is_over = ctypes.c_ulong(threading.get_ident()), threading.Lock(), threading.Event()
    faults: list[Exception] = []

    def watch() -> None:
        while not faults and not is_over.wait(period):
            with lock:
                if not is_over.is_set() and (fault := find_fault()):
                    faults.append(fault)
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Alarm))

    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            yield
        finally:
            with lock:
                is_over.set()
            # An alarm that has rung arrives during this call at the latest.
            is_over.is_set()
    except _Alarm:
        # Without a fault it is that of an enclosing alarm.
        if not faults:
            raise
        raise faults[0] from None
