"""Reads a pipe without going deaf. A timeout interrupts no read, and on Windows neither does Ctrl-C."""

from __future__ import annotations

import os
import select
import sys
import time
from collections.abc import Iterator
from typing import Any

from cyclesieve._base.polling import seconds_left

_WAIT_SECONDS = 0.05

_EAGER_SECONDS = 0.01
"""A pipe on Windows holds 4 kB, so a nap whenever it is empty would hold up a quick writer."""


def piped(pipe: Any, size: int) -> Iterator[bytes]:
    """Blocks of at most `size` bytes. It waits for them in short spells, if it has to."""
    is_read_deaf = seconds_left() is not None or sys.platform == "win32"
    # `read` would go on to fill its block, and miss a Ctrl-C that comes between two parts of it.
    read = getattr(pipe, "read1", pipe.read)
    has_to_wait = _has_descriptor(pipe) and (is_read_deaf or not os.get_blocking(pipe.fileno()))
    while True:
        # One that does not block gives nothing while it is empty, as if it had ended.
        if has_to_wait:
            _wait_for(pipe)
        if not (block := read(size)):
            return
        yield block


def _has_descriptor(pipe: Any) -> bool:
    try:
        pipe.fileno()
    except (AttributeError, OSError):
        return False
    return True


if sys.platform == "win32":
    import _winapi
    import msvcrt

    def _wait_for(pipe: Any) -> None:
        """Here `select` takes only sockets."""
        eager_until = time.perf_counter() + _EAGER_SECONDS
        try:
            handle = msvcrt.get_osfhandle(pipe.fileno())
            while not _winapi.PeekNamedPipe(handle)[0]:
                time.sleep(0 if time.perf_counter() < eager_until else _WAIT_SECONDS)
        except OSError:
            pass  # It has ended, or is no pipe. The read tells which.

else:

    def _wait_for(pipe: Any) -> None:
        while not select.select([pipe], [], [], _WAIT_SECONDS)[0]:
            pass
