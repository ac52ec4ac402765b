"""Dask's clusters, whose workers come and go."""

from __future__ import annotations

import contextlib
import time
import uuid
from collections.abc import Collection, Iterator
from concurrent.futures import Executor, Future
from typing import Any

from distributed import WorkerPlugin

from cyclesieve import _core
from cyclesieve._work import tasks
from cyclesieve._work.pools import Pool

_CENSUS_SECONDS = 2.0

_MEMORY_SHARE = 0.5
"""Dask pauses a worker, and then kills it, well before it reaches its limit."""


class DaskPool(Pool):
    def __init__(self, client: Any, executor: Executor | None) -> None:
        if client.asynchronous:
            raise TypeError("executor is an asynchronous Dask client. Pass a blocking one.")
        if client.status != "running":
            raise ValueError(f"executor is a Dask client that is {client.status}. Pass one that is running.")
        super().__init__(executor or client.get_executor(pure=False))
        self._client, self._width, self._counted = client, 0, -_CENSUS_SECONDS

    def width(self, running: Collection[Future[Any]] = ()) -> int:
        if time.monotonic() > self._counted + _CENSUS_SECONDS:
            self._width, self._counted = sum(self._client.nthreads().values()), time.monotonic()
        # A waiting task makes an adaptive cluster start a worker.
        return max(self._width, 1)

    def bytes_per_task(self, memory_limit: int | None) -> int:
        shares = (
            (memory_limit or _MEMORY_SHARE * (worker["memory_limit"] or self._memory)) / worker["nthreads"]
            for worker in self._client.scheduler_info()["workers"].values()
        )
        return max(int(min(shares, default=super().bytes_per_task(memory_limit))), 1)

    @contextlib.contextmanager
    def sharing(self, key: str, piece: _core.Piece, payload: bytes) -> Iterator[None]:
        """A plugin reaches each worker once, also one that joins later. Scattered data would be dropped
        between tasks, and would draw them all to the workers that have it."""
        name = f"cyclesieve-{uuid.uuid4().hex}"
        try:
            self._client.register_plugin(_Delivery(key, payload), name)
            yield
        finally:
            # The cluster may be gone, and then the count's own error matters more.
            with contextlib.suppress(Exception):
                self._client.unregister_worker_plugin(name)


class _Delivery(WorkerPlugin):
    def __init__(self, key: str, payload: bytes) -> None:
        self._version, self._key, self._payload = _core.__version__, key, payload

    def setup(self, worker: object) -> None:
        tasks.check_version(self._version)
        tasks.hold(self._key, _core.Piece(self._payload))

    def teardown(self, worker: object) -> None:
        with contextlib.suppress(KeyError, IndexError):
            tasks.release(self._key)
