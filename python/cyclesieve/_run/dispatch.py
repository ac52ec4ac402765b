"""Sends the shards of a part to an executor, and adds up what comes back.

A task works on a few shards for some seconds and returns what is left of them, which is cut up and sent
again. So nobody has to predict where the work lies, and a task that is lost or repeated does no harm.
"""

from __future__ import annotations

import contextlib
import math
import random
import time
from concurrent.futures import Future

from cyclesieve import _core
from cyclesieve._run.background import Poll
from cyclesieve._run.checkpoint import Shards
from cyclesieve._run.open_tasks import OpenTasks
from cyclesieve._run.options import RunOptions
from cyclesieve._run.pools import Pool
from cyclesieve._run.tasks import Task, TaskResult

_MOST_SHARDS = 8
"""The most shards for a task. Many turn out to be tiny."""

_SHORTEST, _USUAL = 0.05, 2.0
_TASKS_PER_SECOND = 100

_TASK_COST = 0.25
"""Each task has a cost, and the last ones keep others waiting. Their best length is the root of this
times that of the run."""


def longest_task(width: int) -> float:
    """In seconds. A large cluster gets longer tasks, so that its scheduler keeps up."""
    return max(_USUAL, width / _TASKS_PER_SECOND)


class ShardQueue:
    """Decides which shards go to the next tasks, and for how long."""

    def __init__(self, work: _core.ResumableCount, predicted: float) -> None:
        self._work, self._waiting, self._random = work, work.shards(), random.Random(0)
        self._predicted, self._start = predicted if math.isfinite(predicted) else 0.0, time.monotonic()
        self._share, self._ran_dry = 1.0, False
        self._seconds, self._can_split = _USUAL, True

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def take(self, free: int, width: int) -> tuple[list[Shards], float]:
        """Shards for up to `free` tasks, and their seconds."""
        waiting = self._work.split(self._waiting, _MOST_SHARDS * (free + 1))
        self._can_split = len(waiting) >= _MOST_SHARDS * (free + 1)
        self._random.shuffle(waiting)
        size = min(max(len(waiting) // (free + 1), 1), _MOST_SHARDS)
        batches = [batch for i in range(free) if (batch := waiting[i * size : (i + 1) * size])]
        self._waiting = waiting[free * size :]
        # Idle workers get more only when a task returns, so tasks are shorter while work is scarce.
        scarce, self._ran_dry = len(waiting) <= free or (self._ran_dry and free > 1), not self._waiting
        self._share = min(max(self._share * (0.25 if scarce else 2.0) ** (free / width), 0.02), 1.0)
        length = max(self._predicted / width, time.monotonic() - self._start)
        self._seconds = max(self._share * min(math.sqrt(_TASK_COST * length), longest_task(width)), _SHORTEST)
        return batches, self._seconds

    def backlog(self, spent: float) -> int:
        """How many more tasks are likely, after tasks of `spent` seconds in all."""
        # A count that has outlasted its forecast is taken to be half done.
        tasks = max(math.ceil(max(self._predicted - spent, spent) / self._seconds), 1)
        return tasks if self._waiting and self._can_split else min(tasks, len(self._waiting))

    def put_back(self, given: Shards, left: Shards, tally: bytes) -> None:
        self._work.commit(given, left, tally)
        self._ran_dry |= not self._waiting
        self._waiting += left


def count_on_executor(
    work: _core.ResumableCount,
    part: _core.StoredPart,
    template: Task,
    pool: Pool,
    run: RunOptions,
    tick: Poll,
) -> None:
    """Work until no shard is open. Tasks are like `template`, which has the part's seconds and payload."""

    def poll() -> None:
        run.check()
        tick()

    def submit(task: Task) -> Future[TaskResult]:
        run.check()
        left = run.seconds_left
        # Results that come after the timeout would be lost to the checkpoint.
        seconds = task.seconds if left is None else min(task.seconds, max(left / 2, _SHORTEST))
        memory = pool.bytes_per_task(run.memory_limit)
        return pool.submit(task._replace(seconds=seconds, timeout=left, memory_limit=memory), poll)

    assert template.payload is not None
    open_tasks = OpenTasks(submit, pool.is_stranded)
    with pool.sharing(template.key, part, template.payload, poll), contextlib.closing(open_tasks):
        queue = ShardQueue(work, template.seconds)
        while queue or open_tasks:
            poll()
            slots = pool.slots(open_tasks.futures)
            free = slots - open_tasks.busy()
            free -= open_tasks.repeat_lost(free)
            if queue and free > 0:
                batches, seconds = queue.take(free, slots)
                for shards in batches:
                    open_tasks.open(template._replace(shards=shards, seconds=seconds, payload=None))
            elif free > 0:
                open_tasks.repeat_overdue(free)
            pool.announce(queue.backlog(open_tasks.seconds) + open_tasks.lost())
            for task, result in open_tasks.collect():
                if result is None:
                    open_tasks.open(task._replace(payload=template.payload))
                else:
                    queue.put_back(task.shards, *result)
