"""Holds code that never looks at the clock, such as sympy's, to a timeout."""

from __future__ import annotations

import contextlib
import ctypes
import threading
from collections.abc import Iterator

from cyclesieve._options import RunOptions

_GRACE = 0.03
"""Seconds in which the count may notice the timeout by itself."""


class _Alarm(BaseException):
    """Like KeyboardInterrupt, it passes through code that catches Exception."""


def interrupting(run: RunOptions) -> contextlib.AbstractContextManager[None]:
    """Ends its block with a TimeoutError when the time is up, as Ctrl-C would end it."""
    left = run.seconds_left
    return contextlib.nullcontext() if left is None or left > threading.TIMEOUT_MAX / 2 else _alarm(run, left)


@contextlib.contextmanager
def _alarm(run: RunOptions, left: float) -> Iterator[None]:
    thread, lock = ctypes.c_ulong(threading.get_ident()), threading.Lock()
    is_armed = True

    def ring() -> None:
        with lock:
            if is_armed:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Alarm))

    timer = threading.Timer(left + _GRACE, ring)
    timer.daemon = True
    try:
        try:
            timer.start()
            yield
        finally:
            with lock:
                is_armed = False
            # An alarm that has rung arrives during this call at the latest.
            timer.cancel()
    except _Alarm:
        raise run.timeout_error() from None
