"""What runs on an executor's workers."""

from __future__ import annotations

import contextlib
from concurrent.futures import CancelledError
from typing import NamedTuple

from cyclesieve import _core
from cyclesieve._run.checkpoint import Shards
from cyclesieve._run.options import Options, checked_run

_held: dict[str, list[_core.StoredPart]] = {}
"""By key, a part for each count in progress that has brought it to this process."""

_sent: dict[str, _core.StoredPart] = {}
"""The last few parts that came with a task."""

_MOST_SENT = 2

TaskResult = tuple[Shards, bytes] | None
"""What is left of a task's shards, and the tally of the rest. None asks for the payload."""


class Task(NamedTuple):
    """Some shards of a part, to be worked on for some `seconds`, and for no more than `timeout`."""

    version: str
    key: str
    method: str
    shards: Shards
    seconds: float
    timeout: float | None = None
    memory_limit: int | None = None
    payload: bytes | None = None


def hold(key: str, part: _core.StoredPart) -> None:
    _held.setdefault(key, []).append(part)


def release(key: str) -> None:
    """Once no count holds the part, its tasks in this process end."""
    _held[key].pop()


def perform(task: Task) -> TaskResult:
    check_version(task.version)
    holders = _held.get(task.key, [])
    held = next(iter(holders), None)
    part = held or _sent.get(task.key)
    if part is None:
        if task.payload is None:
            return None
        part = _sent[task.key] = _core.StoredPart(task.payload)
        for key in list(_sent)[:-_MOST_SENT]:
            _sent.pop(key, None)

    def stop_if_abandoned(_share: float) -> None:
        if held and not holders:
            raise CancelledError

    work = _core.ResumableCount(part, task.method, task.shards, task.memory_limit)
    limits: Options = {"threads": 1, "timeout": task.timeout, "memory_limit": task.memory_limit}
    run = checked_run({**limits, "progress": stop_if_abandoned})
    with contextlib.suppress(TimeoutError, CancelledError):
        work.advance(task.seconds, run)
    return work.snapshot()


def check_version(version: str) -> None:
    if version != _core.__version__:
        raise ValueError(
            f"A worker has cyclesieve {_core.__version__}, but the caller has {version}. "
            "Install the same on both."
        )
