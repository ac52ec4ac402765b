"""The tasks that are out. One that does not come back is sent again, and only its first result counts."""

from __future__ import annotations

import contextlib
import queue
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass, field

from cyclesieve._run import background
from cyclesieve._run.tasks import Task, TaskResult

_GRACE, _OVERRUN = 3.0, 2.0
"""A task is overdue this many seconds after this many times its length, or that of the slowest so far."""

_BACKOFF = 8.0
"""Each copy gets this many times as long as the last. The task may be one that cannot be cut short."""

_MOST_CANCELLED = 3
"""A restart of the cluster cancels all tasks. If it goes on, somebody wants the count to end."""


@dataclass(eq=False)
class _OpenTask:
    task: Task
    copies: dict[Future[TaskResult], float] = field(default_factory=dict)
    """Those that are out, and when each was sent."""
    cancelled: int = 0


class OpenTasks:
    def __init__(
        self, submit: Callable[[Task], Future[TaskResult]], is_stranded: Callable[[Future[TaskResult]], bool]
    ) -> None:
        self._submit, self._is_stranded = submit, is_stranded
        self._open: dict[_OpenTask, None] = {}
        self._entries: dict[Future[TaskResult], _OpenTask] = {}
        """A copy that has lost stays out, or its worker would seem to be free."""
        self._done: queue.SimpleQueue[Future[TaskResult]] = queue.SimpleQueue()
        self._slowest = 0.0
        self.seconds = 0.0
        """How long the tasks that have returned were out, in all."""

    def __bool__(self) -> bool:
        return bool(self._open)

    @property
    def futures(self) -> Collection[Future[TaskResult]]:
        return self._entries.keys()

    def busy(self) -> int:
        """How many slots the open tasks take."""
        return sum(not self._is_stranded(future) for entry in self._open for future in entry.copies)

    def lost(self) -> int:
        """How many open tasks no sound worker has."""
        return sum(map(self._is_lost, self._open))

    def open(self, task: Task) -> None:
        entry = _OpenTask(task)
        self._open[entry] = None
        self._send(entry)

    def repeat_lost(self, most: int) -> int:
        """Send up to `most` of them again, and say how many."""
        return self._repeat(most, self._is_lost)

    def repeat_overdue(self, most: int) -> None:
        """Only for slots that have nothing else to do, since the first copy may yet return."""
        self._repeat(most, self._is_overdue)

    def collect(self) -> Iterator[tuple[Task, TaskResult]]:
        """The open tasks that have returned, after a short wait for the first."""
        for future in self._finished():
            entry = self._entries.pop(future)
            seconds = time.monotonic() - entry.copies.pop(future)
            if entry not in self._open:
                continue
            try:
                result = future.result()
            except CancelledError:
                entry.cancelled += 1
                if entry.cancelled > _MOST_CANCELLED:
                    raise
                continue
            del self._open[entry]
            self._slowest = max(self._slowest, seconds)
            self.seconds += seconds
            yield entry.task, result

    def close(self) -> None:
        """Cancel what is still out."""
        if futures := list(self._entries):
            background.clean_up(lambda: [future.cancel() for future in futures])

    def _send(self, entry: _OpenTask) -> None:
        future = self._submit(entry.task)
        self._entries[future], entry.copies[future] = entry, time.monotonic()
        future.add_done_callback(self._done.put)

    def _repeat(self, most: int, is_due: Callable[[_OpenTask], bool]) -> int:
        due = list(filter(is_due, self._open))[:most] if most > 0 else []
        for entry in due:
            self._send(entry)
        return len(due)

    def _is_lost(self, entry: _OpenTask) -> bool:
        return all(map(self._is_stranded, entry.copies))

    def _is_overdue(self, entry: _OpenTask) -> bool:
        patience = _GRACE + _OVERRUN * max(entry.task.seconds, self._slowest)
        return time.monotonic() > max(entry.copies.values()) + patience * _BACKOFF ** (len(entry.copies) - 1)

    def _finished(self) -> list[Future[TaskResult]]:
        futures: list[Future[TaskResult]] = []
        with contextlib.suppress(queue.Empty):
            while True:
                futures.append(self._done.get(block=not futures, timeout=background.NAP))
        return futures
