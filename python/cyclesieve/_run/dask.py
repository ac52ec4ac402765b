"""Dask's clusters, whose workers come, go and hang. Nothing here waits on one without watching the clock."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Collection, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from typing import Any
from weakref import WeakKeyDictionary

from distributed import KilledWorker

from cyclesieve import _core
from cyclesieve._run import background
from cyclesieve._run.background import Poll
from cyclesieve._run.dask_upload import PartUpload
from cyclesieve._run.dask_workers import Worker, WorkerList, list_workers
from cyclesieve._run.options import RunOptions
from cyclesieve._run.pools import Pool
from cyclesieve._run.tasks import Task, TaskResult, perform

_MEMORY_SHARE = 0.5
"""Dask pauses a worker, and then kills it, well before it reaches its limit."""

_UPLOAD_SECONDS, _BYTES_PER_SECOND = 2.0, 20e6
"""How long tasks wait for a part to reach all workers. One that starts too early just asks for it."""

_MARKERS_PER_THREAD, _MOST_MARKERS = 32, 1000
"""A minute of work for each thread, as far as the scheduler takes it in at little cost."""

_MARKERS_AT_ONCE = 100
"""Submitting a thousand would keep the count from its clock for a quarter of a second."""

_MARKER_SECONDS = 1.0
"""How often an adaptive cluster looks at its tasks."""


class DaskPool(Pool):
    def __init__(self, client: Any, executor: object, run: RunOptions) -> None:
        """`executor` is the client, or what its `get_executor` gave."""
        if client.asynchronous:
            raise TypeError("executor is an asynchronous Dask client. Pass a blocking one.")
        if client.status != "running":
            raise ValueError(f"executor is a Dask client that is {client.status}. Pass one that is running.")
        super().__init__(executor)
        self._client, self._options = client, {**getattr(executor, "_kwargs", {}), "pure": False}
        self._keys: WeakKeyDictionary[Future[TaskResult], object] = WeakKeyDictionary()
        self._markers: list[Any] = []
        self._marked = 0.0
        self._workers = WorkerList({}, [], set(), 0.0)
        self._next: Future[WorkerList] | None = background.start(lambda: list_workers(client))
        # If the time runs out, the count says so in its own way.
        if background.wait(self._next, run.seconds_left):
            self._workers, self._next = self._next.result(), None

    def width(self) -> int:
        return sum(worker.threads for worker in self._expected_workers())

    def bytes_per_task(self, memory_limit: int | None) -> int:
        shares = (
            (memory_limit or _MEMORY_SHARE * (worker.memory_limit or self._memory)) / worker.threads
            for worker in self._expected_workers()
        )
        return max(int(min(shares)), 1)

    def slots(self, running: Collection[Future[TaskResult]]) -> int:
        """Zero while there is no worker, since a task has to know its share of the memory."""
        if self._client.status == "closed":
            raise ConnectionError("The Dask client was closed, or lost its scheduler, during the count.")
        self._update_workers()
        return self.width() if self._workers.fit else 0

    def submit(self, task: Task, poll: Poll) -> Future[TaskResult]:
        options = self._options
        if self._workers.unfit and self._workers.fit and "workers" not in options:
            # To the scheduler a hung worker looks idle.
            options = {**options, "workers": list(self._workers.fit), "allow_other_workers": True}
        remote = self._client.submit(perform, task, **options)
        # Unlike a future of `get_executor`, this one is cancelled without waiting for the scheduler.
        future = asyncio.run_coroutine_threadsafe(_fetch(remote), self._client.loop.asyncio_loop)
        self._keys[future] = remote.key
        return future

    def is_stranded(self, future: Future[TaskResult]) -> bool:
        return bool(self._workers.stranded) and self._keys[future] in self._workers.stranded

    def announce(self, backlog: int) -> None:
        """An adaptive cluster grows by the work that waits at its scheduler, so markers wait there.

        They need a resource that no worker has. Real tasks would queue on the workers, with shards that
        idle workers lack. Dask takes a marker to last as long as other calls of the same function.
        """
        is_urgent = not self._workers.fit and not self._markers
        if not is_urgent and time.monotonic() < self._marked + _MARKER_SECONDS:
            return
        self._marked = time.monotonic()
        wanted = min(backlog, _MARKERS_PER_THREAD * self.width(), _MOST_MARKERS)
        # Dask forgets a task with its last future, and a restart cancels them all.
        self._markers = [marker for marker in self._markers if not marker.done()][:wanted]
        if missing := min(wanted - len(self._markers), _MARKERS_AT_ONCE):
            self._markers += self._client.map(
                perform, [None] * missing, pure=False, resources={"cyclesieve-backlog": 1}
            )

    @contextlib.contextmanager
    def sharing(self, key: str, part: _core.StoredPart, payload: bytes, poll: Poll) -> Iterator[None]:
        upload = PartUpload(self._client, key, payload)
        try:
            seconds = len(payload) * len(self._workers.fit) / _BYTES_PER_SECOND
            upload.wait(seconds + (background.NAP if self._workers.unfit else _UPLOAD_SECONDS), poll)
            self._marked = time.monotonic()
            yield
        finally:
            self._markers.clear()
            background.clean_up(upload.withdraw)

    def _expected_workers(self) -> Collection[Worker]:
        """A cluster without workers is expected to get one like this machine."""
        return self._workers.fit.values() or [Worker(self._cores, self._memory)]

    def _update_workers(self) -> None:
        if self._next is None:
            if time.monotonic() > self._workers.expiry:
                self._next = background.start(lambda: list_workers(self._client))
        elif self._next.done():
            if self._next.exception() is None:
                self._workers = self._next.result()
            self._next = None


class _KilledWorker(KilledWorker, BrokenExecutor):
    def __str__(self) -> str:
        return (
            f"Dask gave up on a task because workers kept dying with it, last {self.last_worker.address}. "
            "If their logs show that they ran out of memory, lower memory_limit. "
            "With a checkpoint, the same call resumes the count."
        )


async def _fetch(remote: Any) -> TaskResult:
    try:
        result: TaskResult = await remote
    except KilledWorker as error:
        raise _KilledWorker(*error.args) from None
    except CancelledError:
        raise asyncio.CancelledError from None
    finally:
        remote.release()
    return result
