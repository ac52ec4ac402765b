"""Deals the shards of a piece to an executor, and books what comes back.

A task works on a few shards for some seconds and returns what is left of them, which is cut up and dealt
again. So nobody has to predict where the work lies, and a task that is lost or repeated does no harm.
"""

from __future__ import annotations

import contextlib
import queue
import random
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from cyclesieve import _core
from cyclesieve._options import RunOptions
from cyclesieve._work.checkpoint import Shards
from cyclesieve._work.pools import Pool
from cyclesieve._work.tasks import Task, perform

_HAND = 8
"""The most shards for a task. Many turn out to be tiny."""

_SHORTEST, _USUAL = 0.05, 2.0
_TASKS_PER_SECOND = 100
_NAP = 0.03


class Hands:
    """Decides which shards go to the next tasks, and for how long."""

    def __init__(self, work: _core.Work) -> None:
        self._work, self._waiting, self._random = work, work.shards(), random.Random(0)
        self._seconds, self._ran_dry = _SHORTEST, False

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def deal(self, free: int, width: int, elapsed: float) -> tuple[list[Shards], float]:
        """Shards for up to `free` tasks, and their seconds."""
        waiting = self._work.split(self._waiting, _HAND * (free + 1))
        self._random.shuffle(waiting)
        size = min(max(len(waiting) // (free + 1), 1), _HAND)
        hands = [hand for i in range(free) if (hand := waiting[i * size : (i + 1) * size])]
        self._waiting = waiting[free * size :]
        # Idle workers get more only when a task returns. So tasks are short at first, and if work is scarce.
        longest = min(max(_USUAL, width / _TASKS_PER_SECOND), _SHORTEST + elapsed / 8)
        scarce = len(waiting) <= free or (self._ran_dry and free > 1)
        self._ran_dry = not self._waiting
        self._seconds = max(
            min(self._seconds * (0.5 if scarce else 1.5) ** (free / width), longest), _SHORTEST
        )
        return hands, self._seconds

    def take_back(self, given: Shards, left: Shards, sums: bytes) -> None:
        self._work.settle(given, left, sums)
        self._ran_dry |= not self._waiting
        self._waiting += left


def spread(
    work: _core.Work, model: Task, payload: bytes, pool: Pool, run: RunOptions, tick: Callable[[], None]
) -> None:
    """Work until no shard is open. The tasks are `model` with shards and times filled in."""
    hands, start = Hands(work), time.monotonic()
    running: dict[Future[Any], Task] = {}
    done: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()

    def submit(task: Task) -> None:
        left = run.seconds_left
        # Results that come after the timeout would be lost to the checkpoint.
        seconds = task.seconds if left is None else min(task.seconds, max(left / 2, _SHORTEST))
        future = pool.executor.submit(perform, task._replace(seconds=seconds, timeout=left))
        running[future] = task
        future.add_done_callback(done.put)

    try:
        while hands or running:
            run.check()
            width = pool.width(running)
            if hands and len(running) < width:
                dealt, seconds = hands.deal(width - len(running), width, time.monotonic() - start)
                for shards in dealt:
                    submit(model._replace(shards=shards, seconds=seconds))
            tick()
            for future in _finished(done):
                task, result = running.pop(future), future.result()
                if result is None:
                    submit(task._replace(payload=payload))
                else:
                    hands.take_back(task.shards, *result)
    finally:
        for future in running:
            future.cancel()


def _finished(done: queue.SimpleQueue[Future[Any]]) -> list[Future[Any]]:
    futures: list[Future[Any]] = []
    with contextlib.suppress(queue.Empty):
        while True:
            futures.append(done.get(block=not futures, timeout=_NAP))
    return futures
