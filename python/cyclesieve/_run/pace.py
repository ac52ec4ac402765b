"""Follows the work on one piece: reports its progress, and holds its method to the forecast."""

from __future__ import annotations

import copy
import time
from collections.abc import Callable, Sequence

from cyclesieve import _core
from cyclesieve._run.options import RunOptions
from cyclesieve._run.progress import Progress

_INTERVAL, _THRIFT = 0.2, 50
"""The open shards are measured after so many seconds, and so many times as long as that took before."""

_START_UP = 10.0
"""Seconds that an executor may take to get going, which say nothing of the method."""


class Overdue(Exception):
    """The method has fallen behind. Its forecast should have been at least `seconds`."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class Monitor:
    def __init__(
        self,
        work: _core.Work,
        pace: _core.Pace,
        span: Sequence[float],
        run: RunOptions,
        then: Callable[[], None],
    ) -> None:
        """`then` is called after each report."""
        self._work, self._pace, self._span, self._run, self._then = work, pace, span, run, then
        self._start = self._due = time.monotonic()
        self._share = 0.0

    def advance_here(self, memory_limit: int | None) -> None:
        """Do the open shards in this process."""
        computed, threads = time.process_time(), self._run.threads or _core.resources()[0]

        def report(share: float) -> None:
            self._report(
                share, min(time.process_time() - computed, threads * (time.monotonic() - self._start))
            )

        local = copy.copy(self._run)
        local.memory_limit, local.progress = memory_limit, Progress(report)
        self._work.advance(None, local)

    def tick(self, cores: int) -> None:
        """To be called often while an executor does the shards."""
        now = time.monotonic()
        if now >= self._due:
            self._share = self._work.share_done(RunOptions({"threads": 1, "timeout": self._run.seconds_left}))
            self._due = now + max(_INTERVAL, _THRIFT * (time.monotonic() - now))
        # Until some work has come back, the executor may have no workers at all.
        if self._share < 1e-12:
            self._start = now
        self._report(self._share, cores * (now - self._start - _START_UP))

    def _report(self, share: float, spent: float) -> None:
        before, after = self._span
        self._run.progress.update(before + (after - before) * share)
        seconds = self._pace.verdict(spent, share)
        if seconds is not None:
            raise Overdue(seconds)
        self._then()
