"""What a count needs to know of an executor."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any

from cyclesieve import _core
from cyclesieve._run import background, tasks
from cyclesieve._run.background import Poll
from cyclesieve._run.tasks import Task, TaskResult

_MOST_GUESSED = 4096


class Pool:
    """Any `concurrent.futures.Executor`. Each task has one thread."""

    def __init__(self, executor: Any) -> None:
        self.executor: Executor = executor
        sizes = (getattr(executor, name, None) for name in ("_max_workers", "max_workers", "num_workers"))
        self._stated = next((size for size in sizes if isinstance(size, int) and size > 0), None)
        self._cores, self._memory = _core.resources()
        self._guessed = self._cores

    def width(self) -> int:
        """How many tasks to plan for at once."""
        return self._stated or self._guessed

    def slots(self, running: Collection[Future[TaskResult]]) -> int:
        """How many tasks can run now. If it does not say, a guess that grows while none has to wait."""
        if self._stated is None and len(running) == self._guessed and all(map(Future.running, running)):
            self._guessed = min(2 * self._guessed, _MOST_GUESSED)
        return self.width()

    def bytes_per_task(self, memory_limit: int | None) -> int:
        is_local = isinstance(self.executor, ThreadPoolExecutor | ProcessPoolExecutor)
        sharers = self.width() if is_local else min(self.width(), self._cores)
        return max((memory_limit or self._memory) // sharers, 1)

    def submit(self, task: Task, poll: Poll) -> Future[TaskResult]:
        # These two never block, and a process is best not forked from another thread.
        function = getattr(self.executor.submit, "__func__", None)
        if function in (ThreadPoolExecutor.submit, ProcessPoolExecutor.submit):
            return self.executor.submit(tasks.perform, task)
        submission = background.start(lambda: self.executor.submit(tasks.perform, task))
        try:
            background.wait(submission, poll=poll)
        except BaseException:
            submission.add_done_callback(lambda late: late.exception() or late.result().cancel())
            raise
        return submission.result()

    def is_stranded(self, future: Future[TaskResult]) -> bool:
        """Whether the task is known to be on a worker that hangs, and that `slots` leaves out."""
        return False

    def announce(self, backlog: int) -> None:
        """Take note of how many more tasks are likely to come."""

    @contextlib.contextmanager
    def sharing(self, key: str, part: _core.StoredPart, payload: bytes, poll: Poll) -> Iterator[None]:
        """Threads find the part here. Other workers ask for it."""
        tasks.hold(key, part)
        try:
            yield
        finally:
            tasks.release(key)
