"""Which workers a Dask cluster has, and which of them can be relied on."""

from __future__ import annotations

import time
from typing import Any, NamedTuple

_SILENCE = 3.0
"""In seconds, for a worker to count as hung. Dask itself waits five minutes."""

_SILENCE_PER_WORKER = 0.05
"""Heartbeats are half a second apart on a small cluster, and further on a large one."""

_INTERVAL, _INTERVAL_PER_WORKER = 0.5, 0.01
"""In seconds. The scheduler's cost of listing them grows with the cluster."""


class Worker(NamedTuple):
    threads: int
    memory_limit: int | None


class WorkerList(NamedTuple):
    fit: dict[str, Worker]
    """By address."""
    unfit: list[str]
    """The addresses of those that are hung, paused or retiring."""
    stranded: set[object]
    """The keys of the tasks and results that those have."""
    expiry: float


def list_workers(client: Any) -> WorkerList:
    """Blocks for as long as the scheduler does. It asks no worker."""
    # `client.scheduler_info()` lists only five workers in some releases.
    workers = client.sync(client.scheduler.identity)["workers"]
    # The scheduler's clock is not ours, and a scheduler that stalls has heard from nobody.
    latest = max((worker["last_seen"] for worker in workers.values()), default=0.0)
    earliest = latest - _SILENCE - _SILENCE_PER_WORKER * len(workers)
    fit = {
        address: Worker(worker["nthreads"], worker["memory_limit"])
        for address, worker in workers.items()
        if worker["last_seen"] > earliest and worker.get("status", "running") == "running"
    }
    unfit = [address for address in workers if address not in fit]
    stranded = _keys_on(client, unfit) if unfit else set()
    expiry = time.monotonic() + _INTERVAL + _INTERVAL_PER_WORKER * len(workers)
    return WorkerList(fit, unfit, stranded, expiry)


def _keys_on(client: Any, addresses: list[str]) -> set[object]:
    try:
        by_worker = [*client.processing(addresses).values(), *client.has_what(addresses).values()]
        return {key for keys in by_worker for key in keys}
    except KeyError:
        # One has just left, and the next list will know.
        return set()
