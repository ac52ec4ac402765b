"""Calls that may never return. They get a thread, so that the count still hears its timeout and Ctrl-C."""

from __future__ import annotations

import contextvars
import math
import threading
import time
from collections.abc import Callable
from concurrent import futures
from typing import Any, TypeVar

T = TypeVar("T")
Poll = Callable[[], None]
"""Is called during a wait, and may raise to end it."""

NAP = 0.04
"""The most seconds between two looks at the clock."""


def start(call: Callable[[], T]) -> futures.Future[T]:
    """The thread is a daemon: that of a `ThreadPoolExecutor` would keep the interpreter from exiting."""
    outcome: futures.Future[T] = futures.Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    context = contextvars.copy_context()
    threading.Thread(target=context.run, args=[work], name="cyclesieve", daemon=True).start()
    return outcome


def wait(outcome: futures.Future[Any], seconds: float | None = None, poll: Poll = lambda: None) -> bool:
    """Whether the call ends within `seconds`."""
    end = time.monotonic() + (math.inf if seconds is None else seconds)
    while not futures.wait([outcome], min(NAP, max(end - time.monotonic(), 0.0))).done:
        if time.monotonic() >= end:
            return False
        poll()
    return True


def clean_up(call: Callable[[], object]) -> None:
    """Give `call` a moment, and then leave it to itself. The count's own outcome matters more than its."""
    wait(start(call), NAP)
