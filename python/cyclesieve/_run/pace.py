"""Follows the work on one part: reports its progress, holds its method to the forecast, and has it saved."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace

from cyclesieve import _core
from cyclesieve._run.options import RunOptions, checked_run
from cyclesieve._run.progress import Progress

_INTERVAL, _THRIFT = 0.2, 50
"""The open shards are measured after so many seconds, and so many times as long as that took before."""

_START_UP = 10.0
"""Seconds that an executor may take to get going, which say nothing of the method."""


class BehindForecast(Exception):
    """The method has fallen behind. Its forecast should have been at least `seconds`."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class PartProgress:
    def __init__(
        self, work: _core.ResumableCount, pace: _core.Pace, span: Sequence[float], run: RunOptions
    ) -> None:
        self._work, self._pace, self._span, self._run = work, pace, span, run
        self._start = self._due = time.monotonic()
        self._share = 0.0

    def advance_here(self, memory_limit: int | None) -> None:
        """Do the open shards in this process."""
        computed, threads = time.process_time(), self._run.threads or _core.resources()[0]

        def report(share: float) -> None:
            spent = min(time.process_time() - computed, threads * (time.monotonic() - self._start))
            self._report(share, spent)

        self._work.advance(None, replace(self._run, memory_limit=memory_limit, progress=Progress(report)))

    def tick(self) -> None:
        """To be called often while an executor does the shards."""
        assert self._run.workers is not None
        now = time.monotonic()
        if now >= self._due:
            alone = checked_run({"threads": 1, "timeout": self._run.seconds_left})
            self._share = self._work.share_done(alone)
            self._due = now + max(_INTERVAL, _THRIFT * (time.monotonic() - now))
        # Until some work has come back, the executor may have no workers at all.
        if self._share < 1e-12:
            self._start = now
        self._report(self._share, self._run.workers * (now - self._start - _START_UP))

    def _report(self, share: float, spent: float) -> None:
        before, after = self._span
        self._run.progress.update(before + (after - before) * share)
        seconds = self._pace.verdict(spent, share)
        if seconds is not None:
            raise BehindForecast(seconds)
        if self._run.writer:
            self._run.writer.save_if_due()
